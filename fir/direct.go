package fir

import (
	"fmt"

	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/separable"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// New correlates with k.
func New(k *kernel.Kernel) (*Filter, error) {
	w, err := sweep.Summands(k)
	if err != nil {
		return nil, fmt.Errorf("fir: %w", err)
	}
	stencil := w.Stencil()
	spec := w.Spec("fir direct", separable.Direct(w), sweep.Add, separable.Direct)
	spec.Average = w.Average()
	spec.Cost = sweep.Fixed(sweep.Products(stencil.Taps()))
	spec.Effort = stencil.Effort()
	return (*Filter)(compose.Linear(spec)), nil
}
