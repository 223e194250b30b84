package conformance

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// untouched fills a destination before a call.
const untouched = 77

func matchesReference(t *rapid.T, engine Engine) {
	r := Random(t)
	Pick(r, compare[uint8, uint8], compare[uint8, float32], compare[uint16, uint16], compare[int16, int16],
		compare[float32, float32], compare[float32, float32], compare[int16, uint8], compare[uint8, int16], compare[uint16, float32],
		compare[float64, float64],
	)(t, r, engine, Pick(r, 1, 1, 2, 3, 4, 5), smallShape(r))
}

// largeGrids span several tiles, and repay several workers.
func largeGrids(t *rapid.T, engine Engine) {
	r := Random(t)
	if r.IntN(10) > 0 {
		return
	}
	shape := Pick(r, []int{3000, 45}, []int{41, 3300}, []int{390, 370}, []int{50, 51, 52})
	Pick(r, compare[uint8, uint8], compare[float32, float32])(t, r, engine, Pick(r, 1, 3, 4), shape)
}

// thinGrids have short axes, and enough samples to be laid out in another way.
func thinGrids(t *rapid.T, engine Engine) {
	r := Random(t)
	if r.IntN(5) > 0 {
		return
	}
	short := 1 + r.IntN(7)
	long := 34000/short + r.IntN(300)
	shape := Pick(r, []int{short * long}, []int{long, short}, []int{short, long}, []int{long / 60, 61, short}, []int{long / 2, 2, short}, []int{short, long / 3, 3})
	Pick(r, compare[uint8, uint8], compare[float32, float32], compare[uint16, float32])(t, r, engine, Pick(r, 1, 1, 2), shape)
}

// manyWorkers has enough samples for seven, and sees that they all start and all end.
func manyWorkers(t *testing.T, engine Engine) {
	const workers = 7
	a := rapid.Custom(func(t *rapid.T) reference.Array { return drawArray[uint8](t, Random(t), 1, []int{7300, 64}) }).Example(1)
	s := rapid.Custom(func(t *rapid.T) Subject { return engine(t, 2, true) }).Example(1)
	src := reference.View(a, reference.Samples[uint8](a))
	alone, together := make([]uint8, len(a.Data)), make([]uint8, len(a.Data))
	Must(t, s.Filter.Apply(t.Context(), reference.View(a, alone), src, &grid.Options{Workers: 1}))

	before, most := runtime.NumGoroutine(), 0
	opts := &grid.Options{Workers: workers, Progress: func(int, int) { most = max(most, runtime.NumGoroutine()) }}
	Must(t, s.Filter.Apply(t.Context(), reference.View(a, together), src, opts))
	if !slices.Equal(alone, together) {
		t.Errorf("%v: %d workers give other bits than one", s.Filter, workers)
	}
	if most <= before {
		t.Errorf("%v started no goroutine", s.Filter)
	}
	for tries := 0; runtime.NumGoroutine() > before; tries++ { // a finished one needs a moment to go
		time.Sleep(time.Millisecond)
		if tries > 5000 {
			t.Fatal("a goroutine is left")
		}
	}
}

