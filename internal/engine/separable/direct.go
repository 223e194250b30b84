package separable

import (
	"github.com/imfilter/imfilter/internal/geom"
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
func sumWindows(t *sweep.Tile, window geom.Window, sum func(dst *simd.Sink, src [][]float32, n int)) {
	t.CheckResults(window)
	strips, out := sweep.Read[float32](t, 0).Strips(&window), sweep.Write[float32](t)
	band := sweep.Band{Step: 1, Scratch: sweep.Rows[float32](t, simd.Band, t.Xs.Len()*t.Channels)}
	for y := range t.Bands(t.Ys, simd.Band) {
		for i := range strips.All() {
			strip := &strips.All()[i]
			rows := strip.Rows(y)
			band.Y, band.Xs, band.Fetch = y, strip.Xs, strip.Next()
			out.StoreBand(&band, func(sink *simd.Sink) { sum(sink, rows, strip.Xs.Len()*t.Channels) })
		}
	}
}
