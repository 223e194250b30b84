package flat

import (
	"cmp"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
)

// program takes the extreme under any support. For each row of the source, each of its
// layers gains a row. The last layer is the output.
type program struct {
	window geom.Window
	layers []layer
}

// layer is a ring of rows: of a plane of the source if it has no taps, and else of their extreme.
type layer struct {
	plane geom.Point
	taps  []tap
	depth int // rows that are kept
	extra int // pixels that a row has beyond the outputs
	// isPart says that the layer combines some of the output's taps. It does so for the output
	// that lies lead rows below the one being finished.
	isPart bool
	lead   int
}

// tap is a place in a layer: so many rows before its latest, and pixels from the window's left.
type tap struct{ layer, back, column int32 }

// direction leads from a sample of a chord to the next. It never goes up.
type direction struct{ dy, dx int }

// directions are those of the lines that people use first.
var directions = []direction{
	{0, 1}, {1, 0}, {1, 1}, {1, -1},
	{1, 2}, {1, -2}, {2, 1}, {2, -1}, {1, 3}, {1, -3}, {3, 1}, {3, -1}, {2, 3}, {2, -3}, {3, 2}, {3, -2},
}

// chord is length samples that end at (y, x) in a plane of the window.
type chord struct{ y, x, length int }

// support is a plane of the window.
type support struct {
	height, width int
	values        []float64
}

func (s support) has(y, x int) bool {
	return y >= 0 && y < s.height && x >= 0 && x < s.width && s.values[y*s.width+x] != 0
}

func (s support) chords(d direction) (chords []chord) {
	for y := range s.height {
		for x, value := range s.values[y*s.width:][:s.width] {
			if value == 0 || s.has(y+d.dy, x+d.dx) {
				continue
			}
			length := 1
			for s.has(y-length*d.dy, x-length*d.dx) {
				length++
			}
			chords = append(chords, chord{y, x, length})
		}
	}
	return chords
}

// cutting is a plane's chords, and the windows to look them up in: levels of them, each radix
// times as long as the last.
type cutting struct {
	direction
	chords        []chord
	radix, levels int
	cost          int
	// shares says that columns with the same rows, as mirrored ones have, share one row of extremes.
	shares bool
}

// sharingCost is for chords that share, whose lookups are aligned or in the first cache.
func (c cutting) sharingCost() (cost int) {
	seen := map[chord]bool{}
	for _, each := range c.chords {
		each.x = 0
		if !seen[each] {
			_, window := c.levelFor(each.length)
			cost += (each.length+window-1)/window + 1
		}
		seen[each] = true
	}
	return cost + len(c.chords)*2/3
}

// bestCutting tries fewer directions on a large support, where they would take long.
func bestCutting(s support) cutting {
	// Sharing keeps the window's whole height of each level, so a large one does without.
	const perLevel, mostVisits, largestShared = 2, 1 << 23, 129
	best := cutting{cost: math.MaxInt}
	for _, d := range directions[:min(max(mostVisits/len(s.values), 1), len(directions))] {
		chords, lengths, longest := s.chords(d), map[int]int{}, 1
		for _, c := range chords {
			lengths[c.length]++
			longest = max(longest, c.length)
		}
		for radix := 2; radix <= 4; radix++ {
			for c, window := (cutting{direction: d, chords: chords, radix: radix}), 1; window <= longest; c.levels, window = c.levels+1, window*radix {
				lookups, shared := 0, math.MaxInt
				for length, count := range lengths {
					_, fitting := c.levelFor(length)
					lookups += count * ((length + fitting - 1) / fitting)
				}
				if d.dx == 0 && len(chords) <= 2*s.width && max(s.height, s.width) <= largestShared {
					shared = c.sharingCost()
				}
				c.cost, c.shares = c.levels*(radix+perLevel)+min(lookups, shared), shared < lookups
				if c.cost < best.cost {
					best = c
				}
			}
		}
	}
	return best
}

