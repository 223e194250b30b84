package jpegfile

import "github.com/imfilter/imfilter/internal/simd"

// layout is how the encoder turns pixels into blocks, in each lane of its vectors.
type layout struct {
	// unitWidth and unitHeight count pixels.
	unitWidth, unitHeight int
	// laneUnits is how many units lie side by side in a lane.
	laneUnits int
	// blocks are those of a lane, in the order of the file.
	blocks []laneBlock
	// load fills the blocks from the pixels of simd.Cell lanes.
	load func(dst *samples, pix []byte, stride int)
}

func (l *layout) laneWidth() int { return l.laneUnits * l.unitWidth }

// laneBlock is a block of a component, and its place among those of [samples.units].
type laneBlock struct{ component, place int }

// unitsBlocks is how many blocks a simd.Units holds, in rows of two.
const unitsBlocks = 6

// samples are the blocks of all lanes, before their transform.
type samples struct {
	units [(mostBlocks + unitsBlocks - 1) / unitsBlocks]simd.Units
	// piece and split are one block's height of a unit, as pixels and as luma and full chroma.
	piece [blockSide * pieceStride]byte
	split simd.Units
}

const pieceStride = 4 * simd.Cell * simd.UnitSide

// row is a row of the block at a place.
func (s *samples) row(place, y int) *[blockSide][simd.Cell]float32 {
	block := place % unitsBlocks
	first := (block/2*blockSide+y)*simd.UnitSide + block%2*blockSide
	return (*[blockSide][simd.Cell]float32)(s.units[place/unitsBlocks][first:])
}

var greyLayout = layout{blockSide, blockSide, 1, []laneBlock{{0, 0}}, loadGrey}

func loadGrey(dst *samples, pix []byte, stride int) {
	for y := range blockSide {
		row, cells := (*[simd.Cell * blockSide]byte)(pix[y*stride:]), dst.row(0, y)
		for x := range cells {
			cell := &cells[x]
			for lane := range cell {
				cell[lane] = float32(int(row[lane*blockSide+x]) - 128)
			}
		}
	}
}

func colourLayout(c *Coding) layout {
	across, down := c.unit()
	l := layout{unitWidth: across * blockSide, unitHeight: down * blockSide, laneUnits: 1, load: c.loadMeans}
	for i, part := range c {
		for range part.across * part.down {
			l.blocks = append(l.blocks, laneBlock{i, len(l.blocks)})
		}
	}
	switch {
	case c.hasLumaOf(2, 2):
		l.load = func(dst *samples, pix []byte, stride int) { dst.units[0].SplitColours(pix, stride) }
	case c.hasLumaOf(1, 1):
		l.laneUnits, l.blocks = 2, []laneBlock{{0, 0}, {1, 2}, {2, 4}, {0, 1}, {1, 3}, {2, 5}}
		l.load = func(dst *samples, pix []byte, stride int) { dst.units[0].SplitFullColours(pix, stride) }
	}
	return l
}

// loadMeans serves any sampling: each sample is the mean of the pixels that it covers.
func (c *Coding) loadMeans(dst *samples, pix []byte, stride int) {
	across, down := c.unit()
	unitWidth := across * blockSide
	for top := 0; top < down*blockSide; top += blockSide {
		for left := 0; left < unitWidth; left += simd.UnitSide {
			width := min(simd.UnitSide, unitWidth-left)
			dst.splitPiece(pix[top*stride+4*left:], stride, width, unitWidth)
			c.addPiece(dst, left, top, width)
		}
	}
}

// splitPiece converts the first width pixels of each lane's unit.
func (s *samples) splitPiece(pix []byte, stride, width, unitWidth int) {
	if unitWidth == simd.UnitSide {
		s.split.SplitFullColours(pix, stride)
		return
	}
	for y := range blockSide {
		for lane := range simd.Cell {
			copy(s.piece[y*pieceStride+4*lane*simd.UnitSide:], pix[y*stride+4*lane*unitWidth:][:4*width])
		}
	}
	s.split.SplitFullColours(s.piece[:], pieceStride)
}

// addPiece adds the piece at a corner within the unit to the samples that cover it.
func (c *Coding) addPiece(dst *samples, left, top, width int) {
	across, down := c.unit()
	firstPlace := 0
	for i := range c {
		part := &c[i]
		wide, high := across/part.across, down/part.down
		weight := 1 / float32(wide*high)
		for y := range blockSide {
			pixels := dst.split[(i*blockSide+y)*simd.UnitSide:][:width]
			row, startsRow := (top+y)/high, (top+y)%high == 0
			rowPlace := firstPlace + row/blockSide*part.across
			column, covered := left/wide, left%wide
			for x := range pixels {
				sample := &dst.row(rowPlace+column/blockSide, row%blockSide)[column%blockSide]
				addShare(sample, &pixels[x], weight, startsRow && covered == 0)
				if covered++; covered == wide {
					column, covered = column+1, 0
				}
			}
		}
		firstPlace += part.across * part.down
	}
}

func addShare(mean, pixel *[simd.Cell]float32, weight float32, isFirst bool) {
	if weight == 1 {
		*mean = *pixel
		return
	}
	if isFirst {
		clear(mean[:])
	}
	for lane := range mean {
		mean[lane] += float32(pixel[lane] * weight) // not fused, so that every CPU writes the same file
	}
}
