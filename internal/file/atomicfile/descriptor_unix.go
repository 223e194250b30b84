//go:build unix

package atomicfile

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"golang.org/x/sys/unix"
)

// descriptorAt is the number of this process's descriptor that path names.
func descriptorAt(path string) (number int, ok bool) {
	number, err := strconv.Atoi(filepath.Base(path))
	if err != nil {
		return 0, false
	}
	folder, err := filepath.EvalSymlinks(folderOf(path))
	if err != nil {
		return 0, false
	}
	self, _ := os.Readlink("/proc/self")
	ok, _ = regexp.MatchString(`^/(dev|proc/`+regexp.QuoteMeta(self)+`(/task/\d+)?)/fd$`, folder)
	return number, ok
}

// openDescriptor is nil if path names none. Opening the path instead would start at the file's
// beginning, and fails for a socket.
func openDescriptor(path string) (*os.File, error) {
	number, ok := descriptorAt(path)
	if !ok {
		return nil, nil
	}
	copied, err := unix.FcntlInt(uintptr(number), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(copied), path), nil
}
