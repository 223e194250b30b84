package sweep

import (
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Strip is some of a tile's columns, with the source rows that a Band of their outputs reads:
// the window's Planes to a row, starting Before[X] pixels further left.
type Strip struct {
	Xs Span
	// Rows may be the source's own memory, which must not be changed.
	Rows [][]float32

	read Span // pixels
	ring Ring // empty where the rows are read in place
	// copied says that the rows are copied from memory, without the ceremony of Load. Of their
	// floats, inside is one run there, and each of the others repeats one of those.
	copied  bool
	inside  Span
	repeats []repetition
}

type repetition struct{ to, from int }

// Strips goes down a tile's windows. Where long rows lie in memory as float32 it reads them in
// place, and makes a copy only of a strip at each border.
type Strips struct {
	tile   *Tile
	window Window
	inputs []input
	strips [3]Strip
	count  int
	end    int // the first row not yet read
	// memory is the input's floats, from the pixel first on, for each row of a band and plane.
	// filled stands for all rows of the fill value.
	memory [][]float32
	first  int
	filled []float32
}

// A Strip is copied if it has at most so many floats, and so many of them lie beyond the border.
const longestCopied, mostRepeats = 4 * simd.Block, 32

// Strips is for the outputs ys.
func (t *Tile) Strips(w Window, ys Span) Strips {
	s := t.noStrips(w, ys)
	middle := t.inPlace(w)
	if middle.Len() == 0 {
		s.addRing(t.Xs)
		return s
	}
	s.addRing(Span{t.Xs.Lo, middle.Lo})
	s.strips[s.count] = Strip{Xs: middle, Rows: t.Table(w.bandRows() * len(s.inputs)), read: middle.Grow(w.Before[X], w.After[X])}
	s.count++
	s.addRing(Span{middle.Hi, t.Xs.Hi})
	return s
}

func (t *Tile) noStrips(w Window, ys Span) Strips {
	s := Strips{tile: t, window: w, inputs: t.inputsOf(w), end: ys.Lo - w.Before[Y], first: max(t.Xs.Lo-w.Before[X], t.in.xs.Lo)}
	if t.floatsInMemory() {
		s.memory = t.Table(simd.Band * len(s.inputs))
	}
	return s
}

// inputsOf is the planes that the window reaches into.
func (t *Tile) inputsOf(w Window) []input {
	planes, first := w.planes(), w.Before
	first[Y], first[X] = 0, 0
	inputs := t.inputs.take(w.Planes(), 4)[:0]
	if w.Planes() == 1 {
		return append(inputs, t.in) // whose rows may be joined
	}
	for plane, more := (Point{}), true; more; more = plane.Next(planes) {
		inputs = append(inputs, t.inputAt(plane.Minus(first)))
	}
	return inputs
}

// bandRows is the number of rows that a Band of outputs reads in each plane.
func (w Window) bandRows() int { return w.Before[Y] + simd.Band + w.After[Y] }

// floatsInMemory reports whether Load would only copy.
func (t *Tile) floatsInMemory() bool {
	return t.in.holdsFloats() && !t.reading.Premultiply && t.guard != shrunk && t.stack.segment == 0
}

// FavoursStrips reports whether they are quicker than Load.
func (t *Tile) FavoursStrips(w Window) bool {
	return t.inPlace(w).Len() > 0 || t.floatsInMemory() && w.RowSize(t) <= longestCopied
}

// inPlace is the outputs to read in place: whole blocks whose windows, and a Cell of padding,
// lie in memory.
func (t *Tile) inPlace(w Window) Span {
	if !t.floatsInMemory() || t.crowded(w) {
		return Span{}
	}
	unit, inside := BlockPixels(t.Channels), t.in.realXs
	after := w.After[X]
	if w.Before[X]+after > 0 {
		after += divideUp(simd.Cell, t.Channels)
	}
	lo := t.Xs.Lo + simd.RoundUp(max(inside.Lo+w.Before[X]-t.Xs.Lo, 0), unit)
	room := max(min(t.Xs.Hi, inside.Hi-after)-lo, 0)
	middle := Span{lo, lo + room/unit*unit}
	const repaysBorders = 6 * simd.Block
	if middle != t.Xs && middle.Len()*t.Channels < repaysBorders {
		return Span{}
	}
	return middle
}

// crowded reports whether a band's rows, where they lie, would push each other out of the
// first cache. At a stride that is a large power of two, they all compete for the same places.
func (t *Tile) crowded(w Window) bool {
	const ways, pages = 10, 32
	rows := w.bandRows() * w.Planes()
	return rows > pages || rows > ways && t.in.plane.Stride()%2048 == 0
}

func (s *Strips) addRing(xs Span) {
	if xs.Len() == 0 {
		return
	}
	t, strip := s.tile, &s.strips[s.count]
	s.count++
	strip.Xs, strip.read = xs, xs.Grow(s.window.Before[X], s.window.After[X])
	strip.ring = t.Ring(s.end, s.window.bandRows(), len(s.inputs), strip.read.Len()*t.Channels)
	strip.copied = s.memory != nil && strip.read.Len()*t.Channels <= longestCopied && strip.planCopy(t)
}

// planCopy reports whether all that the strip has beyond the border repeats its own samples.
func (strip *Strip) planCopy(t *Tile) bool {
	inside := strip.read.Within(Span{0, t.Across.Length})
	count := (strip.read.Len() - inside.Len()) * t.Channels
	if count > mostRepeats || !t.in.realXs.holds(inside) {
		return false
	}
	place := func(x int) int { return (x - strip.read.Lo) * t.Channels }
	strip.inside, strip.repeats = Span{place(inside.Lo), place(inside.Hi)}, t.repeats.take(count, 4*mostRepeats)[:0]
	for _, gap := range [...]Span{{strip.read.Lo, inside.Lo}, {inside.Hi, strip.read.Hi}} {
		for x := gap.Lo; x < gap.Hi; x++ {
			index, ok := t.Across.Index(x)
			if !ok || !inside.has(index) {
				return false
			}
			for c := range t.Channels {
				strip.repeats = append(strip.repeats, repetition{place(x) + c, place(index) + c})
			}
		}
	}
	return true
}

// At is the strips from left to right, for the Band of outputs from y on. Each call must be a
// Band further down than the last.
func (s *Strips) At(y int) []Strip {
	strips, top, end := s.strips[:s.count], y-s.window.Before[Y], y+simd.Band+s.window.After[Y]
	for ; s.end < end; s.end = min(s.end+simd.Band, end) {
		fresh := Span{s.end, min(s.end+simd.Band, end)}
		if s.count > 1 || strips[0].copied || strips[0].ring.size == 0 {
			s.locate(fresh)
		}
		for i := range strips {
			switch strip := &strips[i]; {
			case strip.ring.size == 0:
				s.point(strip, fresh)
			case fresh.Hi < end && s.tile.Stopped(): // a tall window's first rows take long
				strip.ring.Push(fresh.Len())
			case strip.copied:
				s.copy(strip, fresh)
			default:
				s.load(strip, fresh)
			}
		}
	}
	for i := range strips {
		if strip := &strips[i]; strip.ring.size > 0 {
			strip.Rows = strip.ring.From(top)
		}
	}
	return strips
}

// Next is the source's rows to fetch while the strip is computed.
func (s *Strips) Next(strip *Strip) simd.Samples {
	last := &s.inputs[len(s.inputs)-1]
	if strip.ring.size > 0 && !strip.copied {
		return last.upcoming(s.end+simd.Band, strip.Xs.Lo) // Load has asked for the band before
	}
	return last.upcoming(s.end, strip.Xs.Lo)
}

// UpcomingOutput is Upcoming for the destination.
func (t *Tile) UpcomingOutput(y int) simd.Samples {
	if y < t.Ys.Lo || y >= t.wholeRows() || !t.out.Packed() || t.out.Format() != simd.Float32 {
		return simd.Samples{}
	}
	return t.out.Samples(y-t.corner.y, t.Xs.Lo-t.corner.x)
}

// Upcoming is the source's rows from y on, to fetch early, if they are float32 in memory.
func (t *Tile) Upcoming(y int) simd.Samples { return t.in.upcoming(y, t.Xs.Lo) }

// upcoming has no bytes unless the rows are float32 in memory.
func (in *input) upcoming(y, x int) simd.Samples {
	if !in.realYs.has(y) || !in.realXs.has(x) || !in.holdsFloats() {
		return simd.Samples{}
	}
	return in.plane.Samples(y-in.ys.Lo, x-in.xs.Lo)
}

func (in *input) holdsFloats() bool {
	return in.xs.Len() > 0 && in.plane.Packed() && in.plane.Format() == simd.Float32
}

// locate finds the memory of up to a Band of rows. Beyond the pass's reach any row will do.
func (s *Strips) locate(ys Span) {
	t, memory := s.tile, s.memory[:0]
	for y := ys.Lo; y < ys.Hi; y++ {
		offset, held := y-t.in.ys.Lo, t.in.realYs.has(y)
		if !held {
			index, inside := t.Down.Index(y)
			offset, _, held = find(t.in.ys, t.Down.Length, index)
			held = held && inside
		}
		for i := range s.inputs {
			if in := &s.inputs[i]; held && !in.outside {
				memory = append(memory, raster.SamplesOf[float32](in.plane.Samples(offset, s.first-in.xs.Lo).Bytes))
			} else {
				memory = append(memory, s.filledRow())
			}
		}
	}
}

func (s *Strips) filledRow() []float32 {
	if s.filled == nil {
		t := s.tile
		xs := Span{s.first, t.Xs.Hi + s.window.After[X]}
		rows := t.Rows(1, xs.Len()*t.Channels)
		t.fillRows(rows, xs)
		s.filled = rows[0]
	}
	return s.filled
}

// point moves the strip's table on by the rows ys.
func (s *Strips) point(strip *Strip, ys Span) {
	t := s.tile
	kept := copy(strip.Rows, strip.Rows[ys.Len()*len(s.inputs):])
	fresh, start := strip.Rows[kept:], (strip.read.Lo-s.first)*t.Channels
	for i := range fresh {
		fresh[i] = s.memory[i][start:]
	}
	t.guardRows(fresh, strip.read.Len()*t.Channels)
}

func (s *Strips) copy(strip *Strip, ys Span) {
	t, rows := s.tile, strip.ring.Push(ys.Len())
	start := (strip.read.Lo-s.first)*t.Channels + strip.inside.Lo
	for i, row := range rows {
		copy(row[strip.inside.Lo:strip.inside.Hi], s.memory[i][start:])
	}
	for _, row := range rows {
		for _, r := range strip.repeats {
			row[r.to] = row[r.from]
		}
	}
	t.guardRows(rows, strip.read.Len()*t.Channels)
}

func (s *Strips) load(strip *Strip, ys Span) {
	var room [simd.Band][]float32
	rows := strip.ring.Push(ys.Len())
	for i := range s.inputs {
		s.tile.load(&s.inputs[i], strip.ring.Layer(rows, i, &room), ys.Lo, strip.read)
	}
}
