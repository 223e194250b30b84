package separable

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Direct sums every window as it is, for weights that have no use for factors.
func Direct(w sweep.Weights) sweep.Compiled {
	window, stencil := w.Window, w.Stencil()
	return w.Summing(func(t *sweep.Tile) {
		n := t.Xs.Len() * t.Channels
		band := t.Rows(simd.Band, n)
		for y, rows := range t.Windows(window, t.Ys) {
			t.StoreBand(band, y, 1, func(sink *simd.Sink) { stencil.Apply(sink, rows, n, t.Channels) })
		}
	})
}
