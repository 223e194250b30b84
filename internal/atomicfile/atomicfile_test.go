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

	"github.com/imfilter/imfilter/internal/conformance"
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
