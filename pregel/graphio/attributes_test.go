package graphio_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/superstep/superstep/pregel/graph"
	"github.com/superstep/superstep/pregel/graphio"
	"github.com/superstep/superstep/pregel/internal/localcluster"
)

type person struct {
	FullName string
	Age      uint8
	Score    float64 `pregel:"column=points"`
	Member   bool    `pregel:"column,optional"`
	Ignored  int     `pregel:"-"`
}

func TestAttributeFiles(t *testing.T) {
	const people = "[{Al 30 1.5 true 0} {Bo, Jr 41 1200 false 0} { 7 -2 false 0}]"
	g := load(t, save(t, "g", "5 7\n7 9\n"), options{})
	for text, want := range map[string]string{
		"id,full_name,age,points,member\n5,Al,30,1.5,yes\n7,\"Bo, Jr\",41,\"1,200\",\n9,,7,-2,0\n":                                               people,
		"\ufeffStaff;;;;;\r\n;;;;;\r\nPoints;Node;Full Name;AGE;Town;Member\r\n-2;9;;7,0;x;NA\r\n1,5;5;Al;30;y;TRUE\r\n1.200;7;Bo, Jr;41;z;\r\n": people,
		",user,fullname,age,points,member\n0,5,Al,30,1.5,1\n1,7,\"Bo, Jr\",41,1200,0\n2,9,,7,-2,0\n3,11,Cy,1,1,1\n":                              people,
		"5\tAl\t30\t1.5\ttrue\n7\tBo, Jr\t41\t1200\tfalse\n9\t\t7\t-2\n":                                                                         people,
		"id,fullname,age\n5,Al,30\n":                          `line 1: no column is named "points"`,
		"id,fullname,age,points\n5,Al,300,1\n":                `line 2: in column age, "300" is outside the limits of uint8`,
		"id,fullname,age,points\n5,Al,3.5,1\n":                `"3.5" is not a whole number`,
		"id,fullname,age,points\n5,Al,3,NaN\n":                "line 2: in column points, the value is missing",
		"id,fullname,age,points\n5,Al,3,1\n7,Bo,3,1\n":        `vertex "9" is missing`,
		"id,fullname,age,points\n5,Al,3,1\n5,Al,4,1\n":        `line 3: vertex "5" has other values`,
		"id,fullname,age,points\n5,Al,3,1\n7,Bo,Jr,3,1\n":     "line 3: the row has 5 fields",
		"id,fullname,age,age,points\n5,Al,3,4,1\n7,B,3,4,1\n": `two columns are named "age"`,
		"5,Al,3\n": "no header, where an id and full_name, age, points, member are needed",
		"":         "no rows",
	} {
		for _, ranks := range []int{1, 2} {
			path, got := save(t, "a", text), make([]person, g.Len())
			err := localcluster.RunOn(g, ranks, func(share *graph.Graph) error {
				var own []person
				err := graphio.ReadAttributes(path, share, &own, graphio.AttributeOptions{})
				for slot, p := range own {
					got[share.Index(uint32(slot))] = p
				}
				return err
			})
			if want != people {
				wantError(t, err, want)
			} else if err != nil || fmt.Sprint(got) != people {
				t.Errorf("%q on %d ranks gave %v, %v", text, ranks, got, err)
			}
		}
	}
}

func TestAttributesOfOtherTypes(t *testing.T) {
	g := load(t, save(t, "g", "a b\n"), options{})
	var numbers []*float64
	var lists [][]int64
	var times []time.Time
	for text, into := range map[string]any{"who weight\nb inf\na NA\n": &numbers, "id,x,y\na,1,2\nb,3,4\n": &lists, "id,day\na,2024-12-31\nb,2025-01-01 10:00:00\n": &times} {
		if err := graphio.ReadAttributes(save(t, "a", text), g, into, graphio.AttributeOptions{}); err != nil {
			t.Fatal(err)
		}
	}
	if got := fmt.Sprint(numbers[0], *numbers[1], lists, times[1].Sub(times[0])); got != "<nil> +Inf [[1 2] [3 4]] 34h0m0s" {
		t.Error(got)
	}
}
