package harmonic

import (
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/engine/flat"
	"github.com/imfilter/imfilter/internal/engine/similarity"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Filter is the bilateral filter for one σ on each axis.
type Filter struct {
	lattices [geom.MaxAxes]lattice
	// ofBytes is nil unless it serves any two of those.
	ofAny, ofBytes *series
	direct         *similarity.Bilateral
}

// New takes the direct sum of the same filter, whose window must lie within Reach.
func New(sigmas [geom.MaxAxes]float64, rangeSigma float64, direct *similarity.Bilateral) *Filter {
	f := &Filter{ofAny: newSeries(rangeSigma, widestSpan), direct: direct}
	if span := math.MaxUint8 / rangeSigma; span <= widestSpan {
		f.ofBytes = newSeries(rangeSigma, span)
	}
	for axis, sigma := range sigmas {
		f.lattices[axis] = newLattice(sigma)
	}
	return f
}

// Reach is how far a sample can count.
func (f *Filter) Reach() (reach geom.Point) {
	for axis := range reach {
		reach[axis] = f.lattices[axis].reach()
	}
	return reach
}

// Terms is the number of blurs that a source needs, to which the time is about proportional.
func (f *Filter) Terms(src *sweep.Source) int { return f.seriesFor(src).Terms() }

// Cost is for samples that are no bytes: each term is made twice, and meets about 6 nodes on each way.
func (f *Filter) Cost() grid.Cost {
	const perTerm = 2*7 + 2*6 + 3
	return sweep.Products(perTerm * f.ofAny.Terms())
}

// ServesAll reports whether no two samples of a source can be too far apart for the series.
func (f *Filter) ServesAll(src *sweep.Source) bool {
	return f.ofBytes != nil && src.Exact() == simd.Uint8
}

func (f *Filter) seriesFor(src *sweep.Source) *series {
	if f.ServesAll(src) {
		return f.ofBytes
	}
	return f.ofAny
}

// job is a Filter for one source, in the axes of its pass.
type job struct {
	*series
	source   sweep.Source
	lattices [geom.MaxAxes]*lattice
	// checksSpan says that the pass's further inputs are the lowest and the highest sample within reach.
	checksSpan bool
	// fills says that holes need a result. They have no phase, so that is the direct sum.
	fills  bool
	direct func() *similarity.Design
}

// Plan is for one channel.
func (f *Filter) Plan(in sweep.Signal) sweep.Signal {
	layout, format := in.LayoutOfPixels(), sweep.Widest(in.Form, in.Precision)
	j := &job{series: f.seriesFor(&in.Source), source: in.Arranged(layout), direct: func() *similarity.Design { return f.direct.Design(layout) }}
	var axes geom.Point
	for axis := range axes {
		axes[axis] = axis
	}
	for axis, from := range geom.Arrange(layout, axes, 0) {
		j.lattices[axis] = &f.lattices[from]
	}
	var extremes []sweep.Signal
	j.checksSpan, j.fills = !f.ServesAll(&in.Source), in.Holes && !in.KeepsHoles
	if j.checksSpan {
		extremes = append(extremes, flat.Minimum(f.Reach())(in), flat.Maximum(f.Reach())(in))
	}
	run := sweep.ByFormat(format, runTile[float32], runTile[float64])
	return in.Then(layout, sweep.Pass{
		Reach: geom.Arrange(layout, f.Reach(), 0), In: format, Guides: format, Out: format,
		Tiling: sweep.Tiling{Anchored: j.tileSize(), Unstacked: true},
		Run:    func(t *sweep.Tile) { run(t, j) },
	}, extremes...)
}

// tileSize doubles one side after another for as long as the nodes fit their memory.
func (j *job) tileSize() geom.Point {
	const bytesInPlane, bytesInVolume, longest = 1 << 20, 8 << 20, 1 << 14
	most, size := float64(bytesInPlane), geom.Ones
	for _, l := range j.lattices[:geom.Y] {
		if l.reach() > 0 {
			most = float64(bytesInVolume)
		}
	}
	for grows := true; grows; {
		grows = false
		for axis := geom.X; axis >= 0; axis-- {
			l, larger := j.lattices[axis], size
			larger[axis] = simd.RoundUp(size[axis]+size[axis]/4+1, l.step)
			serves := size[axis] < j.source.Size[axis] && (axis >= geom.Y || l.reach() > 0)
			// A tile is as long as its halo, whatever that costs.
			if serves && (size[axis] < l.reach() || larger[axis] <= longest && j.nodeBytes(larger) <= most) {
				size, grows = larger, true
			}
		}
	}
	// Tiles of even size leave no sliver at the end.
	for axis, length := range j.source.Size {
		size[axis] = geom.DivideUp(length, geom.DivideUp(length, size[axis]))
	}
	return size
}

func (j *job) nodeBytes(size geom.Point) float64 {
	bytes := float64(4 * j.Terms())
	for axis, l := range j.lattices {
		bytes *= float64(l.nodesOf(geom.Span{Hi: size[axis]}).Len())
	}
	return bytes
}
