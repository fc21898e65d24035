//go:build !unix

package pregelcli

import (
	"os"
	"syscall"
)

var noticeSignal os.Signal

var stopSignals = []os.Signal{os.Interrupt, syscall.SIGTERM}
