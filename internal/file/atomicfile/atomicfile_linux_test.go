package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func TestADescriptorGetsTheBytesWhereItStands(t *testing.T) {
	t.Chdir(t.TempDir())
	file, err := os.Create("redirected")
	conformance.Must(t, err)
	defer func() { _ = file.Close() }()
	conformance.Must(t, os.Symlink(fmt.Sprintf("/proc/self/fd/%d", file.Fd()), "stdout"))
	conformance.Must(t, os.Remove("redirected")) // as a caller's temporary file is
	for _, path := range []string{"stdout", fmt.Sprintf("/dev/fd/%d", file.Fd())} {
		_, err = file.WriteString("-")
		conformance.Must(t, errors.Join(err, Write(t.Context(), path, writeNew)))
	}
	content, _ := io.ReadAll(io.NewSectionReader(file, 0, 1e6))
	entries, _ := os.ReadDir(".")
	if string(content) != strings.Repeat("-"+strings.Repeat("new", 1e5), 2) || len(entries) != 1 {
		t.Errorf("the descriptor has %d bytes, and the folder %d files", len(content), len(entries))
	}
}

const (
	accessList, defaultList = "system.posix_acl_access", "system.posix_acl_default"
	nobody                  = 65534
	// readableByNobody is user::rw-, user:65534:r--, group::---, mask::r--, other::---.
	readableByNobody = "\x02\x00\x00\x00" + "\x01\x00\x06\x00\xff\xff\xff\xff" + "\x02\x00\x04\x00\xfe\xff\x00\x00" +
		"\x04\x00\x00\x00\xff\xff\xff\xff" + "\x10\x00\x04\x00\xff\xff\xff\xff" + "\x20\x00\x00\x00\xff\xff\xff\xff"
)

// access describes who may use the file a, and inode tells one file from another.
func access(t *testing.T) (description string, inode uint64) {
	const path = "a"
	var status unix.Stat_t
	conformance.Must(t, unix.Stat(path, &status))
	description = fmt.Sprintf("%d:%d %o", status.Uid, status.Gid, status.Mode)
	for _, name := range []string{accessList, "user.note"} {
		value := make([]byte, 100)
		length, _ := unix.Getxattr(path, name, value)
		description += fmt.Sprintf(" %q", value[:max(length, 0)])
	}
	return description, status.Ino
}

func TestARenameChangesNobodysAccess(t *testing.T) {
	for name, prepare := range map[string]func() error{
		"another owner":        func() error { return os.Chown("a", nobody, nobody) },
		"an attribute":         func() error { return unix.Setxattr("a", "user.note", []byte("kept"), 0) },
		"a list":               func() error { return unix.Setxattr("a", accessList, []byte(readableByNobody), 0) },
		"a list for new files": func() error { return unix.Setxattr(".", defaultList, []byte(readableByNobody), 0) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			conformance.Must(t, os.WriteFile("a", []byte("old"), 0o640))
			if err := prepare(); err != nil {
				t.Skip(err)
			}
			want, oldInode := access(t)
			conformance.Must(t, Write(t.Context(), "a", writeNew))
			if got, inode := access(t); got != want || inode == oldInode {
				t.Errorf("got %s, want %s; renamed: %v", got, want, inode != oldInode)
			}
		})
	}
}

// unprivileged runs f without root's power over files, on a thread that ends with it.
func unprivileged(f func() error) error {
	result := make(chan error)
	go func() {
		runtime.LockOSThread()
		if os.Geteuid() == 0 {
			_ = unix.Setfsuid(nobody)
		}
		result <- f()
	}()
	return <-result
}

func TestAWritableFileIsSavedWhereNoOtherCanTakeItsPlace(t *testing.T) {
	for _, folderMode := range []os.FileMode{0o555, 0o777} {
		folder := t.TempDir()
		t.Chdir(folder)
		t.Cleanup(func() { _ = os.Chmod(folder, 0o700) })
		conformance.Must(t, errors.Join(os.WriteFile("a", nil, 0o600), os.Chmod("a", 0o666), os.Chmod(".", folderMode)))
		want, _ := access(t)
		conformance.Must(t, unprivileged(func() error { return Write(t.Context(), "a", writeNew) }))
		content, _ := os.ReadFile("a")
		if got, _ := access(t); got != want || len(content) != 3e5 {
			t.Errorf("got %s and %d bytes, want %s", got, len(content), want)
		}
		err := unprivileged(func() error { return Write(t.Context(), "b", writeNew) })
		if refused := strings.Contains(fmt.Sprint(err), "in the folder ./: permission denied"); refused != (folderMode == 0o555) {
			t.Errorf("a new file in a folder of mode %v: %v", folderMode, err)
		}
	}
}
