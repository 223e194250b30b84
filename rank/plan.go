package rank

import (
	"math"
	"sync/atomic"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// method is a way to find ranks. The package's comment describes them.
type method int

const (
	fastest method = iota
	networks
	histograms
	pivoting
	sliding
)

// engine plans a filter's pass for each source.
type engine struct {
	support   support
	rankAmong ranker
	// preferred is taken wherever it can be, for tests and benchmarks.
	preferred method
	designed  sweep.Memo[networkUse, *network]
	// forgone is the nanoseconds that a network might have saved in the calls so far.
	forgone    atomic.Int64
	symmetries sweep.Memo[geom.Layout, *symmetry]
}

// networkUse is what a network's design depends on, beside the engine.
type networkUse struct {
	layout geom.Layout
	holes  bool
	wide   bool // gates may have more than two wires
}

func newEngine(s support, rankAmong ranker) *engine {
	return &engine{support: s, rankAmong: rankAmong}
}

func (e *engine) plan(in sweep.Signal) sweep.Signal {
	in.Holes = in.Holes && in.Form.Floating()
	if !in.Holes {
		return e.addPass(in)
	}
	if in.Border == grid.Ignore {
		in.Border, in.Fill = grid.Constant, sweep.Flat(math.NaN())
	}
	out := e.addPass(in)
	if e.support.hasAnchor {
		return out
	}
	return compose.Unfilled(out, in)
}

func (e *engine) addPass(in sweep.Signal) sweep.Signal {
	layout := e.layoutFor(in.Source)
	src := in.Arranged(layout)
	p := e.choose(layout, src)
	tile := p.tile(src)
	return in.Then(layout, sweep.Pass{
		Reach: p.Reach(), In: p.format, Out: p.format, Run: p.run,
		Tiling: sweep.Tiling{Height: tile.height, Width: tile.width, Seamless: true, Unstacked: p.ignores},
	})
}

// layoutFor has the rows follow each other along the axis where windows overlap most, since
// no work is shared between planes.
func (e *engine) layoutFor(src sweep.Source) geom.Layout {
	layout, size := src.LayoutFor(e.support.Reach()), e.support.Size()
	overlap := func(axis int) int { return min(size[axis], src.Size[axis]) }
	for axis := axisX; axis >= 0; axis-- {
		if axis != layout.Across && overlap(axis) > overlap(layout.Down) {
			layout.Down = axis
		}
	}
	return layout
}

// choose shows every choice of method.
func (e *engine) choose(layout geom.Layout, src sweep.Source) *pass {
	p := &pass{support: e.support.arranged(layout), rankAmong: e.rankAmong, format: src.Exact(), ignores: src.Border == grid.Ignore, holes: src.Holes}
	if e.preferred == fastest && p.isSquareMedian() && !p.holes && p.suitsSquare(src.Channels) {
		p.whole = squares[p.width]
		if !p.ignores {
			return p
		}
	}

	plane := extent{src.Size[axisY], src.Size[axisX]}
	time := e.chooseSubtiles(p, layout, plane)
	switch {
	case p.whole != nil, !p.suitsNetwork(src.Channels):
	case e.preferred == networks:
		p.whole = e.networkFor(layout, p)
	case e.preferred == fastest && e.repaysDesign(p, src, time):
		if n := e.networkFor(layout, p); p.networkTime(src, n.stepsPerRow(plane.height)) < time {
			p.whole = n
		}
	}
	return p
}

// chooseSubtiles sets the method for subtiles and their size, and returns the time for a sample.
func (e *engine) chooseSubtiles(p *pass, layout geom.Layout, plane extent) (least float64) {
	least = math.Inf(1)
	consider := func(m method, largest extent, timeOf func(extent) float64) {
		subtile, time := bestSubtile(largest, timeOf)
		if m == e.preferred && !math.IsInf(time, 1) {
			time = 0
		}
		if time < least || m == sliding {
			p.subtiles, p.subtile, least = m, subtile, time
		}
	}
	consider(sliding, plane, p.slidingTime)
	if p.isBox() {
		consider(histograms, plane, p.histogramTime)
	}
	p.symmetry = e.symmetries.Get(layout, func() *symmetry { return symmetryOf(&p.support) })
	if p.symmetry != nil {
		largest := extent{min(plane.height, simd.PlaceLimit+1-p.height), min(plane.width, simd.PlaceLimit+1-p.width)}
		consider(pivoting, largest, p.pivotingTime)
	}
	return least
}

func (p *pass) isSquareMedian() bool {
	square := p.isBox() && p.planes == 1 && p.height == p.width && simd.HasSquare(p.width, p.format.Size())
	return square && p.rankAmong(p.count) == p.count/2 && simd.Current() != simd.Go
}

const (
	// mostTaps is the largest support whose network is designed in well under the time that cancelling may take.
	mostTaps = 1024
	// mostRingBytes limits the rows that a network holds.
	mostRingBytes = 2 << 20
)

func (p *pass) hasWideGates() bool { return currentSpeeds().boundByStores && p.format.Size() < 8 }

func (p *pass) ringRows() int { return (bandOf(&p.support, p.hasWideGates()) + p.height) * p.planes }

// suitsSquare reports whether the ring of a tile one pixel wide stays small, as it does with a short band.
func (p *pass) suitsSquare(channels int) bool {
	q := squares[p.width]
	return q.streams() || float64((q.band+p.height)*p.width)*float64(channels*p.format.Size()) <= mostRingBytes
}

func (p *pass) suitsNetwork(channels int) bool {
	row := float64(p.width)*float64(channels*p.format.Size()) + 4*simd.KeyBlock
	taps := p.count
	if p.holes { // all of the window is sorted
		taps *= 4
	}
	return taps <= mostTaps && float64(p.ringRows())*row <= mostRingBytes
}

func (e *engine) networkFor(layout geom.Layout, p *pass) *network {
	use := networkUse{layout, p.holes, p.hasWideGates()}
	return e.designed.Get(use, func() *network { return newNetwork(&p.support, e.rankAmong, use) })
}

// tile is the size of tile that suits the pass.
func (p *pass) tile(src sweep.Source) extent {
	if p.whole == nil {
		// Small subtiles share a tile's setting up.
		return extent{simd.RoundUp(64, p.subtile.height), simd.RoundUp(sweep.StripWidth(512, src.Channels), p.subtile.width)}
	}
	height, bytes := p.whole.tile(src.Size[axisY])
	bytes = min(bytes, mostRingBytes/p.ringRows())
	return extent{height, max(bytes/(src.Channels*p.format.Size()), 1)}
}

func (e *engine) cost(int) grid.Cost {
	src := sweep.Source{Format: simd.Uint8, Form: simd.Uint8}
	src.Channels = 1
	for axis := range src.Size {
		src.Size[axis] = 2048
	}
	// A histogram of 16 counts is changed four times for each plane, and moved and searched twice.
	const counts, changes, searches = 16, 4, 6
	switch p := e.choose(geom.Natural, src); {
	case p.whole != nil:
		return grid.Cost{Additions: 2 * p.whole.stepsPerRow(src.Size[axisY])}
	case p.subtiles == histograms:
		return grid.Cost{Additions: float64(counts * (changes*p.planes + searches))}
	case p.subtiles == pivoting:
		return grid.Cost{Additions: float64(changes*p.runs[axisY] + searches*simd.GroupSize)}
	default:
		return grid.Cost{Additions: float64(changes*min(p.runs[axisY], p.runs[axisX]) + searches)}
	}
}
