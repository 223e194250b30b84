package separable

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Direct sums every window as it is, for weights that have no use for factors.
func Direct(w sweep.Weights) sweep.Compiled {
	window, stencil := w.Window, w.Stencil()
	return w.Summing(func(t *sweep.Tile) {
		sumWindows(t, window, func(dst *simd.Sink, src [][]float32, n int) { stencil.Apply(dst, src, n, t.Channels) })
	})
}

// sumWindows runs a tile whose outputs sum makes straight from the source's rows.
func sumWindows(t *sweep.Tile, window sweep.Window, sum func(dst *simd.Sink, src [][]float32, n int)) {
	t.Trust(window)
	band, source := t.Rows(simd.Band, t.Xs.Len()*t.Channels), t.Strips(window, t.Ys)
	for y := range t.Bands(t.Ys, simd.Band) {
		strips := source.At(y)
		for i := range strips {
			strip := &strips[i]
			t.StoreStrip(band, y, strip.Xs, source.Next(strip), func(sink *simd.Sink) {
				sum(sink, strip.Rows, strip.Xs.Len()*t.Channels)
			})
		}
	}
}
