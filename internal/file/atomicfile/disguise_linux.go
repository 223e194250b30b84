package atomicfile

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// disguise gives draft the owner, mode and extended attributes of old, which include its access
// control list. It reports whether draft can now take old's place.
func disguise(draft, old *os.File, info fs.FileInfo) bool {
	status, ok := info.Sys().(*syscall.Stat_t)
	if !ok || status.Nlink != 1 || draft.Chown(int(status.Uid), int(status.Gid)) != nil {
		return false
	}
	want, err := attributes(old)
	if err != nil {
		return false
	}
	// The draft may have inherited a list from its folder. Whatever fails here shows in the comparison.
	inherited, _ := attributes(draft)
	for name := range inherited {
		if _, wanted := want[name]; !wanted {
			_ = unix.Fremovexattr(int(draft.Fd()), name)
		}
	}
	for name, value := range want {
		_ = unix.Fsetxattr(int(draft.Fd()), name, []byte(value), 0)
	}
	_ = draft.Chmod(info.Mode())

	got, attributesErr := attributes(draft)
	disguised, statErr := draft.Stat()
	return attributesErr == nil && statErr == nil && maps.Equal(got, want) && disguised.Mode() == info.Mode()
}

// attributes leaves out those that vouch for the old contents.
func attributes(file *os.File) (map[string]string, error) {
	const largest = 64 << 10 // of a list of names, and of a value
	buffer := make([]byte, largest)
	length, err := unix.Flistxattr(int(file.Fd()), buffer)
	if errors.Is(err, errors.ErrUnsupported) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	values := map[string]string{}
	for name := range strings.SplitSeq(string(buffer[:length]), "\x00") {
		if name == "" || name == "security.capability" || name == "security.ima" || name == "security.evm" {
			continue
		}
		length, err := unix.Fgetxattr(int(file.Fd()), name, buffer)
		if err != nil {
			return nil, err
		}
		values[name] = string(buffer[:length])
	}
	return values, nil
}