// levelFor is the last whose window fits in a chord.
func (c cutting) levelFor(length int) (level, window int) {
	for window = 1; level < c.levels && window*c.radix <= length; level++ {
		window *= c.radix
	}
	return level, window
}

// lookups covers a chord with a layer's windows. A window is filed under its last row and its
// first column. The chord's y counts from the latest row.
func (d direction) lookups(taps []tap, c chord, layer, window int) []tap {
	for skipped := 0; skipped < c.length; skipped += window {
		fromEnd := min(skipped, c.length-window)
		last := c.x - fromEnd*d.dx
		first := last - (window-1)*d.dx
		taps = append(taps, tap{int32(layer), int32(fromEnd*d.dy - c.y), int32(min(first, last))})
	}
	return taps
}

func newProgram(w sweep.Weights) *program {
	p := &program{window: w.Window}
	size := w.Size()
	area, values := size[geom.Y]*size[geom.X], w.Values
	var taps []tap
	for offset := range w.PlaneOffsets() {
		taps = p.addPlane(taps, support{size[geom.Y], size[geom.X], values[:area]}, offset)
		values = values[area:]
	}
	p.addOutput(taps)
	for _, l := range p.layers {
		for _, t := range l.taps {
			p.layers[t.layer].depth = max(p.layers[t.layer].depth, int(t.back)+1)
		}
	}
	return p
}

// addPlane adds the layers of a plane, and its lookups to taps.
func (p *program) addPlane(taps []tap, s support, offset geom.Point) []tap {
	c, first := bestCutting(s), len(p.layers)
	if len(c.chords) == 0 {
		return taps
	}
	p.layers = append(p.layers, layer{plane: offset})
	for level, window := 0, 1; level < c.levels; level, window = level+1, window*c.radix {
		whole := chord{length: window * c.radix}
		columns := (whole.length - 1) * c.dx
		whole.x = max(columns, 0)
		p.layers = append(p.layers, layer{taps: c.lookups(nil, whole, first+level, window), extra: s.width - 1 - max(columns, -columns)})
	}
	shared := map[chord]int32{}
	for _, each := range c.chords {
		level, window := c.levelFor(each.length)
		each.y -= s.height - 1
		if !c.shares {
			taps = c.lookups(taps, each, first+level, window)
			continue
		}
		rows := chord{y: each.y, length: each.length}
		if shared[rows] == 0 {
			shared[rows] = int32(len(p.layers))
			p.layers = append(p.layers, layer{taps: c.lookups(nil, rows, first+level, window), extra: s.width - 1})
		}
		taps = append(taps, tap{layer: shared[rows], column: int32(each.x)})
	}
	return taps
}

// addOutput combines the taps in parts from the top down, each of which takes in the one
// before. A part is made as soon as its rows are there, so the wide layers keep few rows.
func (p *program) addOutput(taps []tap) {
	const mostRows, mostTaps = 32, 256
	slices.SortStableFunc(taps, func(a, b tap) int { return cmp.Compare(b.back, a.back) })
	for first := true; len(taps) > 0; first = false {
		count := 1
		for count < min(len(taps), mostTaps) && taps[0].back-taps[count].back < mostRows {
			count++
		}
		part := layer{taps: taps[:count:count], isPart: true, lead: int(taps[count-1].back)}
		taps = taps[count:]
		if len(taps) == 0 {
			part.lead = 0
		}
		for i := range part.taps {
			part.taps[i].back -= int32(part.lead)
		}
		if last := len(p.layers) - 1; !first {
			part.taps = append(part.taps, tap{layer: int32(last), back: int32(p.layers[last].lead - part.lead)})
		}
		p.layers = append(p.layers, part)
	}
}

func (p *program) operations() (count int) {
	for _, l := range p.layers {
		count += max(len(l.taps)-1, 0)
	}
	return count
}
