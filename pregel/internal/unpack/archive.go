package unpack

import (
	"archive/tar"
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/superstep/superstep/pregel/internal/pattern"
)

// members maps the names of an archive's files to what opens them.
type members map[string]func() (io.ReadCloser, error)

var (
	// companion matches the files that publishers and systems put beside a graph.
	companion = pattern.New(`(?i)(^|/)(__macosx/|\.[^/]*$|(readme|licen[cs]e|copying|citation)[^/]*$|(meta|ent|rel)\.[^/]*$|thumbs\.db$)` +
		`|\.(md|html?|pdf|png|bib|properties|offsets|obl|ef|md5|md5sums|sha256|v|ids)$`)
	// graphName matches the names that only a graph has.
	graphName = pattern.New(`(?i)(^|/)out\.[^/]*$|edges|edgelist|\.(e|mtx|graph|metis|gr|adj|ssg)$`)
)

// openMember opens the one graph in an archive.
func (in *Input) openMember(layer string) (io.Reader, error) {
	if in.File == nil {
		if err := in.spool(); err != nil {
			return nil, err
		}
	}
	list := listTar
	if layer == "zip" {
		list = listZip
	}
	all, err := list(io.NewSectionReader(in.File, 0, in.Size))
	if err != nil {
		return nil, damaged(layer, err)
	}
	if in.Name, err = all.pick(); err != nil {
		return nil, err
	}
	in.stored = in.Name
	in.sibling = func(name string) (io.ReadCloser, error) {
		if open := all[name]; open != nil {
			return open()
		}
		return nil, fs.ErrNotExist
	}
	r, err := all[in.Name]()
	if err != nil {
		return nil, damaged(layer, err)
	}
	in.closers = append(in.closers, r.Close)
	return r, nil
}

// spool copies the stream to a temporary file, since an archive has to be
// listed before one of its files can be chosen.
func (in *Input) spool() error {
	f, err := os.CreateTemp("", "superstep-archive-")
	if err != nil {
		return err
	}
	if os.Remove(f.Name()) != nil { // Windows cannot remove an open file.
		in.closers = append(in.closers, func() error { return os.Remove(f.Name()) })
	}
	in.closers = append(in.closers, f.Close)
	in.File = f
	in.Size, err = io.Copy(f, in.Reader)
	return err
}

func (m members) pick() (string, error) {
	if m["[Content_Types].xml"] != nil || m["mimetype"] != nil {
		return "", errors.New("this is a spreadsheet or office document; save it as CSV")
	}
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(m)), companion.MatchString)
	graphs := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !graphName.MatchString(TrimCompression(path.Base(name))) })
	// The SuiteSparse collection packs x/x.mtx with vectors such as x/x_b.mtx.
	for _, name := range graphs {
		stem := strings.TrimSuffix(name, ".mtx")
		if stem != name && !slices.ContainsFunc(graphs, func(s string) bool { return s != name && !strings.HasPrefix(s, stem+"_") }) {
			return name, nil
		}
	}
	switch {
	case len(graphs) == 1:
		return graphs[0], nil
	case len(names) == 1:
		return names[0], nil
	case len(names) == 0:
		return "", errors.New("the archive holds no graph")
	}
	return "", fmt.Errorf("the archive holds %d files that could be the graph, such as %q and %q; unpack the one you mean", len(names), names[0], names[1])
}

func listZip(r *io.SectionReader) (members, error) {
	archive, err := zip.NewReader(r, r.Size())
	if errors.Is(err, zip.ErrFormat) {
		return nil, io.ErrUnexpectedEOF // The list of files comes last.
	} else if err != nil {
		return nil, err
	}
	m := members{}
	for _, f := range archive.File {
		if f.Flags&1 != 0 {
			return nil, errors.New("it is encrypted")
		}
		if f.Mode().IsRegular() {
			m[f.Name] = f.Open
		}
	}
	return m, nil
}

func listTar(r *io.SectionReader) (members, error) {
	m := members{}
	for archive := tar.NewReader(r); ; {
		h, err := archive.Next()
		if err == io.EOF {
			return m, nil
		} else if err != nil {
			return nil, err
		}
		if start, _ := r.Seek(0, io.SeekCurrent); h.Typeflag == tar.TypeReg {
			m[h.Name] = func() (io.ReadCloser, error) { return io.NopCloser(io.NewSectionReader(r, start, h.Size)), nil }
		}
	}
}
