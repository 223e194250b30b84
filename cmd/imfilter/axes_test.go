package main

import (
	"bytes"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/imfilter/imfilter/internal/recipe"
)

// wantNumbers runs a command line that writes float64 to out.npy.
func wantNumbers(t *testing.T, line string, tolerance float64, want ...float64) {
	t.Helper()
	succeed(t, line+" out.npy")
	got := samplesIn[float64](t, "out.npy")
	if !floats.EqualFunc(got, want, func(a, b float64) bool { return scalar.Same(a, b) || scalar.EqualWithinAbs(a, b, tolerance) }) {
		t.Errorf("%s: %v, want %v", line, got, want)
	}
}

// wantRefusal runs a command line that must not write never.npy.
func wantRefusal(t *testing.T, line string, wantCode int, cause string) {
	t.Helper()
	code, _, stderr := call(line + " never.npy")
	if _, err := os.Stat("never.npy"); code != wantCode || !strings.Contains(stderr, cause) || err == nil {
		t.Errorf("%s: exit %d, %s", line, code, stderr)
	}
}

func TestSizeAndSigmaMeanTheOnlyAxis(t *testing.T) {
	t.Chdir(t.TempDir())
	saveArrayOf(t, "line.npy", []float64{5, 5, 9, 5, 5}, 5)
	saveArrayOf(t, "row.npy", []float64{5, 5, 9, 5, 5}, 1, 5)
	saveArrayOf(t, "pairs.npy", []float64{5, 1, 9, 1, 5, 1}, 3, 2)
	wantNumbers(t, "median -size 3 -border constant line.npy", 0, 5, 5, 5, 5, 5)
	wantNumbers(t, "erode -border constant line.npy", 0, 0, 5, 5, 5, 0)
	wantNumbers(t, "median -border constant -last-axis channels pairs.npy", 0, 5, 1, 5, 1, 5, 1)
	wantNumbers(t, "median -size 3 -border constant row.npy", 0, 0, 0, 0, 0, 0)
	wantNumbers(t, "median -kernel box:3 -border constant line.npy", 0, 0, 0, 0, 0, 0)
	wantNumbers(t, "dilate -region 0,0,2,1 line.npy", 0, 5, 9, 9, 5, 5)

	// The plain sum over exp(−x²/2), with zeros beyond the ends. Over a page it would be 0.4 times that.
	blurred := []float64{3.713312, 5.674416, 6.550097, 5.674416, 3.713312}
	wantNumbers(t, "blur -sigma 1 -border constant -precise line.npy", 1e-5, blurred...)
	for _, engine := range recipe.Engines() {
		wantNumbers(t, "blur -sigma 1 -border constant line.npy -engine "+engine, 0.6, blurred...)
	}
	wantNumbers(t, "sharpen -border constant line.npy", 1e-2, 6.286688, 4.325584, 11.449903, 4.325584, 6.286688)
}

func TestAKernelMayBeAnArray(t *testing.T) {
	inFolder(t)
	saveArrayOf(t, "shift.npy", []float32{0, 0, 0.5}, 1, 3)
	saveArrayOf(t, "row.npy", []float64{0, 0, 0.5}, 3)
	for _, name := range []string{"shift.txt", "shift.npy", "row.npy"} {
		succeed(t, "convolve in.png out.png -kernel "+name)
		if got := pixelsOf(t, "out.png"); !bytes.Equal(got, []byte{0, 0, 0, 45, 0, 0}) {
			t.Errorf("%s: %v", name, got)
		}
	}
	if got := succeed(t, "info row.npy"); !strings.Contains(got, "a row of 3, sum 0.5") {
		t.Error(got)
	}

	// Its last axis is x, though in a .npy to be filtered that length would mean colour.
	saveArrayOf(t, "deeper.npy", []int16{0, 0, 0, 0, 0, 0, 0, -1, 0}, 3, 1, 3)
	saveArrayOf(t, "stack.npy", []float64{1, 2, 3, 4, 5, 6}, 3, 1, 2)
	wantNumbers(t, "convolve -kernel deeper.npy -border constant stack.npy", 0, 0, 0, -1, -2, -3, -4)
	wantNumbers(t, "dilate -kernel ball:1 stack.npy", 0, 3, 4, 5, 6, 6, 6)
	wantNumbers(t, "dilate -kernel ball:0,1,1 stack.npy", 0, 2, 2, 4, 4, 6, 6)

	saveArrayOf(t, "four.npy", []uint8{1}, 1, 1, 1, 1)
	saveArrayOf(t, "nan.npy", []float64{math.NaN()}, 1)
	write(t, "cut.npy", contentOf(t, "deeper.npy")[:130])
	wantRefusal(t, "convolve -kernel four.npy stack.npy", 1, "4 axes")
	wantRefusal(t, "median -kernel four.npy stack.npy", 1, "4 axes")
	wantRefusal(t, "convolve -kernel nan.npy stack.npy", 1, "nan.npy: kernel: weight 0 is NaN")
	wantRefusal(t, "convolve -kernel cut.npy stack.npy", 1, "cut.npy")
	wantRefusal(t, "median -kernel ball:1 in.png", 1, "three axes")
	wantRefusal(t, "median -kernel ball:1 shift.npy", 1, "no z axis")
	wantRefusal(t, "median -kernel ball:-1 stack.npy", 2, "radius")
}

