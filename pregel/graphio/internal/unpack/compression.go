package unpack

import (
	"bufio"
	"compress/bzip2"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// layerOf names the container that starts with head, or returns "".
func layerOf(head string) string {
	at := func(offset int, magic string) bool {
		return len(head) >= offset && strings.HasPrefix(head[offset:], magic)
	}
	switch {
	case at(0, "\x1f\x8b"):
		return "gzip"
	case at(0, "\x28\xb5\x2f\xfd"), at(1, "\x2a\x4d\x18") && head[0]&0xf0 == 0x50:
		return "zstd"
	case at(0, "BZh") && (at(4, "1AY&SY") || at(4, "\x17rE8P\x90")):
		return "bzip2"
	case at(0, "\xfd7zXZ\x00"):
		return "xz"
	case at(0, "PK\x03\x04"), at(0, "PK\x05\x06"):
		return "zip"
	case at(257, "ustar\x00"), at(257, "ustar  \x00"):
		return "tar"
	}
	return ""
}

// peel removes one container, if there is one.
func (in *Input) peel() (found bool, err error) {
	head, err := in.Peek(512)
	if err != nil && err != io.EOF {
		return false, err
	}
	layer := layerOf(string(head))
	if len(head) > 0 && head[0] == 'x' && filepath.Ext(in.Name) == ".deflate" { // Hadoop's default has no signature to speak of.
		layer = "deflate"
	}
	switch layer {
	case "":
		return false, nil
	case "zip", "tar":
		in.Layers = append(in.Layers, layer)
		return true, in.listArchive(layer)
	}
	r, err := in.decompress(layer)
	if err != nil {
		return false, damaged(layer, err)
	}
	in.Name = TrimCompression(in.Name)
	in.File, in.Layers = nil, append(in.Layers, layer)
	in.Reader = bufio.NewReader(&Meter{Context: in.ctx, Reader: r, layer: layer})
	return true, nil
}

func (in *Input) decompress(layer string) (io.Reader, error) {
	r := bufio.NewReaderSize(in.Reader, 1<<16)
	switch layer {
	case "gzip":
		z, err := gzip.NewReader(r)
		return &paddedGzip{z, r}, err
	case "deflate":
		return zlib.NewReader(r)
	case "bzip2":
		return bzip2.NewReader(r), nil
	case "xz":
		return xz.NewReader(r)
	}
	d, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<31))
	if err != nil {
		return nil, err
	}
	in.closers = append(in.closers, d.IOReadCloser().Close)
	return d, nil
}

// A paddedGzip passes over the zeros with which tapes and tar fill a last block.
type paddedGzip struct {
	member *gzip.Reader
	r      *bufio.Reader
}

func (z *paddedGzip) Read(p []byte) (int, error) {
	for {
		z.member.Multistream(false)
		n, err := z.member.Read(p)
		if err != io.EOF {
			return n, err
		}
		var next byte
		for err = nil; next == 0 && err == nil; {
			next, err = z.r.ReadByte()
		}
		if err == nil {
			z.r.UnreadByte()
			err = z.member.Reset(z.r)
		}
		if n > 0 || err != nil {
			return n, err
		}
	}
}

// Ending returns the last part of a file's name, compression aside, in lower case.
func Ending(name string) string { return strings.ToLower(filepath.Ext(TrimCompression(name))) }

// TrimCompression returns name without an ending such as .gz.
func TrimCompression(name string) string {
	ending := filepath.Ext(name)
	if slices.Contains([]string{".gz", ".zst", ".zstd", ".bz2", ".xz", ".deflate"}, strings.ToLower(ending)) {
		return strings.TrimSuffix(name, ending)
	}
	return name
}
