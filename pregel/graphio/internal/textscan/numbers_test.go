package textscan

import (
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestDigitsAgainstStrconv(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		text := make([]byte, r.IntN(24))
		for i := range text {
			if text[i] = byte('0' + r.IntN(10)); r.IntN(8) == 0 {
				text[i] = byte(r.IntN(256))
			}
		}
		at := r.IntN(len(text) + 1)
		wantEnd := min(skipDigits(text, at), at+18)
		want, _ := strconv.ParseUint(string(text[at:wantEnd]), 10, 64)
		if got, end := Digits(text, at); got != want || end != wantEnd {
			t.Fatalf("Digits(%q, %d) = %d, %d; want %d, %d", text, at, got, end, want, wantEnd)
		}
	}
}

func TestFloat(t *testing.T) {
	for text, want := range map[string]float64{"12": 12, "-.5": -0.5, "1e3": 1000, "1,5": 1.5, "0,125": 0.125, "1,234.5": 1234.5, "1.234,5": 1234.5, "1.234.567": 1234567, "1.234": 1.234} {
		if got, err := Float([]byte(text), Unknown); got != want || err != nil {
			t.Errorf("Float(%q) = %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "1,234", "1,2,3", "inf", "1e999", "12 kg"} {
		if got, err := Float([]byte(text), Unknown); err == nil {
			t.Errorf("Float(%q) = %v", text, got)
		}
	}
}
