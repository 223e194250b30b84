package similarity

import (
	"math"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// then adds the pass of a design for the layout.
func (d *Design) then(layout geom.Layout, in sweep.Signal, guide *sweep.Signal) sweep.Signal {
	var guides []sweep.Signal
	format := sweep.Widest(in.Form, in.Precision)
	if guide != nil {
		guides, format = append(guides, *guide), sweep.Widest(format, guide.Form)
	}
	pass := sweep.Pass{Reach: d.reach.Reach(), In: format, Guides: format, Out: format, Tiling: d.tiling(in.Channels * format.Size())}
	run := sweep.ByFormat(format, runTile[float32], runTile[float64])
	src := in.Source
	pass.Run = func(t *sweep.Tile) { run(t, d, &src, guide) }
	return in.Then(layout, pass, guides...)
}

// tiling keeps the halos small, whose weights are made twice. Tiles are lower where a volume's block would be large.
func (d *Design) tiling(pixelBytes int) sweep.Tiling {
	const usualWidth, usualHeight, mostBlockBytes = 15 * simd.Block, 192, 4 << 20
	size := d.reach.Size()
	width := max(usualWidth, simd.RoundUp(4*size[geom.X], simd.Block))
	if d.reach.Planes() > 1 {
		width = max(width/4, simd.RoundUp(size[geom.X], simd.Block))
	}
	fitting := mostBlockBytes/d.reach.Planes()/pixelBytes/(width+size[geom.X]) - size[geom.Y]
	return sweep.Tiling{Width: width, Height: max(min(usualHeight, fitting), simd.Cell, d.rowsAbove), Seamless: true, Unstacked: true}
}

func runTile[T simd.Float](t *sweep.Tile, d *Design, src *sweep.Source, guide *sweep.Signal) {
	sum, out := NewSum[T](t, d, src, guide, t.Ys.Len(), t.Xs.Len()), sweep.Write[T](t)
	sum.Compute(geom.Point{}, t.Ys, t.Xs, func(y int, pixels [][]T) { out.Store(pixels, y, t.Xs) })
}

// costOf is that of so many offsets, whose distances each take so many operations, for one channel.
func costOf(offsets float64, distance grid.Cost) grid.Cost {
	offsets = math.Round(offsets)
	weight := sweep.Plus(distance, grid.Cost{Additions: 6, Multiplications: 5}, 1)
	each := sweep.Plus(grid.Cost{Additions: 3, Multiplications: 1}, weight, 1)
	return grid.Cost{Additions: offsets * each.Additions, Multiplications: offsets * each.Multiplications}
}
