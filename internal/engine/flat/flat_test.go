package flat

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

func noisyBytes(shape ...int) reference.Array {
	a, r := reference.New(1, shape...), rand.New(rand.NewPCG(1, 2))
	for i := range a.Data {
		a.Data[i] = float64(r.IntN(256))
	}
	return a
}

// fromBytes filters a as bytes, into samples of type T.
func fromBytes[T grid.Number](t *testing.T, spec sweep.Spec, a reference.Array) []float64 {
	t.Helper()
	out := make([]T, len(a.Data))
	conformance.Must(t, sweep.New(spec).Apply(t.Context(), reference.View(a, out), reference.View(a, reference.Samples[uint8](a)), a.Options()))
	return reference.With(a, out).Data
}

func erosion(t *testing.T, k *kernel.Kernel) *Extreme {
	t.Helper()
	e, err := Erosion(k)
	conformance.Must(t, err)
	return e
}

func TestATallSupportIsCombinedInParts(t *testing.T) {
	weights := make([]float64, 100*3)
	for _, i := range []int{0, 31, 110, 152, 225, 299} {
		weights[i] = 1
	}
	k, a := conformance.Kernel(t, weights, 100, 3), noisyBytes(130, 40)
	e, parts := erosion(t, k), 0
	for _, l := range e.shape.program.layers {
		if l.isPart {
			parts++
		}
	}
	if parts < 3 {
		t.Errorf("the output has %d parts, want at least 3", parts)
	}
	conformance.Near(t, "the erosion", fromBytes[uint8](t, e.Spec("erosion"), a), a.Erode(k, reference.Flat).Data, 0)
}

func TestAFillThatBytesCannotHoldIsNotRounded(t *testing.T) {
	a, k := noisyBytes(9, 40), conformance.Kernel(t, []float64{1, 1, 1, 1}, 2, 2)
	a.Border = grid.Constant
	for _, a.Fill = range []float64{100, 100.25, 0.5, -3} {
		got := fromBytes[float32](t, erosion(t, k).Spec("erosion"), a)
		conformance.Near(t, fmt.Sprint("fill ", a.Fill), got, a.Erode(k, reference.Flat).Data, 0)
	}
}

func TestALongRowOfBytesIsNotStacked(t *testing.T) {
	a, k := noisyBytes(5000), conformance.Kernel(t, []float64{1, 1, 1, 1, 1}, 5)
	a.Border, a.Fill = grid.Constant, 3
	e := erosion(t, k)
	for name, c := range map[string]struct {
		compile sweep.Compiled
		want    reference.Array
	}{
		"erosion": {func(src sweep.Source) sweep.Pass { return extremePass(e.shape, simd.Min, src, false) }, a.Erode(k, reference.Flat)},
		"mean":    {func(src sweep.Source) sweep.Pass { return meanOfIntegers(nil, e.shape.lines[geom.X], src) }, a.Box(5)},
	} {
		length := 0
		spec := sweep.Spec{Plan: func(in sweep.Signal) sweep.Signal {
			pass := c.compile(in.Source)
			run := pass.Run
			pass.Reach[geom.X], pass.Run = 2, func(tile *sweep.Tile) {
				length = tile.Across.Length
				run(tile)
			}
			return in.Then(geom.Natural, pass)
		}}
		conformance.Near(t, name, fromBytes[uint8](t, spec, a), c.want.Data, 0.5)
		if length != len(a.Data) {
			t.Errorf("%s: the pass saw rows of %d pixels, want %d", name, length, len(a.Data))
		}
	}
}

// The first window has no sample inside. A stage before the erosion has made floats of the bytes.
func TestAnEmptyWindowIsWhiteInFloatsToo(t *testing.T) {
	a, k := noisyBytes(40), conformance.Kernel(t, []float64{1, 0, 0}, 3)
	a.Border = grid.Ignore
	erode := erosion(t, k).Spec("erosion").Plan
	spec := sweep.Spec{Plan: func(in sweep.Signal) sweep.Signal {
		return erode(sweep.Map(in, func([]float32, [][]float32, int) {}))
	}}
	conformance.Near(t, "the erosion", fromBytes[float32](t, spec, a), append([]float64{255}, a.Data[:39]...), 0)
}

// Integers are summed and then divided, and so must the Fill be for a pass that follows.
func TestTheMeanOfIntegersKeepsTheFill(t *testing.T) {
	a := noisyBytes(9, 40)
	a.Border, a.Fill = grid.Constant, 100
	mean, err := Box("box", []int{3})
	conformance.Must(t, err)
	twice := sweep.Spec{Plan: func(in sweep.Signal) sweep.Signal { return mean.Plan(mean.Plan(in)) }}
	conformance.Near(t, "two means", fromBytes[float32](t, twice, a), a.Box(3).Box(3).Data, 1e-3)
}

func TestWideSumsOfIntegersTakePrefixesWhereThePixelSuitsThem(t *testing.T) {
	for channels, want := range map[int]bool{1: true, 3: true, 4: true, 5: false} {
		a := reference.New(channels, 9, 300)
		samples, means := make([]uint16, len(a.Data)), make([]uint16, len(a.Data))
		for i := range samples {
			samples[i] = uint16(i * 40503)
			a.Data[i] = float64(samples[i])
		}
		took, window := false, newLine(geom.Span{Lo: -30, Hi: 31})
		plan := func(in sweep.Signal) sweep.Signal {
			pass := meanOfIntegers(nil, window, in.Source)
			run := pass.Run
			pass.Reach[geom.X] = window.Reach()
			pass.Run = func(t *sweep.Tile) {
				sums := intSums{down: axisWindow{Span: geom.Span{Hi: 1}}, across: *window, in: pass.In, parts: simd.IntParts}
				_, took = sums.newTile(t).row.(*prefixes)
				run(t)
			}
			return in.Then(geom.Natural, pass)
		}
		src, err := grid.Interleaved(samples, channels, 9, 300)
		conformance.Must(t, err)
		dst, err := grid.Interleaved(means, channels, 9, 300)
		conformance.Must(t, err)
		conformance.Must(t, sweep.New(sweep.Spec{Plan: plan}).Apply(t.Context(), dst, src, &grid.Options{Workers: 1}))
		for i, got := range means {
			row, x, sum := i/channels/300, i/channels%300, 0.0
			for offset := -30; offset <= 30; offset++ {
				sum += a.Data[(row*300+min(max(x+offset, 0), 299))*channels+i%channels]
			}
			if float64(got) != math.Round(sum/61) || took != want {
				t.Fatalf("%d channels: sample %d is %d, want %v; by prefixes: %v", channels, i, got, sum/61, took)
			}
		}
	}
}

func TestMeansInFloat64AreThoseInFloat32(t *testing.T) {
	box, err := Box("box", []int{5})
	conformance.Must(t, err)
	for _, width := range []int{63, 64, 201} { // the first is too short to be stored as it is summed
		a := noisyBytes(70, width)
		singles, doubles := make([]float32, len(a.Data)), make([]float64, len(a.Data))
		conformance.Must(t, sweep.New(box).Apply(t.Context(), reference.View(a, singles), reference.View(a, a.Data), nil))
		conformance.Must(t, sweep.New(box).Apply(t.Context(), reference.View(a, doubles), reference.View(a, a.Data), nil))
		conformance.Near(t, "the means", doubles, reference.With(a, singles).Data, 0)
	}
}
