package mpi

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"syscall"
	"time"
)

// A launch is what the environment says of who started this process.
type launch struct {
	name      string
	variable  string // that gave the size
	size      int
	supported bool // Open MPI can join its processes
}

// launcher reports whether this process is one of several that a launcher started.
func launcher() (launch, bool) {
	_, pmix := os.LookupEnv("PMIX_RANK")
	for _, l := range []struct {
		variable, name string
		supported      bool
	}{
		{"OMPI_COMM_WORLD_SIZE", "mpirun", true},
		{"MV2_COMM_WORLD_SIZE", "MVAPICH's launcher", false},
		// SLURM_NTASKS will not do: a batch script has it without being a task.
		{"SLURM_STEP_NUM_TASKS", "srun", pmix},
		{"PMI_SIZE", "another MPI's launcher", pmix},
	} {
		size, err := strconv.Atoi(os.Getenv(l.variable))
		bySlurm := l.name == "srun" || l.variable == "PMI_SIZE" && os.Getenv("PMI_SIZE") == os.Getenv("SLURM_STEP_NUM_TASKS")
		if err == nil && (size > 1 || l.supported) && !(bySlurm && inSlurmShell()) {
			return launch{l.name, l.variable, size, l.supported}, size > 1
		}
	}
	return launch{}, false
}

// inSlurmShell reports whether this process was started from the shell of
// "srun --pty bash". That shell is the step's first task, and hands the step's
// variables down. A real task has another number, or Slurm itself for a parent.
func inSlurmShell() bool {
	first := func(variable string) bool { return cmp.Or(os.Getenv(variable), "0") == "0" }
	if os.Getenv("SLURM_PTY_PORT") == "" || !first("SLURM_PROCID") || !first("PMI_RANK") {
		return false
	}
	parent, _ := os.ReadFile(fmt.Sprintf("/proc/%d/comm", os.Getppid()))
	return !bytes.HasPrefix(parent, []byte("slurmstepd"))
}

// wayOut ends a refusal, for the user who has started only one copy.
func (l launch) wayOut() string {
	return fmt.Sprintf("; if this is the only copy, start it with env -u %s", l.variable)
}

// stopMpirun ends the mpirun that started this process, if it is on this machine, as a user
// would with Ctrl-C twice. It would otherwise wait for a lost machine until TCP gives up.
func stopMpirun() {
	for pid, depth := os.Getppid(), 0; depth < 4; depth++ { // A script may stand between.
		stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		fields := regexp.MustCompile(`^\d+ \((.*)\) . (\d+)`).FindSubmatch(stat)
		if fields == nil || os.Getenv("OMPI_COMM_WORLD_SIZE") == "" || regexp.MustCompile(`^(orted|prted)`).Match(fields[1]) {
			return
		} else if !regexp.MustCompile(`^(mpirun|mpiexec|orterun|prterun)`).Match(fields[1]) {
			pid, _ = strconv.Atoi(string(fields[2]))
			continue
		}
		mpirun, err := os.FindProcess(pid)
		for i := 0; i < 2 && err == nil; i++ {
			time.Sleep(300 * time.Millisecond) // It has yet to pass on the message.
			err = mpirun.Signal(syscall.SIGTERM)
		}
		return
	}
}
