package rank

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
)

// wire is a value in a network. The outputs of a gate follow each other.
type wire = int32

// gate sorts some wires, or else has none and fetches a tap.
type gate struct {
	in      []wire
	out     wire // the first
	bitonic bool
	tap     simd.Link
}

func (g *gate) outputs() int { return max(len(g.in), 1) }

// designer makes the network for a band of outputs that lie above one another. It halves the
// band again and again. Each part merges the samples that all its windows share, and drops
// those that are too low or too high to be the answer for any of them.
type designer struct {
	*support
	taps      []tap  // of the first window, by rows
	spare     []wire // for newList
	gates     []gate
	wires     wire // so far
	wide      bool // a gate may have more than two wires
	sorted    map[string][]wire
	rankAmong ranker
	holes     bool // a NaN does not count, so no wire can be dropped early
	results   []result
	ends      []int // of each result's gates
}

// result is the Bounds and Picks of a simd.Stage.
type result struct{ bounds, picks [][2]wire }

// tap is a member of the support, with the number of those in an unbroken line above and below it.
type tap struct {
	simd.Link
	above, below int
}

// candidates are sorted wires. With the samples that are not yet merged they are total, of
// which the answer has the given rank.
type candidates struct {
	wires       []wire
	rank, total int
	keepsAll    bool
}

// design is the stages for a band of rows, a power of two.
func design(s *support, rankAmong ranker, use networkUse, rows int) []simd.Stage {
	d := &designer{support: s, rankAmong: rankAmong, holes: use.holes, wide: use.wide, sorted: map[string][]wire{}}
	for c := range s.cells() {
		d.taps = append(d.taps, tap{simd.Link{Row: int32(c.row), Column: int32(c.x)}, s.line(c, -1), s.line(c, 1)})
	}
	slices.SortStableFunc(d.taps, func(a, b tap) int { return int(a.Row - b.Row) })
	d.split(0, rows, candidates{rank: rankAmong(s.count), total: s.count, keepsAll: use.holes}, func(tap) bool { return false })
	return d.stages()
}

// split finishes the outputs from top on, given the candidates among those taps of the first
// window that are merged.
func (d *designer) split(top, rows int, c candidates, merged func(tap) bool) {
	var fresh []simd.Link
	for _, t := range d.taps {
		if t.above >= rows-1 && !merged(t) {
			fresh = append(fresh, simd.Link{Row: t.Row + int32(top*d.planes), Column: t.Column})
		}
	}
	added := c.trim(d.sort(fresh))
	known := c.trim(c.wires)
	if rows == 1 {
		d.results = append(d.results, d.finish(known, added, c.rank))
		d.ends = append(d.ends, len(d.gates))
		return
	}
	c.wires = c.trim(d.merge(known, added))
	d.split(top, rows/2, c, func(t tap) bool { return t.above >= rows-1 })
	d.split(top+rows/2, rows/2, c, func(t tap) bool { return t.below >= rows/2 })
}

// finish makes the result from two sorted lists that hold all candidates.
func (d *designer) finish(a, b []wire, rank int) result {
	if !d.holes {
		return result{bounds: bounds(a, b, rank)}
	}
	// NaNs sort last, so one at place m says that at most m samples count, and that the answer is no
	// higher than among m. Only the largest m of each rank needs a look.
	sorted := d.merge(a, b)
	r := result{bounds: [][2]wire{{sorted[rank], sorted[rank]}}}
	for m := 1; m < len(sorted); m++ {
		if among := d.rankAmong(m); among < d.rankAmong(m+1) {
			r.picks = append(r.picks, [2]wire{sorted[among], sorted[m]})
		}
	}
	return r
}

// bounds spares the last merge. Any rank+1 wires have a maximum that is not below the answer, and
// some first ones of a with the first ones of b have the answer itself. Each pair ends such a choice.
func bounds(a, b []wire, rank int) (pairs [][2]wire) {
	for taken := max(rank+1-len(b), 0); taken <= min(rank+1, len(a)); taken++ {
		switch rest := rank + 1 - taken; {
		case taken == 0:
			pairs = append(pairs, [2]wire{b[rest-1], b[rest-1]})
		case rest == 0:
			pairs = append(pairs, [2]wire{a[taken-1], a[taken-1]})
		default:
			pairs = append(pairs, [2]wire{a[taken-1], b[rest-1]})
		}
	}
	return pairs
}

