package reshuffle_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
)

func TestSingleInput(t *testing.T) {
	conformance.Linear(t, func(k *kernel.Kernel) (*reshuffle.Filter, error) { return reshuffle.New(k, reshuffle.SingleInput) })
}

func TestSingleOutput(t *testing.T) {
	conformance.Linear(t, func(k *kernel.Kernel) (*reshuffle.Filter, error) { return reshuffle.New(k, reshuffle.SingleOutput) })
}

func TestOneMultiplicationForEachUniqueWeight(t *testing.T) {
	k, err := kernel.Gaussian(3.5, 21, 21)
	conformance.Must(t, err)
	k, err = k.Quantize(5)
	conformance.Must(t, err)
	for access, mostAdditions := range map[reshuffle.Access]float64{reshuffle.SingleInput: 220, reshuffle.SingleOutput: 118} {
		f, err := reshuffle.New(k, access)
		conformance.Must(t, err)
		if cost := f.Cost(2); cost.Multiplications != 5 || cost.Additions > mostAdditions {
			t.Errorf("%v, want 5 multiplications and at most %v additions", f, mostAdditions)
		}
	}
}

func TestStream(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := conformance.Random(t)
		k := conformance.DrawKernel(t, r, 2, false)
		a := reference.New(1+r.IntN(3), 1+r.IntN(40), 1+r.IntN(70))
		a.Border, a.Fill = conformance.Pick(r, grid.Clamp, grid.Reflect, grid.Mirror, grid.Constant), 0.5
		for i := range a.Data {
			a.Data[i] = float64(r.Float32())
		}
		var got []float32
		s, err := reshuffle.NewStream(k, a.Shape[1], a.Channels, a.Options(), func(row []float32) error {
			got = append(got, row...)
			return nil
		})
		conformance.Must(t, err)
		n, delay := a.Shape[1]*a.Channels, 0
		if len(k.Shape()) == 2 {
			delay = k.Shape()[0] - 1
		}
		for y, row := range slices.Collect(slices.Chunk(reference.Samples[float32](a), n)) {
			conformance.Must(t, s.Push(row))
			if len(got)/n <= y-delay {
				t.Fatalf("only %d rows are out after row %d", len(got)/n, y)
			}
		}
		conformance.Must(t, s.Close())
		want := conformance.Correlating(nil, k)
		conformance.Near(t, "the rows", reference.With(a, got).Data, want.Exact(a).Data, want.Tolerance)
	})
}

func TestBadArguments(t *testing.T) {
	k, ignore := conformance.Kernel(t, []float64{1, 2}, 2), func([]float32) error { return nil }
	conformance.Refused(t, conformance.Err(reshuffle.New(k, 2)), "access", "2")
	conformance.Refused(t, conformance.Err(reshuffle.Dilate(k, 3)), "element", "3")
	conformance.Refused(t, conformance.Err(reshuffle.Dilate(nil, reshuffle.Flat)), "nil")
	conformance.Refused(t, conformance.Err(reshuffle.Erode(conformance.Kernel(t, []float64{0}, 1), reshuffle.Flat)), "empty")
	conformance.Refused(t, conformance.Err(reshuffle.NewStream(k, 0, 1, nil, ignore)), "width is 0")
	conformance.Refused(t, conformance.Err(reshuffle.NewStream(k, math.MaxInt, 2, nil, ignore)), "memory")
	conformance.Refused(t, conformance.Err(reshuffle.NewStream(k, 1, 1, nil, nil)), "emit")
	conformance.Refused(t, conformance.Err(reshuffle.NewStream(k, 1, 1, &grid.Options{Border: grid.Wrap}, ignore)), "Wrap")
	conformance.Refused(t, conformance.Err(reshuffle.NewStream(conformance.Kernel(t, []float64{1}, 1, 1, 1), 1, 1, nil, ignore)), "3 axes")

	s, err := reshuffle.NewStream(k, 2, 1, nil, func([]float32) error { return errors.New("disk full") })
	conformance.Must(t, err)
	conformance.Refused(t, s.Push(make([]float32, 3)), "3 samples", "2")
	conformance.Refused(t, s.Push(make([]float32, 2)), "disk full")
	conformance.Refused(t, s.Close(), "disk full")
	s, err = reshuffle.NewStream(k, 2, 1, nil, ignore)
	conformance.Must(t, errors.Join(err, s.Close()))
	conformance.Refused(t, s.Push(make([]float32, 2)), "closed")
}
