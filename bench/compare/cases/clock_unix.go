//go:build unix

package cases

import (
	"syscall"
	"time"
)

// cpuClock stands still while other programs have the core.
func cpuClock() time.Duration {
	var usage syscall.Rusage
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
