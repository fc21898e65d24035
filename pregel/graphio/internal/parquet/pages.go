package parquet

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	schema "github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

// The limits on a page, and on its header.
const (
	maxPage       = 1 << 30
	maxPageHeader = 1 << 24
)

// checkPages walks the headers of a column's pages in a row group. The decoder
// takes memory on their word, and for a damaged LZ4 page without end.
func (f *File) checkPages(group int, c *column) error {
	chunk := &f.meta.RowGroups[group].Columns[c.leaf].MetaData
	at, left := cmp.Or(chunk.DictionaryPageOffset, chunk.DataPageOffset), f.groups[group].NumRows()
	end := at + chunk.TotalCompressedSize
	if at < 0 || end < at || end > f.in.Size {
		return damage{fmt.Sprintf("the column %q lies outside the file", c.name)}
	}
	for left > 0 {
		h, size, err := f.pageHeader(at, end)
		if err != nil {
			return damage{fmt.Sprintf("a page of the column %q: %v", c.name, err)}
		}
		at += size
		packed, unpacked := int64(h.CompressedPageSize), int64(h.UncompressedPageSize)
		v2, entries := h.DataPageHeaderV2.V, int64(h.DictionaryPageHeader.V.NumValues)
		levels := int64(v2.DefinitionLevelsByteLength) + int64(v2.RepetitionLevelsByteLength)
		rows := int64(h.DataPageHeader.V.NumValues) + int64(v2.NumValues)
		if unpacked > maxPage {
			return fmt.Errorf("a page of the column %q is over the limit of %d GiB", c.name, maxPage>>30)
		}
		sound := min(levels, rows, entries) >= 0 && levels <= min(packed, unpacked) && at+packed <= end && rows <= left && entries <= unpacked
		if sound && packed > levels && (!v2.IsCompressed.Valid || v2.IsCompressed.V) {
			sound = unpacks(chunk.Codec, io.NewSectionReader(f.in.File, at+levels, packed-levels), unpacked-levels)
		}
		if !sound {
			return damage{fmt.Sprintf("a page of the column %q does not fit its header", c.name)}
		}
		at, left = at+packed, left-rows
	}
	return nil
}

func (f *File) pageHeader(at, end int64) (h schema.PageHeader, size int64, err error) {
	for room := int64(1 << 10); ; room *= 16 {
		text := make([]byte, min(room, end-at))
		if _, err := f.in.File.ReadAt(text, at); err != nil {
			return h, 0, err
		}
		r := new(thrift.CompactProtocol).NewReaderFromBytes(text)
		if err = thrift.NewDecoder(r).Decode(&h); err == nil || room >= min(end-at, maxPageHeader) {
			return h, int64(r.BytesRead()), err
		}
	}
}

// unpacks reports whether compressed data can give so many bytes.
func unpacks(codec schema.CompressionCodec, data *io.SectionReader, size int64) bool {
	switch codec {
	case schema.Snappy:
		var start [binary.MaxVarintLen32]byte
		data.Read(start[:])
		claimed, _ := binary.Uvarint(start[:])
		return claimed == uint64(size) && size <= 32*data.Size()
	case schema.Lz4Raw:
		block, err := io.ReadAll(data)
		if err == nil && size <= 256*data.Size() {
			n, err := lz4.UncompressBlock(block, make([]byte, size))
			return err == nil && int64(n) == size
		}
		return false
	}
	return true
}
