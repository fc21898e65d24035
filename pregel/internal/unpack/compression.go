package unpack

import (
	"bufio"
	"compress/bzip2"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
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
	var r io.Reader
	switch layer {
	case "":
		return false, nil
	case "zip", "tar":
		if r, err = in.openMember(layer); err != nil {
			return false, err
		}
	default:
		if r, err = in.decompress(layer); err != nil {
			return false, damaged(layer, err)
		}
		in.Name = TrimCompression(in.Name)
	}
	in.File, in.Layers = nil, append(in.Layers, layer)
	in.Reader = bufio.NewReader(&Meter{Context: in.ctx, Reader: r, layer: layer})
	return true, nil
}

func (in *Input) decompress(layer string) (io.Reader, error) {
	r := bufio.NewReaderSize(in.Reader, 1<<16)
	switch layer {
	case "gzip":
		return gzip.NewReader(r)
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

// TrimCompression returns name without an ending such as .gz.
func TrimCompression(name string) string {
	ending := filepath.Ext(name)
	if slices.Contains([]string{".gz", ".zst", ".zstd", ".bz2", ".xz"}, strings.ToLower(ending)) {
		return strings.TrimSuffix(name, ending)
	}
	return name
}
