package imfilter_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func TestGaussian(t *testing.T) {
	conformance.Gaussian(t, imfilter.Gaussian, conformance.FrontDoor)
}

// switches finds the σ on both sides of each change of engine.
func switches(t *testing.T) (sides []float64) {
	engine := func(sigma float64) string {
		f, err := imfilter.Gaussian(sigma)
		conformance.Must(t, err)
		return strings.Fields(fmt.Sprint(f))[0]
	}
	for sigma := 0.5; sigma < 20; sigma += 1.0 / 256 {
		if engine(sigma) != engine(sigma+1.0/256) {
			sides = append(sides, sigma, sigma+1.0/256)
		}
	}
	if len(sides) == 0 {
		t.Fatal("found no change of engine")
	}
	return sides
}

func TestEightBitsAreAlmostAlwaysTheRoundedExactValue(t *testing.T) {
	for _, photo := range conformance.Photos(t) {
		for i := range photo.Data {
			photo.Data[i] = math.Round(255 * photo.Data[i])
		}
		for _, sigma := range append(switches(t), 0.4, 0.7, 1, 2, 4, 6, 10, 25) {
			f, err := imfilter.Gaussian(sigma)
			conformance.Must(t, err)
			got, want := reference.Samples[uint8](photo), reference.Samples[uint8](photo.Gaussian(sigma))
			conformance.Must(t, f.Apply(t.Context(), reference.View(photo, got), reference.View(photo, got), nil))
			conformance.Near(t, fmt.Sprint(f), reference.With(photo, got).Data, reference.With(photo, want).Data, 1)
			equal := 0
			for i := range got {
				if got[i] == want[i] {
					equal++
				}
			}
			if share := float64(equal) / float64(len(got)); share < 0.97 {
				t.Errorf("%v: only %.1f%% of the samples are exact", f, 100*share)
			}
		}
	}
}

// The edges run along both axes, since on rows alone both sides of the switch sum directly.
func TestNoJumpAtAChangeOfEngine(t *testing.T) {
	corner := reference.New(1, 90, 80)
	reference.Each(corner.Shape, func(index int, at []int) {
		if at[0] >= 45 && at[1] >= 40 {
			corner.Data[index] = 255
		}
	})
	for _, sigma := range switches(t) {
		f, want := made(imfilter.Gaussian(sigma)), corner.Gaussian(sigma).Data
		conformance.Near(t, fmt.Sprint(f), made(corner.Through(f)).Data, want, 1e-3*255)
		pix := reference.Samples[uint8](corner)
		conformance.Must(t, f.Apply(t.Context(), reference.View(corner, pix), reference.View(corner, pix), nil))
		conformance.Near(t, fmt.Sprint(f, " in bytes"), reference.With(corner, pix).Data, want, 1.499)
	}
}

func TestFlatSixteenBitsStayFlat(t *testing.T) {
	conformance.Slow(t)
	a := reference.New(64, 40, 50)
	for i := range a.Data {
		a.Data[i] = float64(math.MaxUint16 - i%64*(i%64)*13)
	}
	for sigma := 0.3; sigma < 1e6; sigma *= 1.3 {
		f, err := imfilter.Gaussian(sigma)
		conformance.Must(t, err)
		out := reference.Samples[uint16](a)
		conformance.Must(t, f.Apply(t.Context(), reference.View(a, out), reference.View(a, out), nil))
		conformance.Near(t, fmt.Sprint(f), reference.With(a, out).Data, a.Data, 0)
	}
}

func TestSharpen(t *testing.T) {
	conformance.Run(t, func(t *rapid.T, _ int, _ bool) conformance.Subject {
		r := conformance.Random(t)
		amount, sigma := 0.1+2*r.Float64(), r.Float64()*conformance.Pick(r, 2., 12)
		f, err := imfilter.Sharpen(amount, sigma)
		conformance.Must(t, err)
		return conformance.Subject{Filter: f, Tolerance: amount * 1e-3, Kind: conformance.Sum, Spread: conformance.WithinReach, Exact: func(a reference.Array) reference.Array {
			out := a.Blank()
			for i, blurred := range a.Gaussian(sigma).Data {
				out.Data[i] = a.Data[i] + amount*(a.Data[i]-blurred)
			}
			return out
		}}
	})
	conformance.Refused(t, conformance.Err(imfilter.Sharpen(-1, 1)), "amount", "-1")
	conformance.Refused(t, conformance.Err(imfilter.Sharpen(1, math.NaN())), "sigma", "NaN")
}
