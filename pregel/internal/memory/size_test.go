package memory

import "testing"

func TestSizes(t *testing.T) {
	for text, want := range map[string]Size{"600MB": 600e6, "1.5g": 1.5e9, "512 MiB": 512 << 20, "2Ti": 2 << 40, "100": 100, "": -1, "MB": -1, "-1GB": -1, "NaN": -1, "1e30": -1, "8 gigs": -1} {
		if got, err := ParseSize(text); err == nil && got != want || err != nil && want >= 0 {
			t.Errorf("%q is %d, %v", text, got, err)
		}
	}
}
