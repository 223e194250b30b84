//go:build !linux

package atomicfile

import (
	"io/fs"
	"os"
)

// disguise declines, since it could not tell whether old has an access control list.
func disguise(_, _ *os.File, _ fs.FileInfo) bool { return false }