// compare filters a region from type S into type D, with several numbers of workers.
func compare[S, D grid.Number](t *rapid.T, r *rand.Rand, engine Engine, channels int, shape []int) {
	a := drawArray[S](t, r, channels, shape)
	s, part := drawSubject(t, engine, a), randomRegion(r, shape)
	t.Logf("into %T, region %v", D(0), part)
	src, before := reference.Samples[S](a), slices.Repeat([]D{untouched}, len(a.Data))
	if s.MostChannels > 0 && channels > s.MostChannels {
		Refused(t, s.Filter.Apply(context.Background(), reference.View(a, before), reference.View(a, src), nil), fmt.Sprint(channels, " channels"))
		return
	}
	results := make([][]D, 3)
	for i, workers := range []int{1, 2, 7} {
		results[i] = slices.Clone(before)
		opts := &grid.Options{Border: a.Border, Fill: a.Fill, Workers: workers}
		Must(t, s.Filter.Apply(context.Background(), part.of(t, reference.View(a, results[i])), reference.View(a, src), opts))
		if !slices.Equal(results[i], results[0]) {
			t.Fatalf("%d workers give other bits than one", workers)
		}
	}
	Near(t, "the source", reference.With(a, src).Data, a.Data, 0)

	got, want := reference.With(a, results[0]), s.Exact(a)
	black, white, _ := reference.Limits[S]()
	tolerance := s.Tolerance * (white - black)
	if low, high, rounds := reference.Limits[D](); rounds {
		if white == math.MaxUint8 && high == math.MaxUint8 {
			tolerance = max(tolerance, s.ByteTolerance*white)
		}
		tolerance += 0.5
		want.Data = slices.Clone(want.Data)
		for i, v := range want.Data {
			want.Data[i] = min(max(v, low), high)
		}
	}
	Near(t, "in the region", part.over(got, want).Data, want.Data, tolerance)
	Near(t, "outside the region", part.over(reference.With(a, before), got).Data, reference.With(a, before).Data, 0)
}

// overlap filters in place, or into the same memory a few samples on.
func overlap(t *rapid.T, engine Engine) {
	r := Random(t)
	shape := smallShape(r)
	if r.IntN(8) == 0 {
		shape = []int{1300, 60}
	}
	a := drawArray[uint8](t, r, Pick(r, 1, 3), shape)
	s, part, shift := drawSubject(t, engine, a), randomRegion(r, shape), Pick(r, 0, 0, 0, 1, -5)
	t.Logf("region %v, shift %d", part, shift)

	n, memory := len(a.Data), make([]uint8, len(a.Data)+10)
	copy(memory[5:], reference.Samples[uint8](a))
	want, original := slices.Clone(memory), slices.Clone(memory)
	for _, call := range [][2][]uint8{{want, original}, {memory, memory}} {
		dst, src := reference.View(a, call[0][5+shift:][:n]), reference.View(a, call[1][5:][:n])
		Must(t, s.Filter.Apply(context.Background(), part.of(t, dst), src, a.Options()))
	}
	if !slices.Equal(memory, want) {
		t.Fatalf("the result differs from that on a copy")
	}
}

// tilesByReach gives the filter only a tile and its halo.
func tilesByReach(t *rapid.T, engine Engine) {
	r := Random(t)
	shape := Pick(r, []int{900}, []int{300, 20}, []int{20, 300}, []int{50, 6, 20})
	tileByReach[float32](t, r, engine, drawArray[float32](t, r, 1, shape), 1)
}

// tileByReach takes the subject's Tolerance as a share of scale.
func tileByReach[T simd.Float](t *rapid.T, r *rand.Rand, engine Engine, a reference.Array, scale float64) {
	shape := a.Shape
	if a.Border == grid.Wrap { // a halo would come from the far side
		a.Border = grid.Mirror
	}
	s, tile := drawSubject(t, engine, a), randomRegion(r, shape)
	halo := region{slices.Clone(tile.low), slices.Clone(tile.high)}
	for axis, reach := range s.Filter.Reach(len(shape)) {
		halo.low[axis], halo.high[axis] = max(tile.low[axis]-reach, 0), min(tile.high[axis]+reach, shape[axis])
	}
	out := make([]T, len(a.Data))
	src := halo.of(t, reference.View(a, reference.Samples[T](a)))
	Must(t, s.Filter.Apply(context.Background(), tile.of(t, reference.View(a, out)), src, a.Options()))
	want := s.Exact(a)
	Near(t, "the tile", tile.over(reference.With(a, out), want).Data, want.Data, s.Tolerance*scale)
}

