package main

import (
	"flag"
	"image"
	"io"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func jobOf(t *testing.T, filterFlags func(*flag.FlagSet) maker, line string) *job {
	t.Helper()
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	makeRecipe := filterFlags(flags)
	conformance.Must(t, flags.Parse(strings.Fields(line)))
	var j job
	conformance.Must(t, j.prepare(&console{stderr: io.Discard}, makeRecipe, false))
	return &j
}

func TestResponseToAConstant(t *testing.T) {
	inFolder(t)
	write(t, "thirds.txt", []byte("0.33333334 0.33333334 0.33333334"))
	for _, c := range []struct {
		flags func(*flag.FlagSet) maker
		line  string
		gain  float64
		known bool
	}{
		{blurFlags, "", 1, true},
		{sharpenFlags, "", 1, true},
		{medianFlags, "", 1, true},
		{convolveFlags, "-kernel disk:7", 1, true},
		{convolveFlags, "-kernel thirds.txt", 1, true},
		{convolveFlags, "-kernel laplacian", 0, true},
		{convolveFlags, "-kernel shift.txt", 0.5, true},
		{quadraticFlags, "-filter teager", 0, false},
	} {
		j := jobOf(t, c.flags, c.line)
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
