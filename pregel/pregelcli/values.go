package pregelcli

import (
	"cmp"
	"encoding"
	"fmt"
	"io"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/superstep/superstep/pregel"
	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/internal/fields"
	"github.com/superstep/superstep/pregel/internal/spread"
)

// Values is the result of a [Command].
type Values struct {
	Stats pregel.Stats
	// Append appends to dst the value of the vertex in a slot.
	Append func(dst []byte, slot uint32) []byte
	// Type is the values' type in Parquet, which by default is told from them.
	Type graphio.ColumnType
	// Columns, if not nil, is written in place of that one column.
	Columns []graphio.Column

	graph *graph.Graph // nil for the one that was loaded
	edges []graph.Edge // of the rows; nil if they are the vertices
}

func (v Values) columns() []graphio.Column {
	if v.Columns != nil {
		return v.Columns
	}
	return []graphio.Column{{Name: "value", Type: v.Type, Append: v.Append}}
}

func (v Values) rows(loaded *graph.Graph) int {
	if v.edges != nil {
		return len(v.edges)
	}
	return cmp.Or(v.graph, loaded).Len()
}

func (v Values) write(w io.Writer, loaded *graph.Graph, f graphio.TableFormat) error {
	if v.edges != nil {
		return graphio.WriteEdgeTable(w, cmp.Or(v.graph, loaded), f, v.edges, v.columns()...)
	}
	return graphio.WriteTable(w, cmp.Or(v.graph, loaded), f, v.columns()...)
}

// Table makes values of the result of a run or a job. A struct gives a column for each
// field with the tag `pregel:"column"`, or "column=NAME". With "column,vertex" the
// field holds an index, which is written as an id, or as nothing if there is no such
// vertex. Any other type gives one column. A list of [pregel.Arc] gives a row for each
// edge, with the columns of its Value.
//
// On a cluster all ranks must call it together.
func Table[R any](s *Session, r pregel.Result[R]) (Values, error) {
	return table(s, cmp.Or(r.Graph, s.graph), r, false)
}

// table leaves a type without tags to package fmt if printed is set.
func table[R any](s *Session, g *graph.Graph, r pregel.Result[R], printed bool) (Values, error) {
	values, all := Values{Stats: r.Stats, graph: g}, reflect.ValueOf(r.States)
	t, arc := reflect.TypeFor[R](), reflect.TypeFor[pregel.Arc[int]]()
	var path []int
	if !printed && t.PkgPath() == arc.PkgPath() && strings.HasPrefix(t.Name(), "Arc[") {
		values.edges = make([]graph.Edge, all.Len())
		for i := range values.edges {
			values.edges[i] = graph.Edge{From: uint32(all.Index(i).Field(0).Uint()), To: uint32(all.Index(i).Field(1).Uint())}
		}
		t, path = t.Field(2).Type, []int{2}
	}
	tagged, err := fields.Of(t, '_')
	if tagged = slices.DeleteFunc(tagged, func(f fields.Field) bool { return f.Kind != "column" }); err != nil {
		return values, err
	} else if len(tagged) == 0 && printed {
		values.Append = func(dst []byte, slot uint32) []byte { return fmt.Append(dst, r.States[slot]) }
		return values, nil
	} else if len(tagged) == 0 {
		tagged = []fields.Field{{Label: "value", StructField: reflect.StructField{Type: t}}}
	}
	for _, f := range tagged {
		index := slices.Concat(path, f.Index)
		cell := func(slot uint32) reflect.Value {
			v := all.Index(int(slot))
			for _, i := range index {
				v = v.Field(i)
			}
			return v
		}
		column := graphio.Column{Name: f.Label, Type: typeOf(f.Type), Append: func(dst []byte, slot uint32) []byte { return appendCell(dst, cell(slot)) }}
		if f.Vertex {
			if column, err = idsOf(g, f.Label, all.Len(), cell); err != nil {
				return values, err
			}
		}
		values.Columns = append(values.Columns, column)
	}
	return values, nil
}

func idsOf(g *graph.Graph, name string, n int, cell func(slot uint32) reflect.Value) (graphio.Column, error) {
	indexes := make([]uint32, n)
	for i := range indexes {
		indexes[i] = uint32(min(cell(uint32(i)).Convert(reflect.TypeFor[uint64]()).Uint(), math.MaxUint32))
	}
	none := func(index uint32) bool { return int64(index) >= int64(g.NumVertices()) }
	id, err := spread.IDs(g, slices.DeleteFunc(slices.Clone(indexes), none))
	return graphio.Column{Name: name, Type: graphio.VertexIDs, Append: func(dst []byte, slot uint32) []byte {
		if none(indexes[slot]) {
			return dst
		}
		return id(dst, indexes[slot])
	}}, err
}

func typeOf(t reflect.Type) graphio.ColumnType {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch zero := reflect.Zero(t); {
	case t.Implements(reflect.TypeFor[fmt.Stringer]()) || fields.IsText(t):
	case zero.CanUint() && t.Size() == 8: // It may not fit a signed one.
		return graphio.Inferred
	case zero.CanInt() || zero.CanUint():
		return graphio.Integers
	case zero.CanFloat():
		return graphio.Reals
	}
	return graphio.Text
}

// appendCell writes a float in the fewest digits that read back exactly, and a nil
// pointer as nothing.
func appendCell(dst []byte, v reflect.Value) []byte {
	if v.Kind() == reflect.Pointer && v.IsNil() {
		return dst
	} else if v.NumMethod() > 0 {
		if m, ok := v.Interface().(encoding.TextMarshaler); ok {
			if text, err := m.MarshalText(); err == nil {
				return append(dst, text...)
			}
		}
		return fmt.Append(dst, v)
	}
	switch {
	case v.Kind() == reflect.Pointer:
		return appendCell(dst, v.Elem())
	case v.CanInt():
		return strconv.AppendInt(dst, v.Int(), 10)
	case v.CanUint():
		return strconv.AppendUint(dst, v.Uint(), 10)
	case !v.CanFloat():
		return fmt.Append(dst, v)
	case math.IsInf(v.Float(), 1):
		return append(dst, "inf"...)
	case math.Abs(v.Float()) >= 1 && math.Abs(v.Float()) < 1e21:
		return strconv.AppendFloat(dst, v.Float(), 'f', -1, v.Type().Bits())
	}
	return strconv.AppendFloat(dst, v.Float(), 'g', -1, v.Type().Bits())
}
