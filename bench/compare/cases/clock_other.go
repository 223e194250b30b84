//go:build !unix

package cases

import "time"

func cpuClock() time.Duration { return wallClock() }
