package sweep

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// samplesPerWorker is the least work that repays starting a goroutine.
const samplesPerWorker = 1 << 16

// workersFor is how many of the workers so many outputs repay.
func workersFor(pixels float64, channels, workers int) int {
	samples := pixels * float64(channels)
	return int(max(1, min(float64(workers), samples/samplesPerWorker)))
}

// tiling is how a pass cuts a box of outputs.
type tiling struct {
	size geom.Point // of a tile, in the grid's axes
	// segment, if not 0, says that a tile is a part of one long row, which the pass sees as a
	// stack of rows of so many pixels.
	segment int
}

// tiling sizes the tiles evenly.
func (p *placedPass) tiling(box geom.Point, workers int) tiling {
	if p.isAnchored() {
		return tiling{size: p.anchored}
	}
	down, across := p.layout.Down, p.layout.Across
	t := tiling{size: geom.Ones}
	for axis := geom.X; p.layout.Merges(axis); axis-- {
		t.size[axis] = box[axis]
	}
	width, height := box[across], box[down]
	if p.stacks() {
		t.segment, t.size[across] = p.segments(width)
		return t
	}
	strips := max(1, (width+p.Width/2)/p.Width)
	t.size[across] = simd.RoundUp(geom.DivideUp(width, strips), BlockPixels(p.channels))
	stacked := geom.DivideUp(height, p.Height)
	if p.Seamless && workers > 1 {
		t.size[down] = height
		whole := geom.BoxOf(geom.Point{}, box)
		tiles := geom.Cut(&whole, t.size)
		beside := tiles.Count()
		for beside*stacked < 5*workers && beside*stacked%workers != 0 {
			stacked++
		}
	}
	t.size[down] = simd.RoundUp(geom.DivideUp(height, stacked), simd.Cell)
	return t
}

// stacks reports whether the planes have too few rows to fill the bands and lanes of a pass
// that treats each row by itself, but long ones.
func (p *placedPass) stacks() bool {
	src := &p.source
	length := src.Size[p.layout.Across]
	long := length >= 2048/p.channels && length/16 >= p.Reach[geom.X] && length < 1<<30
	return long && src.Size[p.layout.Down] <= shortAxis && p.Reach[geom.Y] == 0 && p.step == geom.Ones && !p.Unstacked && len(p.inputs) == 1
}

// segments cuts a long row into tiles of so many pixels, and those into segments.
func (p *placedPass) segments(width int) (segment, tile int) {
	rows := max(BlockPixels(p.channels), simd.Cell)
	longest := max(StripWidth(1024, p.channels), 8*p.Reach[geom.X])
	tiles := geom.DivideUp(geom.DivideUp(width, rows), longest)
	unit := BlockPixels(p.channels)
	for p.Lattice > 0 && unit%p.Lattice != 0 {
		unit += BlockPixels(p.channels)
	}
	segment = simd.RoundUp(max(geom.DivideUp(width, tiles*rows), p.Reach[geom.X]), unit)
	return segment, segment * rows
}
