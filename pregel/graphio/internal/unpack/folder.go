package unpack

import (
	"archive/tar"
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// The limits on a folder or archive.
const (
	maxFiles = 1 << 18
	maxDepth = 16
)

var errTooManyFiles = fmt.Errorf("it holds more files than the limit of %d", maxFiles)

// A File is one in a folder or archive.
type File struct {
	// Size is that of the file as it is stored there.
	Size int64
	open func() (io.ReadCloser, error) // nil in a folder
}

// Member opens one of Files. It is safe for concurrent use, and the member must
// be closed first.
func (in *Input) Member(name string, progress func(done, total int64)) (*Input, error) {
	file := in.Files[name]
	if file.open == nil {
		return Open(in.ctx, in.PathOf(name), progress)
	}
	layer := in.Layers[len(in.Layers)-1]
	r, err := file.open()
	if err != nil {
		return nil, damaged(layer, err)
	}
	member := &Input{ctx: in.ctx, Path: in.PathOf(name), Name: name, stored: name, Layers: slices.Clone(in.Layers), Size: min(file.Size, in.Size), closers: []func() error{r.Close}}
	member.sibling = func(name string) (io.ReadCloser, error) {
		if other, ok := in.Files[name]; ok {
			return other.open()
		}
		return nil, fs.ErrNotExist
	}
	return member.start(&Meter{Context: in.ctx, Reader: r, layer: layer}, progress)
}

// PathOf returns the Path that a member has.
func (in *Input) PathOf(name string) string {
	if len(in.Layers) == 0 {
		return filepath.Join(in.Path, name)
	}
	return in.Path + "/" + name
}

// listFolder follows links, and does not enter hidden folders.
func (in *Input) listFolder(below string, depth int) error {
	entries, err := os.ReadDir(filepath.Join(in.Path, below))
	if depth > maxDepth {
		err = fmt.Errorf("folders are nested past the limit of %d", maxDepth)
	}
	for _, entry := range entries {
		name := path.Join(below, entry.Name())
		info, broken := os.Stat(filepath.Join(in.Path, name))
		switch err = cmp.Or(err, in.ctx.Err()); {
		case err != nil:
			return err
		case len(in.Files) >= maxFiles:
			return errTooManyFiles
		case broken != nil: // It may be a part, and then opening it says what is wrong.
			in.Files[name] = File{}
		case info.IsDir() && entry.Name()[0] != '.':
			err = in.listFolder(name, depth+1)
		case info.Mode().IsRegular():
			in.Files[name] = File{Size: info.Size()}
		}
	}
	return err
}

// listArchive needs the whole archive, since it has to be listed before one of
// its files can be chosen.
func (in *Input) listArchive(layer string) error {
	if err := in.Seekable(); err != nil {
		return err
	}
	list, files := listTar, map[string]File{}
	if layer == "zip" {
		list = listZip
	}
	err := list(io.NewSectionReader(in.File, 0, in.Size), func(name string, f File) error {
		files[strings.TrimPrefix(path.Clean("/"+strings.ReplaceAll(name, `\`, "/")), "/")] = f
		if len(files) > maxFiles {
			return errTooManyFiles
		}
		return nil
	})
	if err != nil {
		return damaged(layer, err)
	}
	in.Reader, in.File, in.Files, in.OnDisk = nil, nil, files, false
	return nil
}

func listZip(r *io.SectionReader, add func(string, File) error) error {
	archive, err := zip.NewReader(r, r.Size())
	if errors.Is(err, zip.ErrFormat) {
		return io.ErrUnexpectedEOF // The list of files comes last.
	} else if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // No name becomes a path on disk.
		return err
	}
	for _, f := range archive.File {
		if f.Flags&1 != 0 {
			return errors.New("it is encrypted")
		}
		// What zip reads from a pipe keeps the mode of one.
		if f.Mode()&(fs.ModeDir|fs.ModeSymlink) == 0 && !strings.HasSuffix(f.Name, `\`) {
			if err := add(f.Name, File{int64(min(f.UncompressedSize64, MaxSize)), f.Open}); err != nil {
				return err
			}
		}
	}
	return nil
}

func listTar(r *io.SectionReader, add func(string, File) error) error {
	for archive := tar.NewReader(r); ; {
		h, err := archive.Next()
		if err == io.EOF {
			return nil
		} else if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return err
		}
		if start, _ := r.Seek(0, io.SeekCurrent); h.Typeflag == tar.TypeReg {
			open := func() (io.ReadCloser, error) { return io.NopCloser(io.NewSectionReader(r, start, h.Size)), nil }
			if err := add(h.Name, File{h.Size, open}); err != nil {
				return err
			}
		}
	}
}