func notFinite(t *rapid.T, engine Engine) {
	r := Random(t)
	a := drawArray[float32](t, r, 3, Pick(r, smallShape(r), smallShape(r), []int{150, 43}))
	s := drawSubject(t, engine, a)
	if s.Spread != Anywhere && r.IntN(2) == 0 { // a single channel would leave Anywhere nothing to spare
		a = drawArray[float32](t, r, 1, a.Shape)
	}
	want, where := s.Exact(a), randomPoint(r, a.Shape)
	want.Data = slices.Clone(want.Data)
	mark := a.Blank()
	mark.Fill = 0
	reference.Each(a.Shape, func(index int, at []int) {
		if slices.Equal(at, where) {
			a.Data[index*a.Channels], mark.Data[index*a.Channels] = Pick(r, math.NaN(), math.Inf(1), math.Inf(-1)), 1
		}
	})
	got, err := a.Through(s.Filter)
	Must(t, err)
	unspoilt, folded := want.Data, false
	if s.Spread == AsExact {
		want = s.Exact(a)
	}
	for axis, reach := range s.Filter.Reach(len(a.Shape)) {
		folded = folded || reach > a.Shape[axis]
		reach = min(reach, a.Shape[axis])
		mark = mark.Along(axis, slices.Repeat([]float64{1}, 2*reach+1), reach)
	}
	finite := func(v float64) bool { return v-v == 0 }
	for i, v := range got.Data {
		switch {
		case s.Spread == Anywhere && i%a.Channels == 0,
			s.Spread == WithinReach && mark.Data[i] > 0,
			s.Spread == WithinReach && s.MostChannels > 0 && mark.Data[i-i%a.Channels] > 0,
			s.Spread == AsExact && !finite(v) && !finite(want.Data[i]):
			got.Data[i] = want.Data[i]
		case folded && finite(v) && !finite(want.Data[i]):
			// In a kernel wider than the data, weights that meet on the sample may cancel.
			want.Data[i] = unspoilt[i]
		}
	}
	Near(t, fmt.Sprint("spoilt at ", where), got.Data, want.Data, s.Tolerance)
}

func ignoresTheBorder(t *rapid.T, engine Engine) {
	r := Random(t)
	a := drawArray[float32](t, r, Pick(r, 1, 3), smallShape(r))
	a.Border = grid.Ignore
	s := drawSubject(t, engine, a)
	got, err := a.Through(s.Filter)
	switch s.Kind {
	case AsStored, Sum:
		Refused(t, err, "Ignore")
		Near(t, "a refused call's dst", got.Data, a.Blank().Data, 0)
	case Ordered, OrderedAsStored:
		Must(t, err)
		Near(t, "the samples inside", got.Data, s.Exact(a).Data, s.Tolerance)
	case Average:
		Must(t, err)
		a.Border, a.Fill = grid.Constant, 0
		ones := a
		ones.Data = slices.Repeat([]float64{1}, len(a.Data))
		for i, weight := range s.Exact(ones).Data {
			got.Data[i] *= weight
		}
		Near(t, "the result times the weight inside", got.Data, s.Exact(a).Data, 2*s.Tolerance)
	case Composite:
	}
}

// hugeSamples has no-data values, which sums of neighbours would take beyond float32.
func hugeSamples(t *rapid.T, engine Engine) {
	r := Random(t)
	a := drawArray[float32](t, r, Pick(r, 1, 3), smallShape(r))
	s := drawSubject(t, engine, a)
	if s.Kind != Average || s.gain(a) > 1+1e-9 {
		return
	}
	value := float64(Pick[float32](r, -3.4e38, -math.MaxFloat32, math.MaxFloat32))
	a.Data, a.Fill = slices.Repeat([]float64{value}, len(a.Data)), value
	got, err := a.Through(s.Filter)
	Must(t, err)
	Near(t, "flat no-data", got.Data, s.Exact(a).Data, 1e-4*math.MaxFloat32)
}

func levelsAgree(t *rapid.T, engine Engine) {
	r := Random(t)
	a := drawArray[uint8](t, r, Pick(r, 1, 3, 4), smallShape(r))
	s, src := drawSubject(t, engine, a), reference.View(a, reference.Samples[uint8](a))
	run := func() []float64 {
		out := make([]uint8, len(a.Data))
		Must(t, s.Filter.Apply(context.Background(), reference.View(a, out), src, a.Options()))
		return reference.With(a, out).Data
	}
	got := run()
	defer simd.Use(simd.Go)()
	Near(t, "against portable Go", got, run(), 1)
}
