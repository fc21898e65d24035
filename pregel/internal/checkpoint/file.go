package checkpoint

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/cespare/xxhash/v2"
	"github.com/klauspost/compress/zstd"

	"github.com/superstep/superstep/pregel/internal/codec"
)

// A file is the magic, a 32-bit version, one zstd stream that holds the
// identity and then the state, and the xxhash of all that. Every version will
// keep the magic, the version and the hash in place, so that damage can be told
// from a newer format. Numbers are little-endian.
const (
	magic      = "SSTEPCKP"
	version    = 2
	headerSize = len(magic) + 4
	hashSize   = 8
)

var errDamaged = errors.New("it is cut short or does not match its checksum")

func encode(to io.Writer, id Identity, state func(*codec.Writer)) error {
	hash := xxhash.New()
	hashed := io.MultiWriter(to, hash)
	if _, err := hashed.Write(binary.LittleEndian.AppendUint32([]byte(magic), version)); err != nil {
		return err
	}
	z, err := zstd.NewWriter(hashed, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(1<<18))
	if err != nil {
		return err
	}
	w := codec.NewWriter(z)
	codec.WriteList(w, id)
	state(w)
	if closeErr := z.Close(); w.Err() != nil {
		return w.Err()
	} else if closeErr != nil {
		return closeErr
	}
	return binary.Write(to, binary.LittleEndian, hash.Sum64())
}

// A header is what a file says of itself.
type header struct {
	id    Identity
	first bool // it has the first format, whose states do not say which vertices they are for
}

// An opened file is whole, and its state is the next thing to read.
type opened struct {
	header
	*codec.Reader
	close func()
}

func decode(path string) (*opened, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	body, v, err := verify(f)
	var z *zstd.Decoder
	if err == nil {
		z, err = zstd.NewReader(body, zstd.WithDecoderConcurrency(1))
	}
	if err != nil {
		f.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	o := &opened{Reader: codec.NewReader(bufio.NewReader(z)), close: func() { z.Close(); f.Close() }}
	if o.header = (header{codec.ReadList[Fact](o.Reader, nil), v == 1}); o.Err() != nil {
		o.close()
		return nil, fmt.Errorf("%s: %w", path, o.Err())
	}
	return o, nil
}

// verify checks a file's hash and version, and returns its compressed body with that version.
func verify(f *os.File) (body io.Reader, v uint32, err error) {
	info, err := f.Stat()
	if err != nil {
		return nil, 0, err
	}
	size := info.Size() - hashSize
	if size < int64(headerSize) {
		return nil, 0, errDamaged
	}
	var header [headerSize]byte
	var stored uint64
	hash := xxhash.New()
	if _, err := f.ReadAt(header[:], 0); err != nil {
		return nil, 0, err
	}
	if _, err := io.CopyN(hash, f, size); err != nil {
		return nil, 0, err
	}
	if err := binary.Read(f, binary.LittleEndian, &stored); err != nil {
		return nil, 0, err
	}
	if stored != hash.Sum64() || string(header[:len(magic)]) != magic {
		return nil, 0, errDamaged
	}
	if v = binary.LittleEndian.Uint32(header[len(magic):]); v < 1 || v > version {
		return nil, 0, fmt.Errorf("it has checkpoint format %d and this release reads up to %d: resume it with a newer release", v, version)
	}
	return io.NewSectionReader(f, int64(headerSize), size-int64(headerSize)), v, nil
}
