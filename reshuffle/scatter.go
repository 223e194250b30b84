package reshuffle

import (
	"fmt"
	"maps"
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// scatter is single input access. Its table is one input row for each plane of the kernel,
// the outputs that they add to, oldest first, and scratch. The newest output starts afresh,
// and the oldest is finished.
type scatter struct {
	window               geom.Window
	gather               *simd.Gather
	planes, height, rows int
	totals               int // the first row of a second ring, for a tall kernel
}

// productsAtOnce keeps the products in the first cache.
const productsAtOnce = 8

func newScatter(w sweep.Weights) *scatter {
	size := w.Size()
	s := &scatter{window: w.Window, planes: w.Planes(), height: size[geom.Y]}
	p := program{reduction: simd.Sum, rows: int32(s.planes + s.height)}
	firstScratch, newest, started := p.rows, p.rows-1, false
	s.rows = int(p.rows)
	adds := make([]int, s.height)
	for batch := range slices.Chunk(s.byPlane(linksOf(w, rounded)), productsAtOnce) {
		outputs, sums := s.multiply(&p, batch, int32(size[geom.X]))
		p.shortenRuns(sums)
		p.shareRows(sums)
		for i, output := range outputs {
			adds[int(output)-s.planes]++
			if output == newest && !started {
				started = true
			} else {
				sums[i].Links = append(sums[i].Links, simd.Link{Row: output})
			}
			// The sum may be made in parts, of which only the first can read the old value.
			slices.Reverse(sums[i].Links)
			p.combine(output, sums[i].Links, 0)
		}
		s.rows, p.rows = max(s.rows, int(p.rows)), firstScratch
	}
	if !started {
		p.weigh(newest, nil, 0)
	}
	s.bank(&p, adds)
	s.gather = simd.NewGather(simd.Sum, p.steps)
	return s
}

// bank keeps the sums of a tall kernel short, and so accurate: now and then an output moves
// what it has into its place in a second ring, from which it gets all back at the end.
func (s *scatter) bank(p *program, adds []int) {
	move := func(to int, from ...int) {
		links := make([]simd.Link, len(from))
		for i, row := range from {
			links[i].Row = int32(row)
		}
		p.combine(int32(to), links, 0)
	}
	for age, since := s.height-1, 0; age > 0; age-- {
		since += adds[age]
		if since < simd.LongSum {
			continue
		}
		if s.totals == 0 {
			s.totals, s.rows = s.rows, s.rows+s.height
			move(s.totals+age, s.planes+age)
		} else {
			move(s.totals+age, s.totals+age, s.planes+age)
		}
		move(s.planes + age)
		since = 0
	}
	if s.totals > 0 {
		move(s.planes, s.planes, s.totals)
	}
}

// byPlane splits the groups so that each multiplies one input row.
func (s *scatter) byPlane(groups []simd.Group) (split []simd.Group) {
	plane := func(link simd.Link) int { return int(link.Row) % s.planes }
	for _, group := range groups {
		slices.SortStableFunc(group.Links, func(a, b simd.Link) int { return plane(a) - plane(b) })
		for links := range stretches(group.Links, func(before, next simd.Link) bool { return plane(before) == plane(next) }) {
			split = append(split, simd.Group{Weight: group.Weight, Links: links})
		}
	}
	return split
}

// multiply makes a row of products for each weight. It returns the outputs that they reach,
// and the links to the products that each of those gets.
func (s *scatter) multiply(p *program, batch []simd.Group, width int32) (outputs []int32, sums []simd.Group) {
	planes, gets := int32(s.planes), map[int32][]simd.Link{}
	for _, group := range batch {
		product := p.scratch()
		p.weigh(product, []simd.Group{{Weight: group.Weight, Links: []simd.Link{{Row: group.Links[0].Row % planes}}}}, width-1)
		for _, link := range group.Links {
			output := planes + int32(s.height) - 1 - link.Row/planes
			gets[output] = append(gets[output], simd.Link{Row: product, Column: link.Column})
		}
	}
	outputs = slices.Sorted(maps.Keys(gets))
	for _, output := range outputs {
		sums = append(sums, simd.Group{Links: gets[output]})
	}
	return outputs, sums
}

// shareRows makes a sum once that several outputs get, as those of mirrored rows do.
func (p *program) shareRows(sums []simd.Group) {
	first := map[string]int{}
	for i := range sums {
		if len(sums[i].Links) <= 2+stepLinks {
			continue
		}
		key := fmt.Sprint(sums[i].Links)
		twin, seen := first[key]
		if !seen {
			first[key] = i
			continue
		}
		if len(sums[twin].Links) > 1 {
			sums[twin].Links = []simd.Link{{Row: p.scratch()}}
			p.combine(sums[twin].Links[0].Row, sums[i].Links, 0)
		}
		sums[i].Links = slices.Clone(sums[twin].Links)
	}
}

func (s *scatter) code() *simd.Gather { return s.gather }

func (s *scatter) compiled(w sweep.Weights) sweep.Compiled { return w.Summing(s.run) }

// push adds the input rows at the start of the table to its outputs, and returns the one
// that is finished. Its memory serves as the newest at the next push.
func (s *scatter) push(stopper simd.Stopper, table [][]float32, n, channels int) []float32 {
	simd.ApplyGather(s.gather, stopper, table, n, channels)
	turn := func(ring [][]float32) []float32 {
		oldest := ring[0]
		ring[copy(ring, ring[1:])] = oldest
		return oldest
	}
	if s.totals > 0 {
		turn(table[s.totals:][:s.height])
	}
	return turn(table[s.planes:][:s.height])
}

func (s *scatter) run(t *sweep.Tile) {
	table, done := sweep.Table[float32](t, s.rows), sweep.Table[float32](t, 1)
	copy(table[s.planes:], sweep.Rows[float32](t, s.rows-s.planes, sweep.RowSize(t, s.window)))
	flat := s.window
	flat.Before[geom.Y], flat.After[geom.Y] = 0, 0
	source, out := sweep.Read[float32](t, 0).Strip(&flat, t.Xs, simd.Band), sweep.Write[float32](t)
	for y := range t.Bands(t.Ys.Grow(s.window.Before[geom.Y], s.window.After[geom.Y]), simd.Band) {
		rows := source.Rows(y)
		for i := range simd.Band {
			copy(table[:s.planes], rows[i*s.planes:])
			done[0] = s.push(t, table, t.Xs.Len()*t.Channels, t.Channels)
			out.Store(done, y+i-s.window.After[geom.Y], t.Xs)
		}
	}
}
