package similarity

import (
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// The limits of non-local means, within which a photograph takes minutes at most.
const (
	widestPatch  = 31
	mostSearched = 1 << 16
)

// With d² the mean squared difference of two patches, their weight is exp(−max(d² − allowance·noise², 0)/(decay·noise)²).
// The three numbers come closest to the best setting on photographs, for noise of 5 to 35 levels.
const (
	allowance = 1.7
	decay     = 0.7
	// ownWeight is low, so that a pixel without a close match is still smoothed a little.
	ownWeight = 0.1
)

// longestOfPatches is the most offsets of a run, whose weights for a band stay in the second cache.
const longestOfPatches = 11

// patch is the window over which pixels are compared.
type patch struct {
	geom.Window
	size geom.Point
	// planes are those of an output's own patch, counted among the block's.
	planes []int
}

// NonLocalMeans is the filter of Buades, Coll and Morel, pixel by pixel.
type NonLocalMeans struct {
	noise   float64
	patch   int
	search  []int
	designs sweep.Memo[designKey, *Design]
}

type designKey struct {
	layout geom.Layout
	dims   int
}

// NewNonLocalMeans checks the widths.
func NewNonLocalMeans(noise float64, patch int, search []int) (*NonLocalMeans, error) {
	switch {
	case patch < 1 || patch > widestPatch:
		return nil, fmt.Errorf("patch is %d, want 1 to %d", patch, widestPatch)
	case len(search) == 0 || len(search) > geom.MaxAxes:
		return nil, fmt.Errorf("search has %d values, want 1 to %d", len(search), geom.MaxAxes)
	case slices.Min(search) < 1:
		return nil, fmt.Errorf("search is %d, want at least 1", slices.Min(search))
	}
	n := &NonLocalMeans{noise: noise, patch: patch, search: slices.Clone(search)}
	return n, n.check(len(search))
}

// check counts each plane of a patch, since only its rows and columns are summed at little cost.
func (n *NonLocalMeans) check(dims int) error {
	search, patch := n.windows(dims)
	planes := patch.Size()
	planes[geom.Y], planes[geom.X] = 1, 1
	return CheckWindow(fmt.Sprint("search ", n.search), search, int(mostSearched/planes.Product()))
}

func (n *NonLocalMeans) windows(dims int) (search, patch geom.Window) {
	for axis := range geom.MaxAxes {
		if width, _ := geom.OnAxis(n.search, axis, dims); width > 1 {
			search.Before[axis], search.After[axis] = width/2, (width-1)/2
			patch.Before[axis], patch.After[axis] = n.patch/2, (n.patch-1)/2
		}
	}
	return search, patch
}

// Spec has all but the Plan.
func (n *NonLocalMeans) Spec() sweep.Spec {
	return sweep.Spec{
		Name: fmt.Sprintf("non-local means for noise %v, patch %d, search %v", n.noise, n.patch, n.search), Axes: geom.AxesOf(n.search),
		Reach: func(dims int) geom.Point {
			search, patch := n.windows(dims)
			return grown(search, patch).Reach()
		},
		Cost: func(dims int) grid.Cost {
			search, patch := n.windows(dims)
			offsets, size := search.Size(), patch.Size()
			rows := size.Product() / float64(size[geom.X])
			return costOf(offsets.Product(), grid.Cost{Additions: 2*rows + float64(size[geom.X]), Multiplications: rows})
		},
	}
}

func grown(w, by geom.Window) geom.Window {
	return geom.Window{Before: w.Before.Plus(by.Before), After: w.After.Plus(by.After)}
}

// Plan is a compose.GuidedPlan that takes no guide.
func (n *NonLocalMeans) Plan(in sweep.Signal, _ *sweep.Signal) sweep.Signal {
	if err := n.check(in.Dims); err != nil {
		return in.Fail(err)
	}
	key := designKey{in.LayoutOfPixels(), in.Dims}
	return n.designs.Get(key, func() *Design { return n.design(key) }).then(key.layout, in, nil)
}

func (n *NonLocalMeans) design(key designKey) *Design {
	search, window := n.windows(key.dims)
	search, window = search.Arranged(key.layout), window.Arranged(key.layout)
	size, band := search.Size(), simd.PatchRows(window.Size()[geom.Y])
	d := newDesign(sweep.Weights{Window: search, Values: slices.Repeat([]float64{1}, int(size.Product()))}, grown(search, window), n.noise, band, longestOfPatches)
	d.centre, d.patch = ownWeight, &patch{Window: window, size: window.Size()}
	for offset := range window.PlaneOffsets() {
		d.patch.planes = append(d.patch.planes, planeIndex(&d.reach, offset))
	}
	return d
}

// weighPatches makes the weights of a run for the band from the row top on.
func (s *Sum[T]) weighPatches(r *run, top int, centres geom.Span) {
	b, size := &s.block, &s.patch.size
	noise, samples := s.spread*b.guideScale, int(size.Product())*b.guide.Colours()
	formula := simd.PatchWeights{
		Rows: s.band, Width: size[geom.X], Full: samples,
		Offset: float32(math.Log2E * allowance / (decay * decay)),
		Factor: float32(math.Log2E / (decay * decay * noise * noise * float64(samples))),
	}
	y, x, n := top-s.patch.Before[geom.Y], centres.Lo-s.patch.Before[geom.X], centres.Len()+size[geom.X]-1
	toOther := b.index(r.plane, 0, y+r.dy, x+r.dxs.Lo) - b.index(s.ownPlane, 0, y, x)
	for i := range r.dxs.Len() {
		var counts []T
		if b.opaque && !b.holes {
			s.sumColumns(s.squares, simd.PlainSquares, y, x, n, toOther+i)
		} else {
			s.sumColumns(s.squares, simd.CoveredSquares, y, x, n, toOther+i)
			s.sumColumns(s.counts, simd.CoveredCounts, y, x, n, toOther+i)
			counts = s.counts.Samples
		}
		weights := simd.Planes[T]{Samples: s.weights.Row(i), Pitch: s.longestRun * s.weights.Pitch}
		simd.WeighPatches(weights, s.squares, counts, centres.Len(), formula)
	}
}

// sumColumns sums the rows, planes and channels of n columns from (y, x) on, against those that lie so many
// samples further on in the block.
func (s *Sum[T]) sumColumns(dst simd.Planes[T], term simd.PatchTerm, y, x, n, toOther int) {
	b := &s.block
	columns := simd.PatchColumns[T]{Samples: b.Samples, Pitch: b.rowPitch(), Rows: s.band, Height: s.patch.size[geom.Y]}
	for k, plane := range s.patch.planes {
		columns.Coverage = b.index(plane, b.coverage, y, x)
		for c := range b.guide.Colours() {
			columns.Centre = b.index(plane, b.firstOfGuide+c, y, x)
			columns.Other = columns.Centre + toOther
			columns.Sum(dst, n, term, k > 0 || c > 0)
		}
	}
}
