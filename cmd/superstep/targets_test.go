package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestTargetsFileAsPeopleSaveIt(t *testing.T) {
	for _, text := range []string{
		"0.25\n0.75\n",
		"\ufeff# shares\r\n25%\r\n\r\n75%",
		"# shares\r0.25\r0.75\r",
		"\xff\xfe.\x002\x005\x00\r\x00\n\x00.\x007\x005\x00",
	} {
		path := filepath.Join(t.TempDir(), "targets.txt")
		os.WriteFile(path, []byte(text), 0o666)
		if got, err := readTargets(path); err != nil || !slices.Equal(got, []float64{0.25, 0.75}) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}
