package fir

import (
	"fmt"

	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/precise"
	"github.com/imfilter/imfilter/internal/engine/separable"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// New correlates with k.
func New(k *kernel.Kernel) (*Filter, error) {
	w, err := sweep.Summands(k)
	if err != nil {
		return nil, fmt.Errorf("fir: %w", err)
	}
	spec := separable.DirectSpec(w)
	spec.Average, spec.Precise = w.Average(), precise.Kernel(w)
	return (*Filter)(compose.Linear(spec)), nil
}
