package rank

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// comparing is a method of minima and maxima in vectors, for outputs whose windows are whole.
type comparing interface {
	run(c *keyCoder, s *support, area rectangle)
	// stepsPerRow is the mean number of fetches and exchanges, in a plane of the given height.
	stepsPerRow(height int) float64
	// tile is the rows of a tile that suits it in such a plane, and their length in bytes.
	tile(height int) (rows, bytes int)
}

// network is the method for a support of any shape, by a program that is designed for it.
type network struct {
	program *simd.Network
	// steps is the work, in fetches and exchanges, for the first row of a band, the first two, and so on.
	steps []int
}

// bandOf is tall enough for the rows' sorting to be shared, yet keeps the program in the cache.
// Wide gates make a shorter program.
func bandOf(s *support, wide bool) int {
	switch {
	case wide && s.height > 8:
		return 2 * bandOf(s, false)
	case s.height == 1:
		return 4
	case s.height <= 4 || s.count > 512:
		return 16
	case s.height <= 8 || s.count > 256:
		return 32
	}
	return 64
}

func newNetwork(s *support, rankAmong ranker, use networkUse) *network {
	stages := design(s, rankAmong, use, bandOf(s, use.wide))
	n := &network{program: simd.NewNetwork(stages)}
	steps := 0
	for _, stage := range stages {
		steps += len(stage.Fetches) + len(stage.Bounds)/2 + len(stage.Picks)/2
		for _, sort := range stage.Sorts {
			steps += (3*len(sort.In) + 1) / 4 // as measured: 1 for two wires, and 6 for eight
		}
		n.steps = append(n.steps, steps)
	}
	return n
}

func (n *network) stepsPerRow(height int) float64 {
	rows := min(height, len(n.steps))
	return float64(n.steps[rows-1]) / float64(rows)
}

// Where memory sets the pace, it streams best in long rows.
const streamedRows, streamedBytes = 128, 16 << 10

// Elsewhere a band's rows should stay in the second cache.
const cachedRows, cachedBytes = 256, 2048

func (*network) tile(height int) (rows, bytes int) {
	if height < 8 {
		return streamedRows, streamedBytes
	}
	return cachedRows, cachedBytes
}

func (n *network) run(c *keyCoder, s *support, area rectangle) {
	slots := sweep.Scratch[byte](c.Tile, n.program.Scratch())
	compareCopies(c, s, area, sweep.Access{Height: len(n.steps), Interruptible: true}, func(dst, src [][]byte, shape simd.KeyRows) {
		n.program.Apply(dst, src, shape, slots, c.Stopped)
	})
}

// compareCopies goes down an area with a ring of keys, from which compare makes a band at a time.
// The rows that it reads are there for a multiple of simd.MostSquareRows outputs.
func compareCopies(c *keyCoder, s *support, area rectangle, access sweep.Access, compare func(dst, src [][]byte, shape simd.KeyRows)) {
	ys, xs := area.ys, area.xs
	reads := xs.Grow(s.Before[axisX], s.After[axisX])
	shape := simd.KeyRows{Length: max(xs.Len()*c.pixel, simd.KeyBlock), Key: c.key, Pixel: c.pixel}
	band := min(access.Height, simd.RoundUp(ys.Len(), simd.MostSquareRows))
	ring := sweep.NewRing[byte](c.Tile, ys.Lo-s.Before[axisY], band+s.height-1, s.planes, c.room(reads.Len()))
	access.Xs, access.Height, access.Shortest = xs, band, sweep.Padded
	if !c.coded {
		access.Shortest = simd.KeyBlock
	}
	c.out.Reserve(access)
	room := (*[simd.Band][]byte)(sweep.Table[byte](c.Tile, simd.Band))
	for y := range c.Bands(ys, band) {
		count, first, plane := min(band, ys.Hi-y), ring.End, 0
		fresh := ring.Push(y + band + s.After[axisY] - first)
		for offset := range s.PlaneOffsets() {
			if s.planes > 1 {
				c.in.Seek(offset)
			}
			for part := range geom.Pieces(geom.Span{Hi: y + count + s.After[axisY] - first}, simd.Band) {
				c.load(ring.Layer(fresh[part.Lo*s.planes:part.Hi*s.planes], plane, room), first+part.Lo, reads)
			}
			if c.Stopped() {
				return
			}
			plane++
		}
		outputs := c.out.Rows(y, count)
		compare(outputs, ring.From(y-s.Before[axisY]), shape)
		c.decode(outputs, xs)
		c.out.Commit(outputs, y)
	}
}
