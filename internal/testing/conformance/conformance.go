// Package conformance holds every engine to the promises of grid.Filter, against package
// reference. An engine joins with one call of Gaussian, Linear or Run from its tests.
package conformance

import (
	"flag"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// Subject is a filter, and what it should do.
type Subject struct {
	Filter grid.Filter
	Exact  func(reference.Array) reference.Array
	// Tolerance is the largest error allowed, as a share of the data's range.
	Tolerance float64
	// ByteTolerance, if it is larger, holds from 8 bits to 8 bits.
	ByteTolerance float64
	Kind          Kind
	Spread        Spread
	// MostChannels, if not 0, says that the channels share their weights, and how many may.
	MostChannels int
}

// Kind says what a filter does with alpha, and under the border Ignore.
type Kind int

// The kinds.
const (
	// AsStored filters colour as it is stored, keeps alpha, and refuses Ignore.
	AsStored Kind = iota
	// Sum is linear. It keeps alpha without showing hidden colour, and refuses Ignore.
	Sum
	// Average is linear, filters alpha, and under Ignore divides by the weight inside.
	Average
	// Ordered filters premultiplied colour and alpha. Its Exact heeds Ignore.
	Ordered
	// OrderedAsStored is AsStored, but its Exact heeds Ignore.
	OrderedAsStored
	// Composite is made of several kinds. The checks of alpha and Ignore are left to its own tests.
	Composite
)

// Spread is how far a NaN travels.
type Spread int

// The spreads.
const (
	Anywhere    Spread = iota
	WithinReach        // no further than the filter's Reach
	AsExact            // to the very outputs that Exact spoils
)

// Engine draws a filter for a grid with dims axes. A cheap one is for a large grid, where
// the reference would take long.
type Engine func(t *rapid.T, dims int, cheap bool) Subject

// The same cases run every time, unless -rapid.seed says otherwise.
func init() {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true", "rapid.shrinktime": "3s"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
}

// Run checks all promises that do not depend on what the filter computes.
func Run(t *testing.T, engine Engine) {
	t.Helper()
	for _, property := range []struct {
		name  string
		check func(*rapid.T, Engine)
	}{
		{"matches the reference", matchesReference}, {"large grids", largeGrids}, {"thin grids", thinGrids}, {"Ignore", ignoresTheBorder},
		{"huge samples", hugeSamples}, {"overlap", overlap},
		{"tiles by Reach", tilesByReach}, {"NaN and Inf", notFinite}, {"CPU levels", levelsAgree}, {"images", images},
	} {
		t.Run(property.name, rapid.MakeCheck(func(t *rapid.T) {
			defer simd.Use(rapid.SampledFrom(Levels()).Draw(t, "level"))()
			property.check(t, engine)
		}))
	}
	t.Run("many workers", func(t *testing.T) { manyWorkers(t, engine) })
	for seed := range 2 {
		calls(t, rapid.Custom(func(t *rapid.T) Subject { return engine(t, 2, true) }).Example(seed))
	}
}

// Levels are the CPU levels that may be used, the best first.
func Levels() (levels []simd.Level) {
	levels = simd.Levels()
	slices.Reverse(levels)
	return levels
}

// Failer is a testing.T or a rapid.T.
type Failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Must ends the test if there is an error.
func Must(t Failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

// Near ends the test unless got is within tolerance of want. NaN equals itself.
func Near(t Failer, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d values, want %d", what, len(got), len(want))
	}
	for i, w := range want {
		if g := got[i]; g != w && !(math.Abs(g-w) <= tolerance) && (!math.IsNaN(g) || !math.IsNaN(w)) {
			t.Fatalf("%s: value %d of %d is %v, want %v ± %.3g", what, i, len(want), g, w, tolerance)
		}
	}
}

// Row filters one row of floats.
func Row(t Failer, f grid.Filter, border grid.Border, values ...float64) []float64 {
	t.Helper()
	out, err := reference.Array{Shape: []int{len(values)}, Channels: 1, Data: values, Border: border}.Through(f)
	Must(t, err)
	return out.Data
}

// Refused ends the test unless err names each of the causes.
func Refused(t Failer, err error, causes ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one about %q", causes)
	}
	for _, cause := range causes {
		if !strings.Contains(err.Error(), cause) {
			t.Fatalf("error %q does not mention %q", err, cause)
		}
	}
}

// Err is the error of a constructor.
func Err[T any](_ T, err error) error { return err }

// Slow leaves a test out of short runs, which emulators and the race detector get.
func Slow(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("too slow for a short run")
	}
}