// trim drops the ends of a sorted list that cannot be the answer, whatever the other samples are.
func (c *candidates) trim(list []wire) []wire {
	if c.keepsAll {
		return list
	}
	low, high := max(c.rank-(c.total-len(list)), 0), min(c.rank+1, len(list))
	c.rank -= low
	c.total -= len(list) - (high - low)
	return list[low:high]
}

// sort orders taps that are listed by rows. It cuts them at round numbers of y, so that other
// windows ask for the same parts, and makes each part once.
func (d *designer) sort(taps []simd.Link) []wire {
	if len(taps) == 0 {
		return nil
	}
	name := make([]byte, 0, 8*len(taps))
	for _, tap := range taps {
		name = binary.LittleEndian.AppendUint64(name, uint64(tap.Row)<<32|uint64(tap.Column))
	}
	wires, known := d.sorted[string(name)]
	switch {
	case known:
		return wires
	case len(taps) == 1:
		wires = d.add(gate{tap: taps[0]})
	case d.wide && len(taps) <= simd.MostSorted && taps[0].Row == taps[len(taps)-1].Row:
		for i := range taps {
			wires = append(wires, d.sort(taps[i:i+1])...)
		}
		wires = d.add(gate{in: wires})
	default:
		cut := d.cut(taps)
		wires = d.merge(d.sort(taps[:cut]), d.sort(taps[cut:]))
	}
	d.sorted[string(name)] = wires
	return wires
}

func (d *designer) cut(taps []simd.Link) int {
	// What a part of 2ⁿ outputs shares starts 2ⁿ−1 rows down.
	level := func(tap simd.Link) uint { return uint(int(tap.Row)/d.planes + 1) }
	first, last := level(taps[0]), level(taps[len(taps)-1])
	if first == last {
		return len(taps) / 2
	}
	unit := uint(1) << (bits.Len(first^last) - 1)
	return slices.IndexFunc(taps, func(tap simd.Link) bool { return level(tap) >= last/unit*unit })
}

// add returns the gate's outputs.
func (d *designer) add(g gate) []wire {
	g.out = d.wires
	d.gates = append(d.gates, g)
	outputs := d.newList(g.outputs())
	for range g.outputs() {
		outputs = append(outputs, d.wires)
		d.wires++
	}
	return outputs
}

func (d *designer) exchange(a, b wire) []wire { return d.add(gate{in: append(d.newList(2), a, b)}) }

// sortBitonic is Batcher's bitonic merge, in place, with up to three of its layers in a gate. It has
// more exchanges than the odd–even merge, but far fewer stores.
func (d *designer) sortBitonic(list []wire) {
	if len(list) < 2 {
		return
	}
	layers := bits.Len(uint(len(list) - 1))
	stride := 1 << ((layers - 1) / 3 * 3)
	for first := range min(stride, len(list)-stride) {
		column := d.newList(simd.MostSorted)
		for i := first; i < len(list); i += stride {
			column = append(column, list[i])
		}
		for i, w := range d.add(gate{in: column, bitonic: true}) {
			list[first+i*stride] = w
		}
	}
	for part := range slices.Chunk(list, stride) {
		d.sortBitonic(part)
	}
}

// merge is for lists of any lengths. Without wide gates it is Batcher's odd–even merge.
func (d *designer) merge(a, b []wire) []wire {
	merged := d.newList(len(a) + len(b))
	switch {
	case len(a) == 0 || len(b) == 0:
		return append(append(merged, a...), b...)
	case len(a) == 1 && len(b) == 1:
		return d.exchange(a[0], b[0])
	case d.wide:
		merged = append(append(merged, a...), b...)
		slices.Reverse(merged[:len(a)])
		d.sortBitonic(merged)
		return merged
	}
	even := d.merge(d.everyOther(a), d.everyOther(b))
	odd := d.merge(d.everyOther(a[1:]), d.everyOther(b[1:]))
	merged = append(merged, even[0])
	pairs := min(len(even)-1, len(odd))
	for i := range pairs {
		merged = append(merged, d.exchange(odd[i], even[i+1])...)
	}
	return append(append(merged, odd[pairs:]...), even[pairs+1:]...)
}

func (d *designer) everyOther(list []wire) []wire {
	half := d.newList((len(list) + 1) / 2)
	for i := 0; i < len(list); i += 2 {
		half = append(half, list[i])
	}
	return half
}

// newList is an empty list with room for n wires. Allocating each would take most of a design's time.
func (d *designer) newList(n int) []wire {
	if n > len(d.spare) {
		d.spare = make([]wire, n+1024)
	}
	list := d.spare[:0:n]
	d.spare = d.spare[n:]
	return list
}
