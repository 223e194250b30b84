package rank

import (
	"fmt"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// Either kind of gate must do at any level, in merges that take three passes.
func TestNarrowAndWideGates(t *testing.T) {
	const rank = 70
	a, k := noisy[uint8](1, 20, 24), box(13, 11)
	want := exact(k, rank)(a).Data
	for _, wide := range []bool{false, true} {
		e, use := preferring(networks, k, rank), networkUse{wide: wide}
		hasWide := slices.ContainsFunc(design(&e.support, e.rankAmong, use, 4)[0].Sorts, func(s simd.Sort) bool { return len(s.In) > 2 })
		if hasWide != wide {
			t.Errorf("wide gates: %v, want %v", hasWide, wide)
		}
		f := sweep.New(sweep.Spec{Plan: func(in sweep.Signal) sweep.Signal {
			p := e.choose(geom.Natural, in.Source)
			p.whole = newNetwork(&p.support, e.rankAmong, use)
			return in.Then(geom.Natural, sweep.Pass{Reach: p.Reach(), In: p.format, Out: p.format, Tiling: sweep.Tiling{Height: 20, Width: 24}, Run: p.run})
		}})
		conformance.Near(t, fmt.Sprint("wide gates: ", wide), through[uint8](t, f, a), want, 0)
	}
}
