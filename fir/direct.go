package fir

import (
	"fmt"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// New correlates with k.
func New(k *kernel.Kernel) (*Filter, error) {
	w, err := sweep.Summands(k)
	if err != nil {
		return nil, fmt.Errorf("fir: %w", err)
	}
	d := newDirect(w)
	spec := w.Spec("fir direct", d.run, sweep.Add, func(folded sweep.Weights) func(*sweep.Tile) { return newDirect(folded).run })
	spec.Average, spec.Cost, spec.Effort = sweep.Average(w.Values), sweep.Fixed(sweep.Products(d.stencil.Taps())), d.stencil.Effort()
	return (*Filter)(sweep.New(spec)), nil
}

type direct struct {
	window  sweep.Window
	stencil *simd.Stencil
}

func newDirect(w sweep.Weights) direct { return direct{w.Window, w.Stencil()} }

func (d direct) run(t *sweep.Tile) {
	n := t.Xs.Len() * t.Channels
	band := t.Rows(simd.Band, n)
	for y, rows := range t.Windows(d.window, t.Ys) {
		t.StoreBand(band, y, 1, func(sink *simd.Sink) { d.stencil.Apply(sink, rows, n, t.Channels) })
	}
}
