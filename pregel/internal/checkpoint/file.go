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
	version    = 1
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

// decode checks a file, has accept check its identity, and then passes its
// state to read, if that is not nil.
func decode(path string, accept func(Identity) error, read func(*codec.Reader, Identity)) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	body, err := verify(f)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	z, err := zstd.NewReader(body, zstd.WithDecoderConcurrency(1))
	if err != nil {
		return err
	}
	defer z.Close()
	r := codec.NewReader(bufio.NewReader(z))
	saved := Identity(codec.ReadList[Fact](r, nil))
	if r.Err() == nil {
		if err := accept(saved); err != nil {
			return fmt.Errorf("%s %w", path, err)
		}
	}
	if read != nil && r.Err() == nil {
		read(r, saved)
	}
	if r.Err() != nil {
		return fmt.Errorf("%s: %w", path, r.Err())
	}
	return nil
}

// verify checks a file's hash and version, and returns its compressed body.
func verify(f *os.File) (io.Reader, error) {
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	size := info.Size() - hashSize
	if size < int64(headerSize) {
		return nil, errDamaged
	}
	var header [headerSize]byte
	var stored uint64
	hash := xxhash.New()
	if _, err := f.ReadAt(header[:], 0); err != nil {
		return nil, err
	}
	if _, err := io.CopyN(hash, f, size); err != nil {
		return nil, err
	}
	if err := binary.Read(f, binary.LittleEndian, &stored); err != nil {
		return nil, err
	}
	if stored != hash.Sum64() || string(header[:len(magic)]) != magic {
		return nil, errDamaged
	}
	if v := binary.LittleEndian.Uint32(header[len(magic):]); v != version {
		return nil, fmt.Errorf("it has checkpoint format %d and this release reads up to %d: resume it with a newer release", v, version)
	}
	return io.NewSectionReader(f, int64(headerSize), size-int64(headerSize)), nil
}
