package main

import (
	"flag"
	"image"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/cli"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func jobOf(t *testing.T, verb, line string) *job {
	t.Helper()
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	index := slices.IndexFunc(cli.Filters, func(f cli.Filter) bool { return f.Name == verb })
	makeRecipe := cli.Filters[index].Declare(flags)
	conformance.Must(t, flags.Parse(strings.Fields(line)))
	j := job{console: &console{stderr: io.Discard}, flags: flags, missing: &cli.Missing{}}
	conformance.Must(t, j.prepare(makeRecipe))
	return &j
}

func TestResponseToAConstant(t *testing.T) {
	inFolder(t)
	write(t, "thirds.txt", []byte("0.33333334 0.33333334 0.33333334"))
	for _, c := range []struct {
		verb  string
		line  string
		gain  float64
		known bool
	}{
		{"blur", "", 1, true},
		{"sharpen", "", 1, true},
		{"median", "", 1, true},
		{"convolve", "-kernel disk:7", 1, true},
		{"convolve", "-kernel thirds.txt", 1, true},
		{"convolve", "-kernel laplacian", 0, true},
		{"convolve", "-kernel shift.txt", 0.5, true},
		{"quadratic", "-filter teager", 0, false},
	} {
		j := jobOf(t, c.verb, c.line)
		if gain, known := j.response(); gain != c.gain || known != c.known {
			t.Errorf("%v: %v, %v", j.filter, gain, known)
		}
		// Outside a region the gain is 1.
		j.parts.regions = []image.Rectangle{image.Rect(0, 0, 1, 1)}
		if _, known := j.response(); known != (c.gain == 1) {
			t.Errorf("%v in a region: known is %v", j.filter, known)
		}
	}
}
