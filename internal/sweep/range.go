package sweep

import (
	"math"

	"github.com/imfilter/imfilter/internal/simd"
)

// guard keeps the sums of a linear pass from overflowing where their result would not, as on
// the usual no-data value of −3.4e38. A tile that loads such a sample starts again with all
// samples scaled down by a power of two, which changes no digit of any but the tiniest.
type guard uint8

const (
	unguarded guard = iota
	trusting        // it looks at results only
	watching
	overflowing
	shrunk
)

const (
	// headroom is how much larger than the samples any engine's sums and states may be.
	headroom = 1 << 27
	huge     = math.MaxFloat32 / headroom
)

func (t *Tile) runWithinRange(run func(*Tile)) {
	pass := t.job.pass
	if !pass.Linear || pass.Raw || !pass.source.Floating() {
		run(t)
		return
	}
	ys := t.Ys
	t.guard = watching
	if !t.Across.Filled() && !t.stack.axis.Filled() || math.Abs(float64(t.Fill.Colour)) <= huge {
		run(t)
		if t.guard != overflowing {
			return
		}
	}
	t.resetScratch()
	t.Ys, t.guard, t.Fill = ys, shrunk, t.Fill.Times(1.0/headroom)
	run(t)
}

// Trust spares the guard its look at the samples, until a result is not finite. It is for a Run
// that stores by StoreStrip, and in which whatever overflows spoils an output of the window.
func (t *Tile) Trust(w Window) {
	if t.guard == watching && len(t.job.pass.mixings) == 0 {
		t.guard, t.trusted = trusting, w
	}
}

// doubt ends the trust, and looks at the samples that the Band of outputs from y on has read.
func (t *Tile) doubt(y int) {
	t.guard = watching
	w := t.trusted
	xs := t.Xs.Grow(w.Before[X], w.After[X])
	rows := t.Rows(simd.Band, xs.Len()*t.Channels)
	inputs := t.inputsOf(w)
	for i := range inputs {
		for top := range t.Bands(Span{y - w.Before[Y], y + simd.Band + w.After[Y]}, simd.Band) {
			t.load(&inputs[i], rows, top, xs)
		}
	}
}

func (t *Tile) guardRows(rows [][]float32, n int) {
	switch {
	case t.guard == shrunk:
		for _, row := range rows {
			for i := range row[:n] {
				row[i] *= 1.0 / headroom
			}
		}
	case t.guard == watching && simd.Exceeds(rows, n, huge):
		t.guard = overflowing
	}
}

// unshrink scales results back. Those that only their error puts out of range stay finite.
func unshrink(rows [][]float32, n int) {
	const furthest = huge * 1.04 // the error of the coarsest recursion
	for _, row := range rows {
		for i, value := range row[:n] {
			switch {
			case value > huge && value < furthest:
				value = huge
			case value < -huge && value > -furthest:
				value = -huge
			}
			row[i] = value * headroom
		}
	}
}

// scale is the factor that loaded samples have.
func (t *Tile) scale() float32 {
	if t.guard == shrunk {
		return 1.0 / headroom
	}
	return 1
}
