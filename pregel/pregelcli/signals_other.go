//go:build !unix

package pregelcli

import "os"

var noticeSignal os.Signal
