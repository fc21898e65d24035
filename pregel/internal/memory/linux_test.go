//go:build linux

package memory

import (
	"os"
	"testing"
	"testing/fstest"
)

func TestGroupLimitIsTheLeastOnTheWayUp(t *testing.T) {
	root := t.TempDir()
	os.CopyFS(root, fstest.MapFS{
		"memory.max": {Data: []byte("900\n")}, "job/memory.max": {Data: []byte("500\n")}, "job/step/memory.max": {Data: []byte("max\n")},
		"memory/old/memory.limit_in_bytes": {Data: []byte("700\n")},
	})
	for groups, want := range map[string]int64{"0::/job/step\n": 500, "0::/\n": 900, "0::/outside/the/container\n": 900, "3:cpu:/job\n2:memory:/old\n": 700} {
		if got := groupLimit(root, groups); got != want {
			t.Errorf("%q allows %d, want %d", groups, got, want)
		}
	}
}
