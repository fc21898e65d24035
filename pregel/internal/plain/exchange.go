package plain

import "unsafe"

// An Exchanger swaps bytes between all ranks, as graph.Cluster does.
type Exchanger interface {
	Exchange(out [][]byte) ([][]byte, error)
}

// Exchange sends out[r] to each rank r and returns a copy of what each sent
// here. T must be free of pointers.
func Exchange[T any](c Exchanger, out [][]T) ([][]T, error) {
	raw := make([][]byte, len(out))
	for r, values := range out {
		raw[r] = Bytes(values)
	}
	raw, err := c.Exchange(raw)
	if err != nil {
		return nil, err
	}
	in := make([][]T, len(raw))
	for r, b := range raw {
		if in[r], err = Append[T](nil, b); err != nil {
			return nil, err
		}
		raw[r] = nil
	}
	return in, nil
}

// Swap is Exchange without the copy, so the result may share memory with out.
func Swap[T any](c Exchanger, out [][]T) ([][]T, error) {
	raw := make([][]byte, len(out))
	for r, values := range out {
		raw[r] = Bytes(values)
	}
	raw, err := c.Exchange(raw)
	in := make([][]T, len(raw))
	for r, b := range raw {
		if uintptr(unsafe.Pointer(unsafe.SliceData(b)))%unsafe.Alignof(*new(T)) == 0 {
			in[r] = View[T](b)
		} else {
			in[r], _ = Append[T](nil, b)
		}
	}
	return in, err
}
