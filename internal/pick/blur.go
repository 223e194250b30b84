package pick

import (
	"slices"
	"sync"

	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/multirate"
	"github.com/imfilter/imfilter/internal/engine/separable"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Engine is the caller's wish for one.
type Engine int

// The wishes.
const (
	Fastest Engine = iota
	Multirate
)

const (
	// multirateFrom is the σ from which decimating is faster than the direct sum, as measured
	// by BenchmarkSwitch in bench.
	multirateFrom = 2.25
	// FineTolerance leaves a little of 1e-3 of the data's range to float32 rounding.
	FineTolerance = 9.7e-4
	// ByteTolerance leaves a fifth of a level of 8 bits to fixed point, so that rounding ends
	// at most 1 apart. On photographs the error is far smaller: 97% of the samples round alike.
	ByteTolerance       = 0.8 / 255
	fixedPointTolerance = 0.2001 / 255
	// pairTolerance is ByteTolerance for each of two blurs in a chain.
	pairTolerance = 0.42 / 255
)

// Gaussian is the blur that keeps the promise of imfilter.Gaussian at the least cost.
func Gaussian(sigma []float64, engine Engine) *sweep.Filter {
	sigma = slices.Clone(sigma)
	// The engine follows from σ.
	design := separable.Blur
	if engine == Multirate || slices.Max(sigma) >= multirateFrom {
		design = multirate.Blur
	}
	fine, forBytes := design(sigma, FineTolerance), design(sigma, ByteTolerance)

	// Fixed point is twice as fast as floats, but only in vectors.
	planBytes := func(in sweep.Signal) sweep.Signal {
		if simd.Current() == simd.Go {
			in = in.Part()
		}
		out := forBytes.Plan(in)
		if out.Noise > fixedPointTolerance { // its rounding has added up over the axes
			return forBytes.Plan(in.Part())
		}
		return out
	}

	forPairs := sync.OnceValue(func() sweep.Spec { return design(sigma, pairTolerance) })
	spec := fine
	planInChain := func(in sweep.Signal) sweep.Signal {
		coarser, reach := forPairs(), spec.Reach(in.Dims)
		out := coarser.Plan(in)
		if out.Noise+pairTolerance > in.Slack || reach.Max(coarser.Reach(in.Dims)) != reach {
			return fine.Plan(in)
		}
		out.Noise += pairTolerance - compose.AverageError
		return out
	}
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		switch {
		case in.BytesToBytes(): // dividing by alpha would magnify the larger error
			return in.WhereOpaque(planBytes, fine.Plan)
		case in.Slack > pairTolerance && in.InIntegers():
			return planInChain(in)
		}
		return fine.Plan(in)
	}
	spec.Reach = func(dims int) geom.Point {
		reach := fine.Reach(dims)
		return reach.Max(forBytes.Reach(dims))
	}
	if fine.Lattice != nil {
		spec.Lattice = func(dims int) geom.Point { return commonLattice(fine.Lattice(dims), forBytes.Lattice(dims)) }
	}
	return compose.Linear(spec)
}

// commonLattice is the least common multiple on each axis.
func commonLattice(a, b geom.Point) geom.Point {
	common := a
	for axis := range common {
		for common[axis]%b[axis] != 0 {
			common[axis] += a[axis]
		}
	}
	return common
}
