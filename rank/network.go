package rank

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// network computes a band of rows at a time.
type network struct {
	band int
	// program is nil for a compiled square.
	program *simd.Network
	// steps is the number of fetches and exchanges for the first row, the first two, and so on.
	steps []int
}

// bandOf is tall enough for the rows' sorting to be shared, yet keeps the program in the cache.
func bandOf(s *support) int {
	switch {
	case s.height == 1:
		return 4
	case s.height <= 4 || s.count > 512:
		return 16
	case s.height <= 8 || s.count > 256:
		return 32
	}
	return 64
}

func newNetwork(s *support, rank int) *network {
	stages := design(s, rank, bandOf(s))
	n := &network{band: len(stages), program: simd.NewNetwork(stages)}
	steps := 0
	for _, stage := range stages {
		steps += len(stage.Fetches) + len(stage.Exchanges) + len(stage.Bounds)/2
		n.steps = append(n.steps, steps)
	}
	return n
}

// stepsPerRow is the mean for a plane of the given height.
func (n *network) stepsPerRow(height int) float64 {
	rows := min(height, len(n.steps))
	return float64(n.steps[rows-1]) / float64(rows)
}

// run computes a rectangle of the tile.
func (n *network) run(p *port, s *support, ys, xs sweep.Span) {
	done := n.runInPlace(p, s, ys, xs)
	if done {
		return
	}
	reads := xs.Grow(s.Before[axisX], s.After[axisX])
	shape := simd.KeyRows{Length: max(xs.Len()*p.pixel, simd.KeyBlock), Key: p.key, Pixel: p.pixel}
	direct := p.storesKeys() && xs.Len()*p.pixel >= simd.KeyBlock
	band := min(n.band, simd.RoundUp(ys.Len(), 2))
	ring := p.ByteRing(ys.Lo-s.Before[axisY], band+s.height-1, s.planes, p.room(reads.Len()))
	spare, outputs := p.ByteRows(band, p.room(xs.Len())), p.ByteTable(band)
	var room [simd.Band][]byte
	var slots []byte
	if n.program != nil {
		slots = scratch[byte](p.Tile, n.program.Scratch())
	}
	for y := range p.Bands(ys, band) {
		rows := min(band, ys.Hi-y)
		first := ring.End
		fresh := ring.Push(y + band + s.After[axisY] - first)
		for plane := range p.EachPlane(&s.Window) {
			for part := range sweep.Pieces(sweep.Span{Hi: y + rows + s.After[axisY] - first}, simd.Band) {
				p.load(ring.Layer(fresh[part.Lo*s.planes:part.Hi*s.planes], plane, &room), first+part.Lo, reads)
			}
			if p.Stopped() {
				return
			}
		}
		copy(outputs, spare)
		for i := 0; direct && i < rows; i++ {
			outputs[i] = p.output(y+i, xs)
		}
		if src := ring.From(y - s.Before[axisY]); n.program == nil {
			simd.SquareMedian(outputs[:simd.RoundUp(rows, 2)], src, shape, s.width)
		} else {
			n.program.Apply(outputs[:rows], src, shape, slots, p.Stopped)
		}
		if p.Stopped() {
			return
		}
		if direct {
			p.limit(outputs[:rows]...)
			p.finish(rows, xs)
			continue
		}
		for part := range sweep.Pieces(sweep.Span{Hi: rows}, simd.Band) {
			p.store(outputs[part.Lo:part.Hi], y+part.Lo, xs)
		}
	}
}
