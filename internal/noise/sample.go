package noise

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

type shape struct{ height, width int }

// shapes are in the order of their merit. The later ones fit into lines, and between dense holes.
// A side of 8 would fall in step with the blocks of a JPEG.
var shapes = []shape{{7, 7}, {1, 15}, {15, 1}, {3, 3}, {1, 4}, {4, 1}}

const (
	enoughBlocks = 16
	mostBlocks   = 4096
)

// sample is blocks of one colour, none of which has a missing or transparent pixel.
type sample struct {
	shape  shape
	blocks [][]float64
}

// sampleOf takes the first shape of which there are enough blocks, or else that with the most.
func sampleOf(view *raster.View, colour int, noData *float64) sample {
	r := reader{view: view, colour: colour, noData: math.NaN()}
	if noData != nil {
		r.noData = *noData
	}
	if view.Format() == simd.Float32 {
		r.noData = float64(float32(r.noData))
	}
	best := sample{shape: shapes[0]}
	for _, s := range shapes {
		if blocks := r.blocks(s); len(blocks) > len(best.blocks) {
			best = sample{s, blocks}
		}
		if len(best.blocks) >= enoughBlocks {
			break
		}
	}
	return best
}

// limits are the least and the largest sample, or 0 if there is none.
func (s sample) limits() (low, high float64) {
	if len(s.blocks) == 0 {
		return 0, 0
	}
	low, high = math.Inf(1), math.Inf(-1)
	for _, block := range s.blocks {
		low, high = min(low, slices.Min(block)), max(high, slices.Max(block))
	}
	return low, high
}

// decode turns sRGB into linear light.
func (s sample) decode(white float32) {
	row := make([]float32, s.shape.height*s.shape.width+simd.Block)
	for _, block := range s.blocks {
		for i, value := range block {
			row[i] = float32(value)
		}
		simd.DecodeSRGB(row, len(block), white, false)
		for i := range block {
			block[i] = float64(row[i])
		}
	}
}

// reader gets one colour of a view, straight.
type reader struct {
	view    *raster.View
	colour  int
	noData  float64
	buffers raster.Buffers
}

// blocks tiles the view, and takes one block from each of up to mostBlocks runs of tiles. It picks that
// at random, since a fixed step could keep to one column.
func (r *reader) blocks(s shape) (blocks [][]float64) {
	tiles := r.view.Size()
	tiles[raster.Y] /= s.height
	tiles[raster.X] /= s.width
	total := int64(tiles.Product())
	runs := min(total, mostBlocks)
	random := rand.New(rand.NewPCG(1, 2))
	rows := make([][]float64, s.height)
	for y := range rows {
		rows[y] = make([]float64, s.width*r.view.Channels()+simd.Block)
	}
	for run := range runs {
		first, end := run*total/runs, (run+1)*total/runs
		at := pointAt(first+random.Int64N(end-first), tiles)
		y, x := at[raster.Y]*s.height, at[raster.X]*s.width
		at[raster.Y], at[raster.X] = 0, 0
		plane := r.view.Plane(at, raster.Natural)
		raster.Read(&plane, rows, 0, y, x, s.width, false, &r.buffers)
		if block := r.colourOf(rows, s.width); block != nil {
			blocks = append(blocks, block)
		}
	}
	return blocks
}

// pointAt is the point with that index in array order.
func pointAt(index int64, size raster.Point) (at raster.Point) {
	for axis, length := range slices.Backward(size[:]) {
		at[axis], index = int(index%int64(length)), index/int64(length)
	}
	return at
}

// colourOf is nil if a sample is missing or transparent.
func (r *reader) colourOf(rows [][]float64, width int) []float64 {
	meaning := r.view.Meaning()
	block := make([]float64, 0, len(rows)*width)
	for _, row := range rows {
		for pixel := range slices.Chunk(row[:width*meaning.Channels], meaning.Channels) {
			value, alpha := pixel[r.colour], pixel[len(pixel)-1]
			if value == r.noData || math.IsNaN(value) || math.IsInf(value, 0) || meaning.Model.HasAlpha() && alpha == 0 {
				return nil
			}
			if meaning.Model == raster.Premultiplied {
				value *= float64(meaning.White) / alpha
			}
			block = append(block, value)
		}
	}
	return block
}
