package imfilter_test

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// Package runsum has Box go through the conformance suite, with small windows and huge ones.

func TestBoxEqualsSciPy(t *testing.T) {
	a := scipyInput
	a.Border = grid.Reflect
	want := []float64{6, 4, 4.25, 5.25, 4.75, 5.5, 5, 4.125, 4.25, 4.375, 4.5, 4.5, 4.5, 4.25, 4, 3.5, 4, 4.75, 4.25, 3.75}
	conformance.Near(t, "uniform_filter of (2, 4)", made(a.Through(made(imfilter.Box(2, 4)))).Data, want, 0)
}

func TestBoxLeavesNoTrace(t *testing.T) {
	three, nan := made(imfilter.Box(3)), math.NaN()
	conformance.Near(t, "a NaN", conformance.Row(t, three, grid.Clamp, 1, 1, nan, 1, 1, 1, 1), []float64{1, nan, nan, nan, 1, 1, 1}, 0)
	conformance.Near(t, "a star", conformance.Row(t, three, grid.Clamp, 1e8, 1, 1, 1, 1, 1)[2:], []float64{1, 1, 1, 1}, 0)

	// On a dark sky each output must be right relative to itself, be that zero.
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		shape := conformance.Pick(r, []int{3000}, []int{60, 70}, []int{500, 40}, []int{20, 20, 40})
		a, widths := reference.New(1, shape...), make([]int, len(shape))
		a.Border = grid.Border(r.IntN(5))
		for axis, length := range shape {
			widths[axis] = 1 + r.IntN(min(length/2, 400))
		}
		for range 6 {
			a.Data[r.IntN(len(a.Data))] = float64(conformance.Pick[float32](r, 1e-9, 0.3, 3e8, 1e30))
		}
		got := made(a.Through(made(imfilter.Box(widths...))))
		for i, want := range a.Box(widths...).Data {
			if !(math.Abs(got.Data[i]-want) <= 1e-6*want) {
				t.Fatalf("box %v on %v: sample %d is %v, want %v", widths, shape, i, got.Data[i], want)
			}
		}
	})
}

func roundedToEven(a reference.Array) []float64 {
	rounded := make([]float64, len(a.Data))
	for i, v := range a.Data {
		rounded[i] = math.RoundToEven(v)
	}
	return rounded
}

func TestBoxRoundsBytesCorrectly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		defer simd.Use(rapid.SampledFrom(conformance.Levels()).Draw(t, "level"))()
		r := conformance.Random(t)
		shape := conformance.Pick(r, []int{12, 3100}, []int{120, 140}, []int{1100, 40}, []int{5, 40}, []int{300}, []int{9000, 4}, []int{11, 12, 40})
		a, widths := terrain[uint8](r, conformance.Pick(r, 1, 3, 4), shape...), make([]int, len(shape))
		a.Border = min(a.Border, grid.Constant)
		for axis := range widths {
			widths[axis] = 1 + r.IntN(conformance.Pick(r, 4, 12, 40, []int{3000, 250, 40}[len(shape)-1]))
		}
		got := inOwnType[uint8](t, a, made(imfilter.Box(widths...)))
		conformance.Near(t, fmt.Sprint(widths, " on ", shape, " under ", a.Border), got, roundedToEven(a.Box(widths...)), 0)
	})
}

// A checkerboard's mean under an odd window is so close to a tie that floats cannot tell.
func TestBoxSumsOpaqueImagesInIntegers(t *testing.T) {
	const width, side = 1001, 128
	bounds := image.Rect(0, 0, side, side)
	rgba, nrgba := image.NewRGBA(bounds), image.NewNRGBA(bounds)
	for img, pix := range map[image.Image][]uint8{rgba: rgba.Pix, nrgba: nrgba.Pix} {
		for i := range side * side {
			level := uint8(254 + (i/side+i)%2)
			copy(pix[4*i:], []uint8{level, level, level, 255})
		}
		board := slices.Clone(pix)
		f := made(imfilter.Box(width))
		conformance.Must(t, f.Apply(t.Context(), grid.FromImage(img), grid.FromImage(img), &grid.Options{Border: grid.Wrap}))
		if !slices.Equal(pix, board) {
			t.Errorf("%T: the level of the centre, which the window has once more, does not win", img)
		}
	}
}

func TestTheWidestBox(t *testing.T) {
	const widest = 1 << 20
	r := rand.New(rand.NewPCG(1, 2))
	for border := range grid.Constant + 1 {
		a := terrain[float32](r, 2, 3, 4)
		a.Border, a.Fill = border, 0.25
		got := made(a.Through(made(imfilter.Box(widest, widest-1))))
		conformance.Near(t, border.String(), got.Data, a.Box(widest, widest-1).Data, 1e-6)
	}
	noData := reference.New(1, 40, 40)
	noData.Data = slices.Repeat([]float64{-math.MaxFloat32}, len(noData.Data))
	conformance.Near(t, "no data", made(noData.Through(made(imfilter.Box(widest)))).Data, noData.Data, 1e-6*math.MaxFloat32)
}

func TestBoxRefuses(t *testing.T) {
	conformance.Refused(t, conformance.Err(imfilter.Box()), "imfilter", "0 values")
	conformance.Refused(t, conformance.Err(imfilter.Box(3, 0)), "width is 0")
	conformance.Refused(t, conformance.Err(imfilter.Box(1<<20+1)), "width is 1048577")
	conformance.Refused(t, conformance.Err(scipyInput.Through(made(imfilter.Box(3, 3, 3)))), "3 axes")
}

func TestASoftPixelChangesNoMeanBeyondItsWindow(t *testing.T) {
	random, bounds := rand.New(rand.NewPCG(1, 2)), image.Rect(0, 0, 300, 40)
	opaque, soft := image.NewRGBA(bounds), image.NewNRGBA(bounds)
	for i := range opaque.Pix {
		opaque.Pix[i] = byte(random.IntN(256))
		if i%4 == 3 {
			opaque.Pix[i] = 255
		}
	}
	copy(soft.Pix, opaque.Pix)
	soft.Pix[3] = 100
	for _, widths := range [][]int{{2, 2}, {2, 3}, {3, 3}, {31, 129}} {
		want, got, box := image.NewRGBA(bounds), image.NewNRGBA(bounds), made(imfilter.Box(widths...))
		conformance.Must(t, imfilter.Draw(want, opaque, box, nil))
		conformance.Must(t, imfilter.Draw(got, soft, box, nil))
		if below := 20 * got.Stride; !slices.Equal(got.Pix[below:], want.Pix[below:]) {
			t.Errorf("a box of %v differs far from the soft pixel", widths)
		}
	}
}
