package rank

import (
	"math/bits"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// slider is the selector for any support. It numbers a subtile's samples in their order, and
// moves the window to and fro over them, a step at a time.
type slider[K simd.Key] struct {
	sorter sorter
	// ordinals are those numbers. The samples that do not count all have the one after the last.
	ordinals []uint32
	// members has a bit for each ordinal, which is set for those in the window.
	members []uint64
	// below is how many of those lie before members[word], near which the last answer was.
	word, below int
	// ends are for axisY and axisX, in a subtile with so many columns.
	ends    [2]runEnds
	columns int
}

// runEnds is where the support's runs along an axis start and end, as offsets in a subtile.
type runEnds struct{ firsts, lasts []int32 }

func newSlider[K simd.Key](t *sweep.Tile, s *support, cells int) *slider[K] {
	w := &slider[K]{sorter: newSorter(t, cells), ordinals: largeScratch[uint32](t, cells), members: sweep.Scratch[uint64](t, cells/64+1)}
	for i := range w.ends {
		w.ends[i] = runEnds{largeScratch[int32](t, s.runs[axisY+i]), largeScratch[int32](t, s.runs[axisY+i])}
	}
	return w
}

// start fills the window at the subtile's first output, and returns how many of its samples count.
func (w *slider[K]) start(b *subtile[K], absent uint32) (present int) {
	clear(w.members[:absent/64+1])
	w.word, w.below = 0, 0
	known := w.columns == b.columns
	w.columns = b.columns
	for i := 0; !known && i < len(w.ends); i++ {
		w.ends[i] = runEnds{w.ends[i].firsts[:0], w.ends[i].lasts[:0]}
	}
	seen := 0
	for c := range b.cells() {
		offset := c.row*b.columns + c.x
		if ordinal := w.ordinals[offset]; ordinal != absent {
			w.members[ordinal/64] |= 1 << (ordinal % 64)
			present++
		}
		for i := 0; !known && i < len(w.ends); i++ {
			ends := &w.ends[i]
			first, last := b.ends(c, axisY+i)
			if first {
				ends.firsts = append(ends.firsts, int32(offset))
			}
			if last {
				ends.lasts = append(ends.lasts, int32(offset))
			}
		}
		seen++
		if seen%stepsPerCheck == 0 && b.tile.Stopped() {
			break
		}
	}
	return present
}

func (w *slider[K]) run(b *subtile[K]) {
	entries := b.withoutHoles(sorted(&w.sorter, b, b.columns), b.columns)
	absent := uint32(len(entries))
	partial := len(entries) < len(b.keys)
	for i := 0; partial && i < len(b.keys); i++ {
		w.ordinals[i] = absent
	}
	for first := range b.tile.Bands(geom.Span{Hi: len(entries)}, stepsPerCheck) {
		for i, e := range entries[first:min(first+stepsPerCheck, len(entries))] {
			w.ordinals[uint32(e)] = uint32(first + i)
		}
	}
	if b.tile.Stopped() {
		return
	}
	present := w.start(b, absent)

	along := subtileAxis{&w.ends[1], b.outputs.width, 1, b.step}
	aside := subtileAxis{&w.ends[0], b.outputs.height, b.planes * b.columns, b.pitch}
	if b.runs[axisY] < b.runs[axisX] {
		along, aside = aside, along
	}
	at, result, rank := 0, 0, b.rankAmong(present)
	move := func(c *subtileAxis, sign int) {
		back := min(at, at+sign*c.cells)
		leaving, entering := w.ordinals[back:], w.ordinals[back+c.cells:]
		w.below += sign * c.toggle(w.members, leaving, entering, uint32(64*w.word))
		if partial {
			present += sign * c.gain(leaving, entering, absent)
			rank = b.rankAmong(present)
		}
		at += sign * c.cells
		result += sign * c.results
	}
	anchor := b.anchorRow()*b.columns + b.Before[axisX]
	// A step may also cross all of members.
	effort, work := b.runs[axisY]+b.runs[axisX]+len(entries)/1024, stepsPerCheck
	for line, sign := 0, 1; line < aside.length; line, sign = line+1, -sign {
		for i := range along.length {
			if work >= stepsPerCheck {
				if b.tile.Stopped() {
					return
				}
				work = 0
			}
			work += effort
			if i > 0 {
				move(&along, sign)
			} else if line > 0 {
				move(&aside, 1)
			}
			if present == 0 {
				b.results[result] = b.keys[at+anchor]
			} else {
				b.results[result] = b.keyOf(entries[w.find(rank)], b.columns)
			}
		}
	}
}

// subtileAxis is an axis of a subtile: its outputs, and the size of a step in cells and in results.
type subtileAxis struct {
	*runEnds
	length, cells, results int
}

// toggle changes the bits of the samples that only one of two neighbouring windows has. It
// returns how many more ordinals below the limit the second has.
func (e *runEnds) toggle(members []uint64, first, second []uint32, limit uint32) int {
	var gain uint32
	flip := func(out, in uint32) {
		members[out/64] ^= 1 << (out % 64)
		members[in/64] ^= 1 << (in % 64)
		gain += (in-limit)>>31 - (out-limit)>>31
	}
	firsts, lasts := e.firsts, e.lasts[:len(e.firsts)]
	i := 0
	for ; i+3 < len(firsts); i += 4 { // loads go first, as in countDigits
		out0, out1, out2, out3 := first[firsts[i]], first[firsts[i+1]], first[firsts[i+2]], first[firsts[i+3]]
		in0, in1, in2, in3 := second[lasts[i]], second[lasts[i+1]], second[lasts[i+2]], second[lasts[i+3]]
		flip(out0, in0)
		flip(out1, in1)
		flip(out2, in2)
		flip(out3, in3)
	}
	for ; i < len(firsts); i++ {
		flip(first[firsts[i]], second[lasts[i]])
	}
	return int(int32(gain))
}

// gain is toggle's result alone.
func (e *runEnds) gain(first, second []uint32, limit uint32) int {
	var gain uint32
	for i, offset := range e.firsts {
		gain += (second[e.lasts[i]]-limit)>>31 - (first[offset]-limit)>>31
	}
	return int(int32(gain))
}

// find is the ordinal of the given rank in the window.
func (w *slider[K]) find(rank int) int {
	word, below := w.word, w.below
	for below > rank {
		word--
		below -= bits.OnesCount64(w.members[word])
	}
	for below+bits.OnesCount64(w.members[word]) <= rank {
		below += bits.OnesCount64(w.members[word])
		word++
	}
	w.word, w.below = word, below
	return 64*word + nthBit(w.members[word], rank-below)
}

// nthBit is the position of the set bit that has n below it.
func nthBit(word uint64, n int) int {
	const ones, tops = 0x0101010101010101, 0x8080808080808080
	counts := word - word>>1&0x5555555555555555
	counts = counts&0x3333333333333333 + counts>>2&0x3333333333333333
	counts = (counts + counts>>4) & 0x0f0f0f0f0f0f0f0f * ones // in each byte, those up to it
	shift := bits.TrailingZeros64(((counts|tops)-uint64(n+1)*ones)&tops) & 56
	before := uint8(counts << 8 >> shift)
	return shift + int(bitsOfByte[uint8(word>>shift)][(uint8(n)-before)%8])
}

// bitsOfByte lists the positions of the set bits in each byte.
var bitsOfByte = func() (table [256][8]uint8) {
	for value := range table {
		for n, rest := 0, uint8(value); rest != 0; n, rest = n+1, rest&(rest-1) {
			table[value][n] = uint8(bits.TrailingZeros8(rest))
		}
	}
	return table
}()
