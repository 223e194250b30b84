package atomicfile

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func writeNew(w io.Writer) error {
	_, err := io.WriteString(w, strings.Repeat("new", 1e5))
	return err
}

func TestAFailureLeavesTheOldFileAndNoOther(t *testing.T) {
	full := errors.New("full")
	ctx, cancel := context.WithCancel(t.Context())
	for _, c := range []struct {
		want  error
		after func() error
	}{
		{full, func() error { return full }},
		{context.Canceled, func() error { cancel(); return nil }},
	} {
		path := filepath.Join(t.TempDir(), "a")
		conformance.Must(t, os.WriteFile(path, []byte("old"), 0o600))
		err := Write(ctx, path, func(w io.Writer) error { return errors.Join(writeNew(w), c.after()) })
		content, _ := os.ReadFile(path)
		entries, _ := os.ReadDir(filepath.Dir(path))
		if !errors.Is(err, c.want) || !strings.Contains(err.Error(), path) || string(content) != "old" || len(entries) != 1 {
			t.Errorf("got %v, content %.9q and %d files", err, content, len(entries))
		}
	}
}

func TestLinksAndPermissionsStay(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix permissions")
	}
	t.Chdir(t.TempDir())
	conformance.Must(t, errors.Join(os.WriteFile("real", nil, 0o600), os.Chmod("real", 0o662), os.Symlink("real", "link"), os.Symlink("later", "dangling")))
	for link, target := range map[string]string{"link": "real", "dangling": "later"} {
		conformance.Must(t, Write(t.Context(), link, writeNew))
		if content, _ := os.ReadFile(target); len(content) != 3e5 {
			t.Errorf("%s did not reach %s", link, target)
		}
	}
	if info, _ := os.Stat("real"); info.Mode().Perm() != 0o662 {
		t.Errorf("the mode is %v", info.Mode())
	}
}

func TestErrorsNameTheTarget(t *testing.T) {
	for _, path := range []string{t.TempDir(), filepath.Join(t.TempDir(), "missing", "a"), ""} {
		if err := Write(t.Context(), path, writeNew); err == nil || !strings.HasPrefix(err.Error(), "save "+path+": ") || strings.Contains(err.Error(), ".imfilter-") {
			t.Errorf("%q: %v", path, err)
		}
	}
}

func TestEveryHardLinkGetsTheNewContents(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, old := range []string{"short", strings.Repeat("long", 1e5)} {
		conformance.Must(t, errors.Join(os.RemoveAll("b"), os.WriteFile("a", []byte(old), 0o600), os.Link("a", "b")))
		conformance.Must(t, Write(t.Context(), "a", writeNew))
		content, _ := os.ReadFile("b")
		entries, _ := os.ReadDir(".")
		if string(content) != strings.Repeat("new", 1e5) || len(entries) != 2 {
			t.Errorf("the other name has %d bytes, and there are %d files", len(content), len(entries))
		}
	}
}

// faultyFile fails to write the byte at an offset.
type faultyFile struct {
	*os.File
	bad int64
}

var errFaulty = errors.New("bad block")

func (f faultyFile) WriteAt(p []byte, offset int64) (int, error) {
	if offset <= f.bad && f.bad < offset+int64(len(p)) {
		n, _ := f.File.WriteAt(p[:f.bad-offset], offset)
		return n, errFaulty
	}
	return f.File.WriteAt(p, offset)
}

func TestAFailedCopyLeavesTheOldOrTheNewContentsWhole(t *testing.T) {
	for bad, wantDraft := range map[int64]bool{1000: false, 1: true} {
		t.Chdir(t.TempDir())
		conformance.Must(t, os.WriteFile("a", []byte("old"), 0o600))
		old, err := os.OpenFile("a", os.O_WRONLY, 0)
		conformance.Must(t, err)
		d, err := newDraft(folderOf("a"), 0o600)
		conformance.Must(t, errors.Join(err, writeNew(d)))
		err = d.copyOver(faultyFile{old, bad}, 3)
		d.discard()
		conformance.Must(t, old.Close())
		content, _ := os.ReadFile("a")
		drafted, _ := os.ReadFile(d.Name())
		switch {
		case !errors.Is(err, errFaulty):
			t.Errorf("got %v", err)
		case wantDraft && (len(drafted) != 3e5 || !strings.Contains(err.Error(), d.Name())):
			t.Errorf("the draft has %d bytes after %v", len(drafted), err)
		case !wantDraft && (string(content) != "old" || drafted != nil):
			t.Errorf("the file has %.9q, and the draft %d bytes", content, len(drafted))
		}
	}
}
