//go:build unix

package pregelcli

import (
	"os"
	"syscall"
)

// noticeSignal is one that mpirun and Slurm pass on without killing the ranks soon after.
var noticeSignal os.Signal = syscall.SIGUSR1
