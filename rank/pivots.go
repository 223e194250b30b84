package rank

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// pivoter is the selector for a symmetric support such as a disk, after Weiss. A subtile's samples
// are sorted into groups. Each column of outputs has a pivot, which is a group, and the count of its
// window's samples in earlier ones. A step down recounts by the window's rim, and then moves the
// pivot to the group that holds the answer.
type pivoter[K simd.Key] struct {
	*symmetry
	grouping[K]
	seekers simd.Seekers
	// valid is how many samples count in each window. Recounting against noGroups, a row of pivots
	// that are all noGroup, keeps it up to date.
	valid, noGroups []uint16
	ordinals        []uint16 // of a row of answers
}

func newPivoter[K simd.Key](t *sweep.Tile, s *symmetry, cells int) *pivoter[K] {
	row := func() []uint16 { return sweep.Scratch[uint16](t, simd.PlaceLimit+simd.RimPadding) }
	p := &pivoter[K]{symmetry: s, grouping: newGrouping[K](t, cells), valid: row(), noGroups: row(), ordinals: row()}
	p.seekers = simd.Seekers{Pivots: row(), Counts: row(), Ranks: row(), Outside: sweep.Scratch[uint64](t, simd.PlaceLimit)}
	fill(p.noGroups, noGroup)
	return p
}

func fill(row []uint16, value uint16) {
	for i := range row {
		row[i] = value
	}
}

func (p *pivoter[K]) run(b *subtile[K]) {
	p.sort(b)
	if b.tile.Stopped() {
		return
	}
	s, width := &p.seekers, b.outputs.width
	p.seekFirstRow(b)
	p.pick(b, 0)
	for y := 1; y < b.outputs.height && !b.tile.Stopped(); y++ {
		above := p.numbers[(y-1)*groupPitch:]
		p.down.Recount(s.Counts, s.Pivots, above, width)
		if p.partial {
			p.down.Recount(p.valid, p.noGroups, above, width)
			p.rankAmongValid(b, 0, width)
		}
		p.outline.Seek(p.groups, s, y, 0, width)
		p.pick(b, y)
	}
}

// seekFirstRow starts each window from the one on its left.
func (p *pivoter[K]) seekFirstRow(b *subtile[K]) {
	s := &p.seekers
	s.Pivots[0], s.Counts[0], p.valid[0] = 0, 0, p.validAtStart(b)
	for x := range b.outputs.width {
		if x > 0 {
			s.Pivots[x], s.Counts[x], p.valid[x] = s.Pivots[x-1], s.Counts[x-1], p.valid[x-1]
			p.across.Recount(s.Counts[x:], s.Pivots[x:], p.numbers[x-1:], 1)
		}
		if x > 0 && p.partial {
			p.across.Recount(p.valid[x:], p.noGroups, p.numbers[x-1:], 1)
		}
		p.rankAmongValid(b, x, x+1)
		p.outline.Seek(p.groups, s, 0, x, 1)
	}
}

func (p *pivoter[K]) validAtStart(b *subtile[K]) (valid uint16) {
	if !p.partial {
		return uint16(b.count)
	}
	for c := range b.cells() {
		if p.numbers[c.row*groupPitch+c.x] != noGroup {
			valid++
		}
	}
	return valid
}

func (p *pivoter[K]) rankAmongValid(b *subtile[K], first, end int) {
	for x := first; x < end; x++ {
		p.seekers.Ranks[x] = uint16(max(b.rankAmong(int(p.valid[x])), 0))
	}
}

// pick finds each answer of a row in its pivot's group.
func (p *pivoter[K]) pick(b *subtile[K], y int) {
	results, ordinals := b.results[y*b.pitch:], p.ordinals[:b.outputs.width]
	ordinalsFound(ordinals, &p.seekers)
	if !p.partial {
		p.lookUp(results, ordinals, b)
		return
	}
	for x := range ordinals {
		if p.valid[x] == 0 {
			results[x*b.step] = b.keys[(y+b.Before[axisY])*b.columns+x+b.Before[axisX]]
		} else {
			p.lookUp(results[x*b.step:], ordinals[x:x+1], b)
		}
	}
}

func ordinalsFound(ordinals []uint16, s *simd.Seekers) {
	n := len(ordinals)
	pivots, counts, ranks, outside := s.Pivots[:n], s.Counts[:n], s.Ranks[:n], s.Outside[:n]
	for x := range ordinals {
		ordinals[x] = pivots[x]*simd.GroupSize + uint16(nthBit(^outside[x], int(ranks[x]-counts[x])))
	}
}
