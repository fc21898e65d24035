package codec

import (
	"reflect"
	"testing"
)

type node struct {
	name     string
	children []node
	next     *node
	tags     map[string][2][]int8
	flat     struct{ a, b float32 }
}

func TestRoundTrip(t *testing.T) {
	want := []node{{}, {name: "é", children: []node{}, next: &node{children: []node{{name: "x"}}}, tags: map[string][2][]int8{"k": {{1, -1}, nil}, "": {}}}}
	want[1].flat.b = 2.5
	w := NewBuffer()
	WriteList(w, want)
	r := FromBytes(w.Bytes())
	if got := ReadList[node](r, nil); w.Err() != nil || r.Err() != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v (%v, %v)", got, w.Err(), r.Err())
	}
	for n := range len(w.Bytes()) {
		r := FromBytes(w.Bytes()[:n])
		if ReadList[node](r, nil); r.Err() == nil {
			t.Fatalf("the first %d bytes were taken for the whole", n)
		}
	}
}

func TestCycleIsAnError(t *testing.T) {
	loop := &node{}
	loop.next = loop
	w := NewBuffer()
	if Write(w, loop); w.Err() == nil {
		t.Error("no error")
	}
}
