package mpi

import (
	"os"
	"strconv"
)

// A launch is what the environment says of who started this process.
type launch struct {
	name      string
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
		if err == nil && (size > 1 || l.supported) {
			return launch{l.name, size, l.supported}, size > 1
		}
	}
	return launch{}, false
}
