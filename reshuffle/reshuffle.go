package reshuffle

import (
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/precise"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// Access is one of the two algorithms.
type Access int

// The algorithms. SingleOutput is the faster one.
const (
	SingleInput Access = iota
	SingleOutput
)

// New correlates with k.
func New(k *kernel.Kernel, a Access) (*Filter, error) {
	w, err := sweep.Summands(k)
	if err != nil {
		return nil, fmt.Errorf("reshuffle: %w", err)
	}
	var spec sweep.Spec
	switch a {
	case SingleInput:
		spec = describe("reshuffle single input", w, sweep.Add, func(w sweep.Weights) plan { return newScatter(w) })
	case SingleOutput:
		spec = describe("reshuffle single output", w, sweep.Add, func(w sweep.Weights) plan { return newSum(w) })
	default:
		return nil, fmt.Errorf("reshuffle: access is %d, want SingleInput or SingleOutput", int(a))
	}
	spec.Average, spec.Precise = w.Average(), precise.Kernel(w)
	return (*Filter)(compose.Linear(spec)), nil
}

// plan is a kernel compiled for one of the algorithms.
type plan interface {
	compiled(sweep.Weights) sweep.Compiled
	code() *simd.Gather
}

func describe(name string, w sweep.Weights, merge func(a, b float64) float64, compile func(sweep.Weights) plan) sweep.Spec {
	p := compile(w)
	spec := w.Spec(name, p.compiled(w), merge, func(other sweep.Weights) sweep.Compiled { return compile(other).compiled(other) })
	additions, multiplications := p.code().Operations()
	spec.Cost = sweep.Fixed(grid.Cost{Additions: float64(additions), Multiplications: float64(multiplications)})
	spec.Effort = p.code().Effort()
	return spec
}