func TestAMaskMayBeAnArray(t *testing.T) {
	inFolder(t)
	saveArrayOf(t, "line.npy", []float64{0, 0, 10, 0}, 4)
	saveArrayOf(t, "fractions.npy", []float64{1, 0.3, 1, 0}, 4)
	saveArrayOf(t, "truth.npy", []uint8{0, 1, 0, 0}, 1, 4)
	saveArrayOf(t, "narrow.npy", []uint8{0, 51, 0, 255}, 4)
	saveArrayOf(t, "wide.npy", []uint16{0, 13107, 0, 65535}, 4)
	wantNumbers(t, "dilate -precise -mask fractions.npy line.npy", 1e-12, 0, 3, 10, 0)
	wantNumbers(t, "dilate -mask truth.npy line.npy", 0, 0, 10, 10, 0)
	wantNumbers(t, "dilate -mask narrow.npy line.npy", 1e-5, 0, 2, 10, 10)
	wantNumbers(t, "dilate -mask wide.npy -region 0,0,3,1 line.npy", 1e-5, 0, 2, 10, 0)

	saveArrayOf(t, "left.npy", []float32{1, 1, 1, 0, 0, 0}, 1, 6)
	succeed(t, "dilate -mask - in.png out.png", contentOf(t, "left.npy")...)
	if got := pixelsOf(t, "out.png"); !slices.Equal(got, []byte{0, 90, 90, 0, 0, 90}) {
		t.Errorf("a picture: %v", got)
	}

	saveArrayOf(t, "stack.npy", []float64{1, 2, 30, 40}, 2, 1, 2)
	saveArrayOf(t, "volume.npy", []uint8{1, 0, 0, 1}, 2, 1, 2)
	saveArrayOf(t, "page.npy", []uint8{1, 0}, 1, 2)
	wantNumbers(t, "dilate -size-z 3 -mask volume.npy stack.npy", 0, 40, 2, 30, 40)
	wantNumbers(t, "erode -size-z 3 -mask page.npy stack.npy", 0, 1, 2, 1, 40)
	// So wide a blur gives each page's mean.
	wantNumbers(t, "blur -sigma 9 -border wrap -mask volume.npy stack.npy", 0.01, 1.5, 2, 30, 35)

	wantRefusal(t, "blur -mask stack.npy line.npy", 1, "stack.npy: a sample is 2, want 0 to 1")
	wantRefusal(t, "blur -mask page.npy line.npy", 1, "the mask is 2×1, but the picture 4×1")
	saveArrayOf(t, "thin.npy", []uint8{1, 0}, 1, 1, 2)
	wantRefusal(t, "blur -mask thin.npy stack.npy", 1, "shape [1 1 2], but the volume [2 1 2]")
	saveArrayOf(t, "four.npy", []uint8{1}, 1, 1, 1, 1)
	wantRefusal(t, "blur -mask four.npy stack.npy", 1, "4 axes")
}
