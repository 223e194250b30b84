package fft

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// The outputs whose kernel covers some marked samples are their dilation by its support. With
// the tile's rows end to end, a weight is an offset in one line of bits, whatever the number of
// axes: windows that run into another row belong to outputs that are dropped.

// support is where a form of the kernel has weights.
type support struct {
	// runs are spans of offsets, from the shortest on.
	runs []geom.Span
	// ragged says that there are so many that a transform is quicker. They are not listed then.
	ragged bool
}

func (p *plan) supportOf(of kernelForm) (s support) {
	most := p.transformEffort() / p.shiftEffort()
	for number := range p.shape.kernel.rows() {
		at := p.shape.kernel.position(number)
		start := p.shape.tile.number(&at) * p.steps.width
		for x, weight := range p.weightsAt(&at) {
			last := len(s.runs) - 1
			switch {
			case !of.has(weight):
			case last >= 0 && s.runs[last].Hi == start+x:
				s.runs[last].Hi++
			case float64(len(s.runs)+1) > most:
				return support{ragged: true}
			default:
				s.runs = append(s.runs, geom.Span{Lo: start + x, Hi: start + x + 1})
			}
		}
	}
	slices.SortFunc(s.runs, func(a, b geom.Span) int { return cmp.Compare(a.Len(), b.Len()) })
	return s
}

// words is the length of a bitmap.
func (f *transform) words() int { return geom.DivideUp(2*f.rows*f.width, 64) }

// shiftEffort is that of addShifted.
func (p *plan) shiftEffort() float64 { return float64(p.steps.words()) * simd.FourierEffort().Word }

// coverEffort is that of cover.
func (p *plan) coverEffort(of kernelForm) float64 {
	s := p.supports[of]()
	if s.ragged {
		return p.transformEffort()
	}
	return float64(len(s.runs)) * p.shiftEffort()
}

// blank clears a bitmap, for which it finds memory at the first use.
func (w *worker) blank(b *bitmap) bitmap {
	if *b == nil {
		*b = sweep.Scratch[uint64](w.tile, w.words())
	}
	clear(*b)
	return *b
}

// parts cuts a tile's rows into stretches of its memory, each with the place of its first sample
// in a bitmap. It ends when the tile has Stopped.
func (w *worker) parts() iter.Seq2[int, geom.Span] {
	return func(yield func(int, geom.Span) bool) {
		half := w.rows * w.width
		for i, start := range [...]int{0, w.imaginary} {
			for piece := range geom.Pieces(geom.Span{Hi: half}, atOnce) {
				if w.tile.Stopped() || !yield(i*half+piece.Lo, piece.Shift(start)) {
					return
				}
			}
		}
	}
}

// mark sets the bits of the samples that are not nearer to 0 than limit.
func (w *worker) mark(b *bitmap, tile []float32, limit float32) bitmap {
	marks := w.blank(b)
	for place, part := range w.parts() {
		simd.MarkOutliers(marks, place, tile[part.Lo:part.Hi], limit)
	}
	return marks
}

// marked yields each run of set bits: its first place, and its span in a tile's memory.
func (w *worker) marked(b bitmap) iter.Seq2[int, geom.Span] {
	return func(yield func(int, geom.Span) bool) {
		for place, part := range w.parts() {
			for run := range b.runs(geom.Span{Lo: place, Hi: place + part.Len()}) {
				if !yield(run.Lo, run.Shift(part.Lo-place)) {
					return
				}
			}
		}
	}
}

// paint sets the marked samples to a value.
func (w *worker) paint(tile []float32, marks bitmap, value float32) {
	var values [256]float32
	fill(values[:], value)
	for _, run := range w.marked(marks) {
		for samples := tile[run.Lo:run.Hi]; len(samples) > 0; {
			samples = samples[copy(samples, values[:]):]
		}
	}
}

// cover adds to covered the outputs that have a marked sample under a form of the kernel.
func (w *worker) cover(covered, marks bitmap, of kernelForm) {
	if marks.count() == 0 {
		return
	}
	s := w.supports[of]()
	if s.ragged {
		w.coverByCounting(covered, marks, of)
		return
	}
	// wide has a bit where one of the next length samples is marked.
	wide, length := w.blank(&w.layers.wide), 1
	copy(wide, marks)
	for _, run := range s.runs {
		if w.tile.Stopped() {
			return
		}
		for length < run.Len() {
			more := min(length, run.Len()-length)
			wide.addShifted(wide, more)
			length += more
		}
		covered.addShifted(wide, run.Lo)
	}
}

// coverByCounting has a transform count the marked samples in each window.
func (w *worker) coverByCounting(covered, marks bitmap, of kernelForm) {
	counts := w.zeros(&w.layers.samples)
	w.paint(counts, marks, 1)
	w.correlateWith(counts, of)
	taps := float64(w.taps)
	none := max(0.5, noise*min(taps, math.Sqrt(taps*float64(marks.count()))))
	covered.addShifted(w.mark(&w.layers.wide, counts, float32(none)), 0)
}
