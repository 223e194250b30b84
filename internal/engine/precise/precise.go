// Package precise sums windows in float64, directly. It is the engine of imfilter.Precise for
// kernels, Gaussians and their derivatives.
//
// Each output is one sum of products in parts of about the root of their number, so its error is
// a few units in the last place of Σ|k| times the largest sample.
package precise

import (
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Maker is a sweep.Spec's Precise. The caller of its result sets the Average.
type Maker = func() (sweep.Spec, error)

// Kernel is for the correlation with w.
func Kernel(w sweep.Weights) Maker {
	return func() (sweep.Spec, error) {
		spec := w.Spec("direct", nil, sweep.Add, compile)
		spec.Cost = sweep.Fixed(sweep.Products(w.Taps()))
		return spec, nil
	}
}

func compile(w sweep.Weights) sweep.Compiled {
	var links []simd.Link
	var weights []float64
	for link, value := range w.Links() {
		links, weights = append(links, link), append(weights, value)
	}
	window, stencil := w.Window, simd.NewStencil64(links, weights, w.Planes())
	summing := w.Summing(func(t *sweep.Tile) { sumWindows(t, &window, stencil) })
	return func(src sweep.Source) sweep.Pass { return inFloat64(summing(src)) }
}

// inFloat64 completes a pass whose tiles were sized for float32.
func inFloat64(pass sweep.Pass) sweep.Pass {
	pass.In, pass.Out = simd.Float64, simd.Float64
	pass.Width = geom.DivideUp(pass.Width, 2)
	return pass
}

func sumWindows(t *sweep.Tile, window *geom.Window, stencil *simd.Stencil64) {
	source, out := sweep.Read[float64](t, 0).Strip(window, t.Xs, simd.Band), sweep.Write[float64](t)
	n := t.Xs.Len() * t.Channels
	band := sweep.Rows[float64](t, simd.Band, n)
	for y := range t.Bands(t.Ys, simd.Band) {
		stencil.Apply(band, source.Rows(y), n, t.Channels, t)
		out.Store(band, y, t.Xs)
	}
}
