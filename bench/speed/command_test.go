package speed

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"time"
)

// scratch holds the command and its files until the benchmarks end.
var scratch = must(os.MkdirTemp("", "superstep-speed"))

func build(name string, flags ...string) string {
	path := filepath.Join(scratch, name)
	spawn("go", append(append([]string{"build", "-o", path}, flags...), "../../cmd/superstep")...)
	return path
}

var command = sync.OnceValue(func() string { return build("superstep") })

// A process is a finished run of a command, with the keys of its summary.
type process struct {
	stdout         string
	seconds, bytes float64 // wall time and peak memory

	Vertices, Arcs, Steps float64
	Local                 float64 `json:"local_edges"`
	Load                  float64 `json:"load_seconds"`
	Compute               float64 `json:"compute_seconds"`
	Exchanged             float64 `json:"exchanged_bytes"`
}

func spawn(name string, args ...string) process {
	cmd := exec.Command(name, args...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	start := time.Now()
	out, err := cmd.Output()
	if err != nil {
		panic(fmt.Sprintf("%v: %v\n%s", cmd, err, &stderr))
	}
	p := process{stdout: string(out), seconds: time.Since(start).Seconds()}
	if peak := reflect.Indirect(reflect.ValueOf(cmd.ProcessState.SysUsage())).FieldByName("Maxrss"); peak.IsValid() {
		p.bytes = 1024 * float64(peak.Int()) // Linux counts kilobytes.
	}
	json.Unmarshal(out, &p)
	return p
}

// superstep runs a command that writes a result, and drops the result.
func superstep(args ...string) process {
	return spawn(command(), append(args, "--json", "-o", os.DevNull)...)
}

// generated returns the file that "superstep generate" makes of the arguments.
func generated(args ...string) string {
	path := filepath.Join(scratch, strings.Join(args, "")+".txt")
	if _, err := os.Stat(path); err != nil {
		spawn(command(), append(append([]string{"generate"}, args...), "-o", path)...)
	}
	return path
}
