package parquet

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"
	schema "github.com/parquet-go/parquet-go/format"

	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// A kind is how the values of a column are to be understood.
type kind uint8

const (
	unusable kind = iota // a list, a struct, a time or a truth value
	signed
	unsigned
	single
	double
	decimal
	text
	uuid
)

type column struct {
	name  string
	leaf  int // its place among the chunks of a row group
	kind  kind
	scale int // a decimal's digits after the point
}

// maxScale is that of the widest decimals in use, of 256 bits.
const maxScale = 76

func describe(node *parquet.Column) column {
	c := column{name: node.Name(), leaf: node.Index()}
	if !node.Leaf() || node.Repeated() {
		return c
	}
	c.kind = map[parquet.Kind]kind{
		parquet.Int32: signed, parquet.Int64: signed, parquet.Float: single, parquet.Double: double,
		parquet.ByteArray: text, parquet.FixedLenByteArray: text,
	}[node.Type().Kind()]
	if logical := node.Type().LogicalType(); logical != nil {
		switch t := logical.Value.(type) {
		case *schema.IntType:
			if !t.IsSigned {
				c.kind = unsigned
			}
		case *schema.DecimalType:
			if c.kind, c.scale = decimal, int(t.Scale); c.scale < 0 || c.scale > maxScale {
				c.kind = unusable
			}
		case *schema.UUIDType:
			c.kind = uuid
		case *schema.DateType, *schema.TimeType, *schema.TimestampType, *schema.Float16Type:
			c.kind = unusable
		}
	}
	return c
}

func (c *column) numeric() bool { return c.kind >= signed && c.kind <= decimal }

// whole returns the value of a signed column, or the bits of an unsigned one.
func (c *column) whole(v parquet.Value) int64 {
	switch {
	case v.Kind() == parquet.Int64:
		return v.Int64()
	case c.kind == unsigned:
		return int64(v.Uint32())
	}
	return int64(v.Int32())
}

// appendText appends a value as a text table would hold it.
func (c *column) appendText(dst []byte, v parquet.Value) []byte {
	switch {
	case v.IsNull():
		return dst
	case c.kind == signed:
		return strconv.AppendInt(dst, c.whole(v), 10)
	case c.kind == unsigned:
		return strconv.AppendUint(dst, uint64(c.whole(v)), 10)
	case c.kind == single:
		return strconv.AppendFloat(dst, float64(v.Float()), 'f', -1, 32)
	case c.kind == double:
		return strconv.AppendFloat(dst, v.Double(), 'f', -1, 64)
	case c.kind == decimal:
		return c.appendDecimal(dst, v)
	case c.kind == uuid:
		b := v.ByteArray()
		return fmt.Appendf(dst, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
	}
	return append(dst, v.ByteArray()...)
}

// appendDecimal leaves out the zeros that end a fraction.
func (c *column) appendDecimal(dst []byte, v parquet.Value) []byte {
	var x big.Int
	if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
		x.SetInt64(c.whole(v))
	} else if b := v.ByteArray(); len(b) > 0 { // big-endian, in two's complement
		b = b[max(0, len(b)-32):]
		if x.SetBytes(b); b[0] >= 0x80 {
			x.Sub(&x, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
		}
	}
	if x.Sign() < 0 {
		dst = append(dst, '-')
	}
	digits := x.Abs(&x).String()
	digits = strings.Repeat("0", max(0, c.scale+1-len(digits))) + digits
	point := len(digits) - c.scale
	return append(dst, strings.TrimSuffix(digits[:point]+"."+strings.TrimRight(digits[point:], "0"), ".")...)
}

// checkID refuses a value that stands for no vertex, or for several.
func (c *column) checkID(v parquet.Value) error {
	var x, exact float64
	switch {
	case v.IsNull():
		return fmt.Errorf("the id in %q is null", c.name)
	case c.kind == single:
		x, exact = float64(v.Float()), 1<<24
	case c.kind == double:
		x, exact = v.Double(), 1<<53
	default:
		return nil
	}
	if math.IsNaN(x) {
		return fmt.Errorf("the id in %q is NaN, which stands for null", c.name)
	} else if math.Abs(x) >= exact {
		return fmt.Errorf("the id %v in %q is a float that may have lost digits; store the ids as integers or strings", x, c.name)
	}
	return nil
}

// weight returns a value as a finite number. room is scratch space.
func (c *column) weight(v parquet.Value, room []byte) (x float64, err error) {
	switch {
	case v.IsNull():
		return 0, fmt.Errorf("the weight in %q is null", c.name)
	case c.kind == signed:
		x = float64(c.whole(v))
	case c.kind == double && math.Abs(v.Double()) <= math.MaxFloat64:
		x = v.Double()
	default: // A float's shortest text is the number that was meant: 0.1, not 0.100000001.
		if x, err = textscan.Float(c.appendText(room[:0], v), textscan.Unknown); err != nil {
			err = fmt.Errorf("bad weight: %w", err)
		}
	}
	return x, err
}
