package rank

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// watchedSquare notes how many rows of outputs a square takes at a time. That is edgeRows in
// place, and at most its band from copies.
type watchedSquare struct {
	*square
	rows int
}

func (w *watchedSquare) run(c *keyCoder, s *support, area rectangle) {
	w.square.run(c, s, area)
	w.rows = cap(c.out.Rows(area.ys.Lo, 1))
}

func TestSquaresAreInPlaceUnlessRowsAliasOrMeetAFill(t *testing.T) {
	if simd.Current() == simd.Go {
		t.Skip("squares need vector code")
	}
	for _, c := range []struct {
		side, width int
		border      grid.Border
		rows        int
	}{
		{3, 200, grid.Clamp, edgeRows}, {5, 200, grid.Wrap, edgeRows}, {3, 2048 + 64, grid.Mirror, edgeRows},
		{3, 200, grid.Constant, 8}, {5, 200, grid.Constant, 16},
		{3, 2048, grid.Clamp, edgeRows}, {5, 2048, grid.Clamp, 8}, {3, 4096, grid.Clamp, edgeRows}, {5, 4096, grid.Clamp, 8},
		{3, 2048, grid.Constant, 8}, {3, 4096, grid.Constant, 4},
	} {
		a, k, middle := noisy[uint8](1, 17, c.width), box(c.side, c.side), c.side*c.side/2
		a.Border, a.Fill = c.border, 77
		watched := &watchedSquare{square: squares[c.side]}
		f := sweep.New(sweep.Spec{Plan: func(in sweep.Signal) sweep.Signal {
			p := preferring(fastest, k, middle).choose(geom.Natural, in.Source)
			if p.whole != watched.square {
				t.Fatalf("the method is a %T", p.whole)
			}
			p.whole = watched
			oneTile := sweep.Tiling{Height: a.Shape[0], Width: a.Shape[1]}
			return in.Then(geom.Natural, sweep.Pass{Reach: p.Reach(), In: p.format, Out: p.format, Tiling: oneTile, Run: p.run})
		}})
		what := fmt.Sprint("side ", c.side, ", width ", c.width, ", ", c.border)
		conformance.Near(t, what, through[uint8](t, f, a), exact(k, middle)(a).Data, 0)
		if watched.rows != c.rows {
			t.Errorf("%s: %d rows at a time, want %d", what, watched.rows, c.rows)
		}
	}
}

func TestLargerSquares(t *testing.T) {
	largerSquares[uint8](t, simd.Uint8, 7, 9, 11, 15)
	largerSquares[int16](t, simd.Int16, 7, 9)
	largerSquares[float32](t, simd.Float32, 7)
}

// largerSquares ends in spare rows, and but for the largest side has two bands.
func largerSquares[T grid.Number](t *testing.T, format simd.Format, sides ...int) {
	if simd.Current() == simd.Go {
		t.Skip("squares need vector code")
	}
	a := noisy[T](2, 69, 18)
	src := sweep.Source{Size: raster.Pad(a.Shape, 1), Format: format, Form: format}
	src.Channels = a.Channels
	for _, side := range sides {
		k, middle := box(side, side), side*side/2
		e := preferring(fastest, k, middle)
		if p := e.choose(geom.Natural, src); p.whole != squares[side] {
			t.Fatalf("%v, side %d: the method is a %T", format, side, p.whole)
		}
		conformance.Near(t, fmt.Sprint(format, side), through[T](t, e.filter(), a), exact(k, middle)(a).Data, 0)
	}
}

// The 3×3 median codes floats by itself, in place and from copies, and must keep their order and their bits.
func TestSmallestSquareOfSpecialFloats(t *testing.T) {
	const height, width = 6, 50
	r := rand.New(rand.NewPCG(1, 2))
	places, src, dst := make([]int, height*width), make([]float32, height*width), make([]float32, height*width)
	for i := range src {
		places[i] = r.IntN(len(ascendingFloats))
		if i >= len(src)/2 { // mostly NaNs
			places[i] = len(ascendingFloats) - 1 - r.IntN(3)
		}
		src[i] = math.Float32frombits(ascendingFloats[places[i]])
	}
	f := must(New(box(3, 3), 4))
	for _, border := range []grid.Border{grid.Wrap, grid.Constant} {
		conformance.Must(t, f.Apply(t.Context(), must(grid.Of(dst, height, width)), must(grid.Of(src, height, width)), &grid.Options{Border: border}))
		for i := width + 1; i < len(dst)-width-1; i++ {
			window := slices.Concat(places[i-width-1:][:3], places[i-1:][:3], places[i+width-1:][:3])
			slices.Sort(window)
			if got, want := math.Float32bits(dst[i]), ascendingFloats[window[4]]; got != want && (i+1)%width > 1 {
				t.Fatalf("%v: sample %d has the bits %#x, want %#x", border, i, got, want)
			}
		}
	}
}
