package runsum

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// rows filters along the rows, with one in each lane.
type rows struct {
	*axisSlices
	step          int
	sums, running []float32
	before        []float32 // the sums as they were, if the line drifts
	pairs         []simd.Pair
	cumulative    []float32
}

func newRows(l *axisSlices, t *sweep.Tile, pixel, step int) rows {
	r := rows{axisSlices: l, step: step}
	if l != nil {
		r.sums, r.running, r.pairs = sweep.Scratch[float32](t, pixel), sweep.Scratch[float32](t, pixel), t.Pairs(len(l.slices))
		if l.drifts() {
			r.before = sweep.Scratch[float32](t, pixel)
		}
		if step > 1 {
			r.cumulative = sweep.Scratch[float32](t, (1+l.reads(geom.Span{Hi: min(r.stretch(), t.Xs.Len())}, step).Len())*pixel)
		}
	}
	return r
}

// stretch is the number of outputs from one start to the next.
func (r *rows) stretch() int { return max(r.restart()/r.step, 1) }

func (r *rows) filter(out, in *sweep.Lanes, xs geom.Span) {
	if r.axisSlices == nil {
		for x := xs.Lo; x < xs.Hi; x++ {
			copy(out.From(x)[:out.Pixel], in.From(x*r.step))
		}
		return
	}
	for outputs := range geom.Pieces(xs, r.stretch()) {
		// Sums are taken of the differences from the first sample, which keeps them small.
		origin := in.From(outputs.Lo*r.step + r.window.Lo)
		for i := range r.sums {
			r.sums[i] = float32(r.gain) * origin[i]
		}
		clear(r.running)
		switch {
		case r.step == 1:
			r.everyOutput(out.From(outputs.Lo), origin, outputs.Len())
		case r.drifts(): // a cumulative sum would too, and cannot be corrected
			r.everyOutput(r.cumulative, origin, (outputs.Len()-1)*r.step+1)
			for i := range outputs.Len() {
				copy(out.From(outputs.Lo + i)[:out.Pixel], r.cumulative[i*r.step*out.Pixel:])
			}
		default:
			r.someOutputs(out.From(outputs.Lo), origin, outputs.Len())
		}
	}
}

// aim points the pairs at the edges of the slices, in samples that start at the window's.
func (r *rows) aim(samples []float32) {
	for i, s := range r.slices {
		r.pairs[i] = simd.Pair{
			Plus: samples[(s.Hi-r.window.Lo)*len(r.sums):], Minus: samples[(s.Lo-r.window.Lo)*len(r.sums):], Weight: float32(s.weight),
		}
	}
}

func (r *rows) everyOutput(dst, samples []float32, count int) {
	pixel, since := len(r.sums), 0
	for _, s := range r.slices {
		for part := range geom.Pieces(s.Span, simd.LongSum) {
			pair := []simd.Pair{{Plus: samples[(part.Lo-r.window.Lo)*pixel:], Minus: samples, Weight: float32(s.weight)}}
			simd.Running{Count: part.Len(), Plus: pixel}.Sum(r.running, r.running, pair)
			since += part.Len()
			if since >= simd.LongSum {
				moveSums(r.sums, r.running)
				since = 0
			}
		}
	}
	moveSums(r.sums, r.running)
	copy(dst, r.sums)
	together := count
	if r.drifts() {
		together = simd.LongSum
	}
	for steps := range geom.Pieces(geom.Span{Hi: count - 1}, together) {
		r.aim(samples[steps.Lo*pixel:])
		copy(r.before, r.sums)
		simd.Running{Count: steps.Len(), Dst: pixel, Plus: pixel, Minus: pixel}.Sum(dst[(1+steps.Lo)*pixel:], r.sums, r.pairs)
		if r.drifts() {
			simd.Running{Count: steps.Len(), Plus: pixel, Minus: pixel}.Sum(r.running, r.running, r.pairs)
			copy(r.sums, r.before)
			moveSums(r.sums, r.running)
		}
	}
}

// someOutputs is the paper's equations 5 and 6.
func (r *rows) someOutputs(dst, samples []float32, count int) {
	pixel, reads := len(r.sums), r.reads(geom.Span{Hi: count}, r.step).Len()
	clear(r.cumulative[:pixel])
	simd.Running{Count: reads, Dst: pixel, Plus: pixel}.Sum(r.cumulative[pixel:], r.running, []simd.Pair{{Plus: samples, Minus: samples, Weight: 1}})
	r.aim(r.cumulative)
	simd.Running{Count: count, Dst: pixel, Plus: r.step * pixel, Minus: r.step * pixel, Restart: true}.Sum(dst, r.sums, r.pairs)
}
