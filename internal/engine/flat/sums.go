package flat

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// sums is the pass that adds up a rectangle of floats.
type sums struct {
	*rectangle
	height             int // before folding
	rowStep, pixelStep int
	// The sums down the columns are divided by early, and the outputs by late.
	early, late float64
	format      simd.Format
}

func newSums(down, across *axisWindow, src sweep.Source) *sums {
	return &sums{
		rectangle: newRectangle(down, across, src, true, src.Arithmetic()), format: src.Arithmetic(),
		height: down.offsets().Len(), rowStep: src.Step[geom.Y], pixelStep: src.Step[geom.X], early: 1, late: 1,
	}
}

func areaOf(down, across *axisWindow) float64 {
	return float64(down.offsets().Len()) * float64(across.offsets().Len())
}

func sumOfFloats(down, across *axisWindow, src sweep.Source) sweep.Pass {
	return newSums(down, across, src).withGain(areaOf(down, across))
}

func meanOfFloats(down, across *axisWindow, src sweep.Source) sweep.Pass {
	// Package sweep leaves sums so much room above the largest sample.
	const headroom = 1 << 26
	s := newSums(down, across, src)
	s.late = areaOf(down, across)
	if float32(s.late) > headroom {
		s.early, s.late = float64(s.height), float64(across.Len())
	}
	return s.withGain(1)
}

func (s *sums) withGain(gain float64) sweep.Pass {
	pass := s.pass(s.format)
	run := sweep.ByFormat(s.format, runSums[float32], runSums[float64])
	pass.Run = func(t *sweep.Tile) { run(s, t) }
	pass.Width, pass.Height = max(pass.Width/s.pixelStep, 1), max(pass.Height/s.rowStep, 1)
	pass.Sum = &sweep.Sum{Gain: gain}
	return pass
}

func runSums[T simd.Float](s *sums, t *sweep.Tile) {
	j, out := newJob[T](t, s.format, simd.Adding(s.format)), sweep.Write[T](t)
	xs, height := centres(t.Xs, s.pixelStep), t.Ys.Len()
	if s.rowStep > 1 {
		height = 1
	}
	work := newStages(j, s.rectangle, xs, height, t.Fill.Times(float64(s.height)))
	b := work.band
	work.columns.constant = repeatedRows(j, s.down.repeats, b.known)

	// Outputs that are picked or added to need rows of their own.
	var sums, constants [][]T
	divisor, n := T(s.late), j.span(xs.Len())
	if s.pixelStep > 1 || s.across.repeats != nil {
		sums = sweep.Rows[T](j.tile, len(b.rows), n)
	} else {
		out.Reserve(access(t.Xs, len(b.rows)))
	}
	if s.across.repeats != nil {
		constants = sweep.Rows[T](j.tile, len(b.rows), t.Xs.Len()*t.Channels)
	}
	if s.late == 1 {
		divisor = 0
	}
	for y, count := range alignedBands(t, len(b.rows)) {
		work.fillBand(y*s.rowStep, count)
		if s.early != 1 {
			simd.Divide(b.memory, b.first+count*b.stride, T(s.early))
		}
		for i, constant := range constants[:min(count, len(constants))] {
			repeatedPixels(constant, b, i, s.across.repeats)
		}
		work.across.grow(count)
		if sums == nil {
			means := work.across.outputs(out.Rows(y, count), out.Stride)
			means.Divisor = divisor
			storeMeans(j, &out, &means, y)
			continue
		}
		totals := work.across.outputs(sums[:count], 0)
		totals.Run(j.combiner, n)
		for i, row := range sums[:count] {
			finishSums(s, j, row, constants, i)
		}
		out.Store(sums[:count], y, t.Xs)
	}
}

// storeMeans runs the last step, whose Dst is the writer's Rows from y on. Where that step stores float64
// itself, the sums hide the wait for its memory.
func storeMeans[T simd.Float](j *job[T], out *sweep.Writer[T], means *simd.Combination[T], y int) {
	count, n := len(means.Dst), j.span(j.tile.Xs.Len())
	asDoubles := func(rows [][]float64, stride int) {
		means.Doubles, means.Ahead = rows, ahead(count, stride)
		means.Run(j.combiner, n)
	}
	if n == j.tile.Xs.Len()*j.pixel && out.StoreDoubles(y, count, asDoubles) {
		return
	}
	means.Run(j.combiner, n)
	out.Commit(means.Dst, y)
}

// finishSums turns the sums at all centres into the outputs.
func finishSums[T simd.Float](s *sums, j *job[T], row []T, constants [][]T, i int) {
	t := j.tile
	n := t.Xs.Len() * t.Channels
	if s.pixelStep > 1 {
		pick(row, n, t.Channels, s.pixelStep)
	}
	if constants != nil {
		simd.Combine(j.combiner, row, [][]T{row, constants[i]}, simd.RoundUp(n, simd.Block))
	}
	if s.late != 1 {
		simd.Divide(row, n, T(s.late))
	}
}

// pick moves every step-th pixel to the front, until that has n samples.
func pick[T simd.Float](row []T, n, channels, step int) {
	for c := range channels {
		for to, from := c, c; to < n; to, from = to+channels, from+step*channels {
			row[to] = row[from]
		}
	}
}

// repeatedRows is the sum of the repeats down each of the columns xs, or nil if there are none.
func repeatedRows[T simd.Float](j *job[T], repeats []repeated, xs geom.Span) []T {
	if repeats == nil {
		return nil
	}
	totals := make([]float64, xs.Len()*j.pixel)
	rows := sweep.Rows[T](j.tile, 1, len(totals))
	for _, r := range repeats {
		for y := range j.tile.Bands(r.Span, 1) {
			j.in.Load(rows, y, xs)
			for i, sample := range rows[0][:len(totals)] {
				totals[i] += float64(r.times) * float64(sample)
			}
		}
	}
	for i, total := range totals {
		rows[0][i] = T(total)
	}
	return rows[0]
}

// repeatedPixels fills dst with the sum of the repeats along the band's row i.
func repeatedPixels[T simd.Float](dst []T, b *band[T], i int, repeats []repeated) {
	row := b.memory[i*b.stride:]
	for c := range b.pixel {
		total := 0.0
		for _, r := range repeats {
			sum := 0.0
			for at, end := b.place(r.Lo)+c, b.place(r.Hi); at < end; at += b.pixel {
				sum += float64(row[at])
			}
			total += float64(r.times) * sum
		}
		dst[c] = T(total)
	}
	sweep.Repeat(dst, dst[:b.pixel])
}
