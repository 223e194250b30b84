package rank

import (
	"fmt"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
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

func TestSquaresAreInPlaceUnlessRowsAlias(t *testing.T) {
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
		{3, 2048, grid.Clamp, 8}, {5, 2048, grid.Clamp, 8}, {3, 4096, grid.Clamp, 4},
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
