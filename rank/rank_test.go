package rank

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"image/draw"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

var methodNames = []string{fastest: "fastest", networks: "networks", histograms: "histograms", pivoting: "pivoting", sliding: "sliding"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func box(shape ...int) *kernel.Kernel { return must(kernel.Box(shape...)) }

func preferring(m method, k *kernel.Kernel, rank int) *engine {
	s := must(supportOf(k))
	e := newEngine(s, scaledRank(rank, s.count))
	e.preferred = m
	return e
}

func countOf(k *kernel.Kernel) int {
	return len(slices.DeleteFunc(k.Weights(), func(w float64) bool { return w == 0 }))
}

// nanLast orders as the documentation says.
func nanLast(a, b float64) int { return cmp.Compare(-b, -a) }

// exact sorts every window.
func exact(k *kernel.Kernel, rank int) func(reference.Array) reference.Array {
	const outside = 1e300
	weights, count := k.Weights(), countOf(k)
	return func(a reference.Array) reference.Array {
		marked := a
		if a.Border == grid.Ignore {
			marked.Fill = outside
		}
		var samples []float64
		out := marked.Windows(k.Shape(), k.Anchor(), func(window []float64) float64 {
			samples = samples[:0]
			for i, v := range window {
				if weights[i] != 0 && v != outside {
					samples = append(samples, v)
				}
			}
			if len(samples) == 0 {
				return outside
			}
			slices.SortFunc(samples, nanLast)
			return samples[int((float64(rank)+0.5)*float64(len(samples))/float64(count))]
		})
		for i, v := range out.Data {
			if v == outside {
				out.Data[i] = a.Data[i]
			}
		}
		out.Fill = a.Fill
		return out
	}
}

func randomKernel(r *rand.Rand, dims, longest int, isBox bool) *kernel.Kernel {
	shape := make([]int, 1+r.IntN(dims))
	anchor, cells := make([]int, len(shape)), 1
	for _, axis := range r.Perm(len(shape)) {
		shape[axis] = 1 + r.IntN(min(longest, max(longest*longest/cells/2, 2)))
		anchor[axis] = conformance.Pick(r, shape[axis]/2, r.IntN(shape[axis]))
		cells *= shape[axis]
	}
	weights, density := make([]float64, cells), conformance.Pick(r, 0.2, 0.8, 1)
	for i := range weights {
		if isBox || r.Float64() < density {
			weights[i] = conformance.Pick(r, 1, -2, 1e-40)
		}
	}
	weights[r.IntN(cells)] = 1
	return must(must(kernel.New(weights, shape...)).WithAnchor(anchor...))
}

// randomOutline has centred runs of any lengths, and mirrors its upper half.
func randomOutline(r *rand.Rand, dims, longest int) *kernel.Kernel {
	height, width := 1+r.IntN(longest), 1+r.IntN(longest)
	if dims == 1 {
		return must(box(width).WithAnchor(r.IntN(width)))
	}
	margins := make([]int, height)
	for y := range (height - 1) / 2 {
		margins[y] = r.IntN(width/2 + 2)
		margins[height-1-y] = margins[y]
	}
	weights := make([]float64, height*width)
	for i := range weights {
		if min(i%width, width-1-i%width) >= margins[i/width] {
			weights[i] = 1
		}
	}
	return must(must(kernel.New(weights, height, width)).WithAnchor(r.IntN(height), r.IntN(width)))
}

func TestConformance(t *testing.T) {
	// Two methods that share most of their loading and storing share a run.
	for name, methods := range map[string][]method{
		"fastest": {fastest}, "networks": {networks}, "histograms and pivoting": {histograms, pivoting}, "sliding": {sliding},
	} {
		t.Run(name, func(t *testing.T) {
			conformance.Run(t, func(t *rapid.T, dims int, cheap bool) conformance.Subject {
				r, longest := conformance.Random(t), 11
				if cheap {
					longest = 4
				}
				m := conformance.Pick(r, methods...)
				k := randomKernel(r, dims, longest, m == histograms)
				if m == pivoting {
					k = randomOutline(r, dims, longest)
				}
				count := countOf(k)
				rank := conformance.Pick(r, 0, count/2, count-1, r.IntN(count), r.IntN(count))
				if m == fastest && dims > 1 && r.IntN(2) == 0 {
					side := conformance.Pick(r, 3, 5)
					k, rank = must(box(side, side).WithAnchor(r.IntN(side), side/2)), side*side/2
				}
				return conformance.Subject{
					Filter: preferring(m, k, rank).filter(), Exact: exact(k, rank),
					Kind: conformance.Ordered, Spread: conformance.AsExact,
				}
			})
		})
	}
}

func through[T grid.Number](t *testing.T, f grid.Filter, a reference.Array) []float64 {
	t.Helper()
	out := make([]T, len(a.Data))
	conformance.Must(t, f.Apply(t.Context(), reference.View(a, out), reference.View(a, reference.Samples[T](a)), a.Options()))
	return reference.With(a, out).Data
}

// noisy is a slope with noise, in the range of T.
func noisy[T grid.Number](channels int, shape ...int) reference.Array {
	a, r := reference.New(channels, shape...), rand.New(rand.NewPCG(2, 3))
	low, high, _ := reference.Limits[T]()
	for i := range a.Data {
		a.Data[i] = low + (high-low)*(r.Float64()+float64(i)/float64(len(a.Data)))/2
	}
	return reference.With(a, reference.Samples[T](a))
}

func TestRefusals(t *testing.T) {
	conformance.Refused(t, conformance.Err(New(box(3, 3), 9)), "rank is 9", "0 to 8")
	conformance.Refused(t, conformance.Err(New(box(3, 3), -1)), "rank is -1")
	conformance.Refused(t, conformance.Err(New(nil, 0)), "nil")
	conformance.Refused(t, conformance.Err(New(must(kernel.New([]float64{0, 0}, 2)), 0)), "support is empty")
	conformance.Refused(t, conformance.Err(New(box(2049, 2048), 0)), "2049×2048", "limit of 4194304")
	for _, percent := range []float64{-0.1, 100.1, math.NaN()} {
		conformance.Refused(t, conformance.Err(Percentile(box(3), percent)), "percentage", "0 to 100")
	}
	g := reference.View(reference.New(1, 4), make([]byte, 4))
	conformance.Refused(t, new(Filter).Apply(t.Context(), g, g, nil), "constructor")
}

func TestPreferredMethodsAreTaken(t *testing.T) {
	src := sweep.Source{Size: raster.Pad([]int{512, 512}, 1), Format: simd.Uint8, Form: simd.Uint8}
	src.Channels = 1
	taken := func(m method, k *kernel.Kernel) method {
		p := preferring(m, k, countOf(k)/2).choose(geom.Natural, src)
		if p.whole != nil {
			return networks
		}
		return p.subtiles
	}
	for m := networks; m <= sliding; m++ {
		if got := taken(m, box(4, 7)); got != m {
			t.Errorf("%s were preferred and %s taken", methodNames[m], methodNames[got])
		}
	}
	usual := map[method]*kernel.Kernel{networks: box(3, 3), histograms: box(101, 101), pivoting: must(kernel.Disk(40)), sliding: must(kernel.Disk(100))}
	if simd.Current() == simd.Go { // without vectors, scanning groups takes longer than sliding
		delete(usual, pivoting)
	}
	for want, k := range usual {
		if got := taken(fastest, k); got != want {
			t.Errorf("%v takes %s, want %s", k.Shape(), methodNames[got], methodNames[want])
		}
	}
}

var ascendingFloats = []uint32{0xff800000, 0xff7fffff, 0xbf800000, 0x80000001, 0x80000000, 0, 1, 0x7f800000, 0x7fc00000, 0xffc00000}

// Each rank of a window of all special values must give its very bits.
func TestOrderOfFloats(t *testing.T) {
	ascending := ascendingFloats
	src, dst := make([]float32, 20*len(ascending)), make([]float32, 20*len(ascending))
	for i := range src {
		src[i] = math.Float32frombits(ascending[i*3%len(ascending)])
	}
	for _, level := range simd.Levels() {
		restore := simd.Use(level)
		for m := networks; m <= sliding; m++ {
			for rank, want := range ascending {
				f := preferring(m, box(len(ascending)), rank).filter()
				conformance.Must(t, f.Apply(t.Context(), must(grid.Of(dst, len(dst))), must(grid.Of(src, len(src))), &grid.Options{Border: grid.Wrap}))
				if slices.ContainsFunc(dst, func(v float32) bool { return math.Float32bits(v) != want }) {
					t.Errorf("%v, %s: rank %d gives %v, want the bits %#x", level, methodNames[m], rank, dst[0], want)
				}
			}
		}
		restore()
	}
}

func TestIgnore(t *testing.T) {
	row := []float64{1, 9, 2, 8, 3}
	for _, c := range []struct {
		filter *Filter
		want   []float64
	}{
		{must(New(box(5), 0)), []float64{1, 1, 1, 2, 2}},
		{must(New(box(5), 2)), []float64{2, 8, 3, 8, 3}},
		{must(New(box(5), 4)), []float64{9, 9, 9, 9, 8}},
		{must(Percentile(box(5), 20)), []float64{1, 1, 2, 2, 2}},
		{must(New(must(kernel.New([]float64{1, 0, 0, 0, 0}, 5)), 0)), []float64{1, 9, 1, 9, 2}},
	} {
		conformance.Near(t, c.filter.String(), conformance.Row(t, c.filter, grid.Ignore, row...), c.want, 0)
	}
}

// Grids of several tiles, subtiles and groups of channels, in every layout.
func TestLargeGridsUnderIgnore(t *testing.T) {
	for _, c := range [][2][]int{{{40000}, {6}}, {{300, 600}, {3, 3}}, {{9000, 4}, {3, 2}}, {{120, 110, 3}, {3, 2, 1}}, {{30, 35, 36}, {5, 1, 2}}, {{120, 110, 3}, {3, 2, 3}}} {
		a, k := noisy[uint8](1, c[0]...), box(c[1]...)
		a.Border = grid.Ignore
		want := exact(k, 4)(a).Data
		for m, name := range methodNames {
			f := preferring(method(m), k, 4).filter()
			conformance.Near(t, fmt.Sprint(name, c, " bytes"), through[uint8](t, f, a), want, 0)
			conformance.Near(t, fmt.Sprint(name, c, " floats"), through[float32](t, f, a), want, 0)
		}
	}
}

func TestLargeWindows(t *testing.T) {
	conformance.Slow(t)
	largeWindows[uint8](t)
	largeWindows[uint16](t)
	largeWindows[int16](t)
	largeWindows[float32](t)
}

// largeWindows sorts the windows of a few outputs.
func largeWindows[T grid.Number](t *testing.T) {
	r := rand.New(rand.NewPCG(4, 5))
	for _, c := range []struct {
		k                       *kernel.Kernel
		channels, height, width int
	}{
		{box(257, 257), 1, 600, 560}, {box(181, 181), 1, 200, 200}, {box(300, 400), 20, 6, 7}, {box(31, 31), 3, 280, 300},
		{box(15, 15), 1, 300, 300}, {must(kernel.Disk(30)), 2, 260, 130}, {must(kernel.Disk(94)), 1, 70, 140},
		{box(1, 5001), 1, 2, 30000}, {box(2001, 1), 1, 5000, 40},
	} {
		a, count := noisy[T](c.channels, c.height, c.width), countOf(c.k)
		a.Border = conformance.Pick(r, grid.Wrap, grid.Ignore)
		got, shape, weights := through[T](t, must(Percentile(c.k, 50)), a), c.k.Shape(), c.k.Weights()
		for range 12 {
			y, x, channel := r.IntN(c.height), r.IntN(c.width), r.IntN(c.channels)
			window := make([]float64, 0, count)
			for i, weight := range weights {
				down, across := y+i/shape[1]-shape[0]/2, x+i%shape[1]-shape[1]/2
				row, column := (down%c.height+c.height)%c.height, (across%c.width+c.width)%c.width
				if weight != 0 && (a.Border == grid.Wrap || row == down && column == across) {
					window = append(window, a.Data[(row*c.width+column)*c.channels+channel])
				}
			}
			slices.Sort(window)
			if value, want := got[(y*c.width+x)*c.channels+channel], window[len(window)/2]; value != want {
				t.Fatalf("%T, %v, %v: (%d, %d) is %v, want %v", T(0), shape, a.Border, y, x, value, want)
			}
		}
	}
}

// Stored bytes and floats must agree on images that are wide enough for vectors: opaque or not,
// and also where colour is above alpha.
func TestImagesAsStoredAndAsFloats(t *testing.T) {
	bounds, r := image.Rect(0, 0, 70, 21), rand.New(rand.NewPCG(6, 7))
	rgba, wide, opaque := image.NewRGBA(bounds), image.NewRGBA64(bounds), image.NewNRGBA(bounds)
	for i := range wide.Pix {
		wide.Pix[i], rgba.Pix[i/2], opaque.Pix[i/2] = byte(r.Uint32()), byte(r.Uint32()), byte(r.Uint32())
		opaque.Pix[i/2|3] = 255
	}
	for _, c := range []struct{ src, stored, floats draw.Image }{
		{rgba, image.NewRGBA(bounds), image.NewRGBA(bounds)}, {wide, image.NewRGBA64(bounds), image.NewRGBA64(bounds)},
		{opaque, image.NewNRGBA(bounds), image.NewNRGBA(bounds)},
	} {
		for m, name := range methodNames {
			f := preferring(method(m), box(5, 5), 12).filter()
			spec := (*sweep.Filter)(f).Spec()
			spec.Plan = func(in sweep.Signal) sweep.Signal { return (*sweep.Filter)(f).Spec().Plan(in.Part()) }
			conformance.Must(t, f.Apply(t.Context(), grid.FromImage(c.stored), grid.FromImage(c.src), nil))
			conformance.Must(t, sweep.New(spec).Apply(t.Context(), grid.FromImage(c.floats), grid.FromImage(c.src), nil))
			if !reflect.DeepEqual(c.stored, c.floats) {
				t.Errorf("%T, %s: the results differ", c.src, name)
			}
		}
	}
}

// Rows that are long enough to be read in place, with every anchor's edges, in two tiles.
func TestSquaresInPlace(t *testing.T) {
	for border := grid.Clamp; border <= grid.Ignore; border++ {
		for _, side := range []int{3, 5} {
			k := must(box(side, side).WithAnchor((int(border)+1)%side, int(border)%side))
			a, f := noisy[uint8](2, 131, 75), must(Percentile(k, 50))
			a.Border = border
			want := exact(k, side*side/2)(a).Data
			conformance.Near(t, fmt.Sprint(f, border, " bytes"), through[uint8](t, f, a), want, 0)
			conformance.Near(t, fmt.Sprint(f, border, " words"), through[uint16](t, f, a), want, 0)
		}
	}
}

// Wherever a call is cancelled, it must store nothing that it has not finished.
func TestCancelledCallsStoreNoGarbage(t *testing.T) {
	a, k := noisy[uint16](2, 150, 150), box(9, 9)
	src, want := reference.View(a, reference.Samples[uint16](a)), exact(k, 40)(a).Data
	for m := networks; m <= sliding; m++ {
		f := preferring(m, k, 40).filter()
		for delay := 10 * time.Microsecond; delay < 10*time.Millisecond; delay += delay / 4 {
			out := make([]uint16, len(want))
			ctx, cancel := context.WithTimeout(t.Context(), delay)
			err := f.Apply(ctx, reference.View(a, out), src, nil)
			cancel()
			for i, v := range out {
				if float64(v) != want[i] && (err == nil || v != 0) {
					t.Fatalf("%s, after %v with error %v: sample %d is %d, want %v", methodNames[m], delay, err, i, v, want[i])
				}
			}
		}
	}
}
