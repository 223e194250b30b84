package main

import (
	"bytes"
	"errors"
	"image"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func TestWildcardsThatTheShellLeftAreExpanded(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"a.png", "B.PNG", ".hidden.png", "c.txt", "[1]/d.png", "[2]/d.png"} {
		write(t, name, grayPNG(t, 1, 7))
	}
	for pattern, want := range map[string][]string{
		"*.png":     {"B.PNG", "a.png"},
		"?.t?t":     {"c.txt"},
		"[1]/*":     {"[1]/d.png"},
		"[?]/d.png": {"[1]/d.png", "[2]/d.png"},
		"*.gif":     nil,
	} {
		got := matchingPaths(pattern, true)
		if !slices.EqualFunc(got, want, func(a, b string) bool { return filepath.ToSlash(a) == b }) {
			t.Errorf("%s gives %v, want %v", pattern, got, want)
		}
	}
	succeed(t, "blur a*.png [1]/*.png out/")
	if made, _ := os.ReadDir("out"); len(made) != 2 {
		t.Errorf("made %v", made)
	}
	if code, _, stderr := call("blur *.gif out/"); code != exitFailure || !strings.Contains(stderr, "*.gif") {
		t.Errorf("exit %d, %s", code, stderr)
	}
}

func TestFramesAreNotDroppedFromTheInput(t *testing.T) {
	t.Chdir(t.TempDir())
	p := imageio.Still(image.NewGray(image.Rect(0, 0, 2, 2)))
	p.Later = []imageio.Frame{p.Frame}
	conformance.Must(t, imageio.Save(t.Context(), "in.gif", p, nil))
	before, err := os.ReadFile("in.gif")
	code, _, stderr := call("blur -format png in.gif ./in.gif")
	after, errAfter := os.ReadFile("in.gif")
	conformance.Must(t, errors.Join(err, errAfter))
	if code != exitFailure || !strings.Contains(stderr, "1 of its 2 pages or frames would be lost") || !bytes.Equal(before, after) {
		t.Errorf("exit %d, %s", code, stderr)
	}
	succeed(t, "blur in.gif in.gif")
}
