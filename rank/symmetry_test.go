package rank

import (
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"
)

func TestOnlyOutlinesHaveASymmetry(t *testing.T) {
	drawn := func(rows ...string) *kernel.Kernel {
		var weights []float64
		for _, cell := range strings.Join(rows, "") {
			weights = append(weights, float64(strings.IndexRune(".x", cell)))
		}
		return must(kernel.New(weights, len(rows), len(rows[0])))
	}
	for name, c := range map[string]struct {
		k    *kernel.Kernel
		want bool
	}{
		"diamond":          {drawn(".x.", "xxx", ".x."), true},
		"even hourglass":   {drawn("xxxx", ".xx.", ".xx.", "xxxx"), true},
		"widest":           {box(3, simd.LongestOutline), true},
		"too wide":         {box(3, simd.LongestOutline+1), false},
		"triangle":         {drawn("..x..", ".xxx.", "xxxxx"), false},
		"ring":             {drawn("xxx", "x.x", "xxx"), false},
		"off-centre rows":  {drawn(".xx", "xxx", ".xx"), false},
		"off by two":       {drawn("..xxx", "xxxxx", "..xxx"), false},
		"more than planes": {box(3, 3, 3), false},
	} {
		s := must(supportOf(c.k))
		if s = s.arranged(geom.Natural); (symmetryOf(&s) != nil) != c.want {
			t.Errorf("%s: has a symmetry: want %v", name, c.want)
		}
	}
}

func TestThePivotersLargestSubtile(t *testing.T) {
	k := box(3, 5)
	e := preferring(pivoting, k, 7)
	flat := reference.New(1, simd.PlaceLimit+1, simd.PlaceLimit+1)
	flat.Data = slices.Repeat([]float64{9}, len(flat.Data))
	for _, a := range []reference.Array{noisy[uint8](1, flat.Shape...), flat} {
		plan := func(in sweep.Signal) sweep.Signal {
			p := e.choose(geom.Natural, in.Source)
			p.subtile = extent{simd.PlaceLimit + 1 - p.height, simd.PlaceLimit + 1 - p.width}
			tiling := sweep.Tiling{Anchored: geom.Ones}
			tiling.Anchored[axisY], tiling.Anchored[axisX] = p.subtile.height, p.subtile.width
			return in.Then(geom.Natural, sweep.Pass{Reach: p.Reach(), In: p.format, Out: p.format, Run: p.run, Tiling: tiling})
		}
		conformance.Near(t, "the medians", through[uint8](t, sweep.New(sweep.Spec{Plan: plan}), a), exact(k, 7)(a).Data, 0)
	}
}

func TestALargeSquareOfVeryManyChannelsTakesNoRing(t *testing.T) {
	if simd.Current() == simd.Go {
		t.Skip("squares are compiled for vectors only")
	}
	for channels, want := range map[int]bool{4: true, 1 << 14: false} {
		src := sweep.Source{Format: simd.Uint8, Form: simd.Uint8, Size: geom.Ones}
		src.Channels, src.Size[axisY], src.Size[axisX] = channels, 128, 2
		if _, got := preferring(fastest, box(15, 15), 112).choose(geom.Natural, src).whole.(*square); got != want {
			t.Errorf("%d channels: compiled is %v", channels, got)
		}
	}
}
