package codec

import (
	"fmt"
	"reflect"
	"unsafe"
)

// maxDepth stops the walk of a value that points back to itself.
const maxDepth = 10000

func (s *shape) writeAll(w *Writer, p unsafe.Pointer, n int) {
	size := int(s.typ.Size())
	if s.flat {
		w.raw(unsafe.Slice((*byte)(p), n*size))
		return
	}
	if w.depth++; w.depth > maxDepth && w.err == nil {
		w.err = fmt.Errorf("a value of type %s is nested past the limit of %d, or holds itself", s.typ, maxDepth)
	}
	for i := 0; i < n && w.err == nil; i++ {
		s.write(w, unsafe.Add(p, i*size))
	}
	w.depth--
}

func (s *shape) readAll(r *Reader, p unsafe.Pointer, n int) {
	size := int(s.typ.Size())
	if s.flat {
		r.raw(unsafe.Slice((*byte)(p), n*size))
		return
	}
	for i := 0; i < n && r.err == nil; i++ {
		s.read(r, unsafe.Add(p, i*size))
	}
}

// write writes a value that is not flat. A length is written plus one, and nil as 0.
func (s *shape) write(w *Writer, p unsafe.Pointer) {
	switch v := reflect.NewAt(s.typ, p).Elem(); {
	case v.Kind() == reflect.Array:
		s.elem.writeAll(w, p, v.Len())
	case v.Kind() == reflect.Struct:
		for _, f := range s.fields {
			f.writeAll(w, unsafe.Add(p, f.offset), 1)
		}
	case v.Kind() == reflect.String:
		w.length(v.Len())
		w.raw([]byte(v.String()))
	case v.IsNil():
		w.length(0)
	case v.Kind() == reflect.Pointer:
		w.length(1)
		s.elem.writeAll(w, v.UnsafePointer(), 1)
	case v.Kind() == reflect.Slice:
		w.length(v.Len() + 1)
		s.elem.writeAll(w, v.UnsafePointer(), v.Len())
	default:
		w.length(v.Len() + 1)
		key, elem := reflect.New(s.key.typ), reflect.New(s.elem.typ)
		for entry := v.MapRange(); entry.Next(); {
			key.Elem().SetIterKey(entry)
			elem.Elem().SetIterValue(entry)
			s.key.writeAll(w, key.UnsafePointer(), 1)
			s.elem.writeAll(w, elem.UnsafePointer(), 1)
		}
	}
}

func (s *shape) read(r *Reader, p unsafe.Pointer) {
	v := reflect.NewAt(s.typ, p).Elem()
	switch v.Kind() {
	case reflect.Array:
		s.elem.readAll(r, p, v.Len())
		return
	case reflect.Struct:
		for _, f := range s.fields {
			f.readAll(r, unsafe.Add(p, f.offset), 1)
		}
		return
	}
	switch n := r.length(); {
	case n == 0:
		v.SetZero()
	case v.Kind() == reflect.String:
		text := make([]byte, n)
		r.raw(text)
		v.SetString(string(text))
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(s.elem.typ))
		s.elem.readAll(r, v.UnsafePointer(), 1)
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(s.typ, n-1, n-1))
		s.elem.readAll(r, v.UnsafePointer(), n-1)
	default:
		v.Set(reflect.MakeMap(s.typ))
		for i := 1; i < n && r.err == nil; i++ {
			key, elem := reflect.New(s.key.typ), reflect.New(s.elem.typ)
			s.key.readAll(r, key.UnsafePointer(), 1)
			s.elem.readAll(r, elem.UnsafePointer(), 1)
			v.SetMapIndex(key.Elem(), elem.Elem())
		}
	}
}
