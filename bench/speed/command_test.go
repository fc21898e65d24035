package speed

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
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
	anonymous      float64 // the peak of the memory that no file backs

	Vertices, Arcs, Steps float64
	Local                 float64 `json:"local_edges"`
	Cut                   float64 `json:"edge_cut"`
	Load                  float64 `json:"load_seconds"`
	Compute               float64 `json:"compute_seconds"`
	Exchanged             float64 `json:"exchanged_bytes"`
}

func spawn(name string, args ...string) process { return finish(exec.Command(name, args...)) }

var anonymousLine = regexp.MustCompile(`RssAnon:\s*(\d+)`)

func finish(cmd *exec.Cmd) (p process) {
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	start, done := time.Now(), make(chan error)
	must(0, cmd.Start())
	go func() { done <- cmd.Wait() }()
	for ticks := time.Tick(20 * time.Millisecond); p.seconds == 0; {
		select {
		case <-ticks:
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
			if found := anonymousLine.FindSubmatch(status); found != nil {
				p.anonymous = max(p.anonymous, 1024*must(strconv.ParseFloat(string(found[1]), 64)))
			}
		case err := <-done:
			if p.stdout, p.seconds = stdout.String(), time.Since(start).Seconds(); err != nil {
				panic(fmt.Sprintf("%v: %v\n%s", cmd, err, &stderr))
			}
		}
	}
	if peak := reflect.Indirect(reflect.ValueOf(cmd.ProcessState.SysUsage())).FieldByName("Maxrss"); peak.IsValid() {
		p.bytes = 1024 * float64(peak.Int()) // Linux counts kilobytes.
	}
	json.Unmarshal([]byte(p.stdout), &p)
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
