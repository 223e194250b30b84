package fft

import (
	"fmt"

	"github.com/imfilter/imfilter/internal/compose"
	engine "github.com/imfilter/imfilter/internal/engine/fft"
	"github.com/imfilter/imfilter/internal/engine/precise"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// New correlates with k. To convolve, pass k.Flip().
func New(k *kernel.Kernel) (*Filter, error) {
	w, err := sweep.Summands(k)
	if err != nil {
		return nil, fmt.Errorf("fft: %w", err)
	}
	spec := engine.Spec(w)
	spec.Average, spec.Precise = w.Average(), precise.Kernel(w)
	return (*Filter)(compose.Linear(spec)), nil
}
