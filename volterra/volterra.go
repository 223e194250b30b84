package volterra

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/sweep"
)

// maxWindow is the most samples in a window, which then has 33,152 weights.
const maxWindow = 256

// Filter is a quadratic filter. It implements [grid.Filter].
type Filter struct {
	engine sweep.Filter
	polynomial
}

// polynomial is the weights of a filter.
type polynomial struct {
	shape             []int
	linear, quadratic []float64
}

// index is the place in quadratic of the product of samples i and j.
func (p polynomial) index(i, j int) int {
	i, j = min(i, j), max(i, j)
	return i*len(p.linear) - i*(i+1)/2 + j
}

func triangle(n int) int { return n * (n + 1) / 2 }

// blank has zero weights for a window of at most limit samples.
func blank(shape []int, limit int) (polynomial, error) {
	n, err := raster.Count(shape)
	if err != nil {
		return polynomial{}, fmt.Errorf("volterra: %w", err)
	}
	if n < 1 || n > limit {
		return polynomial{}, fmt.Errorf("volterra: the window %v has %d samples, want 1 to %d", shape, n, limit)
	}
	return polynomial{slices.Clone(shape), make([]float64, n), make([]float64, triangle(n))}, nil
}

func (p polynomial) checkCount(name string, weights []float64, want int) error {
	if len(weights) != want {
		return fmt.Errorf("volterra: %s has %d weights, but the window %v needs %d", name, len(weights), p.shape, want)
	}
	return nil
}

func checkFinite(name string, weights []float64) error {
	for i, w := range weights {
		if !(math.Abs(w) <= math.MaxFloat32) {
			return fmt.Errorf("volterra: %s weight %d is %v, want a finite float32", name, i, w)
		}
	}
	return nil
}

func (p polynomial) filter() (*Filter, error) {
	if err := cmp.Or(checkFinite("linear", p.linear), checkFinite("quadratic", p.quadratic)); err != nil {
		return nil, err
	}
	return &Filter{*newEngine(p), p}, nil
}

// New makes a filter over a window of the given shape, with at most 256 samples, anchored at
// n/2 on an axis of length n. linear has a weight for each sample. quadratic is the upper
// triangle by rows, (0,0), (0,1) … (1,1), (1,2) …, which for 3×3 is 45 weights.
func New(linear, quadratic []float64, shape ...int) (*Filter, error) {
	p, err := blank(shape, maxWindow)
	if err = cmp.Or(err, p.checkCount("linear", linear, len(p.linear)), p.checkCount("quadratic", quadratic, len(p.quadratic))); err != nil {
		return nil, err
	}
	copy(p.linear, linear)
	copy(p.quadratic, quadratic)
	return p.filter()
}

// FromMatrix is [New] with the quadratic part as xᵀ·matrix·x. The matrix has a row and a
// column for each sample of the window, and need not be symmetric.
func FromMatrix(linear, matrix []float64, shape ...int) (*Filter, error) {
	p, err := blank(shape, maxWindow)
	n := len(p.linear)
	if err = cmp.Or(err, p.checkCount("linear", linear, n), p.checkCount("matrix", matrix, n*n), checkFinite("matrix", matrix)); err != nil {
		return nil, err
	}
	copy(p.linear, linear)
	for i, w := range matrix {
		p.quadratic[p.index(i/n, i%n)] += w
	}
	return p.filter()
}

// Term is Weight·x(A)·x(B), where A and B are offsets from the output on each axis of the
// window. Without B, it is the linear term Weight·x(A).
type Term struct {
	Weight float64
	A, B   []int
}

// FromTerms is [New] with the weights as a sum of terms.
func FromTerms(terms []Term, shape ...int) (*Filter, error) {
	p, err := blank(shape, maxWindow)
	if err != nil {
		return nil, err
	}
	for i, term := range terms {
		a, okA := p.sample(term.A)
		b, okB := p.sample(term.B)
		switch {
		case !okA || !okB && len(term.B) > 0:
			return nil, fmt.Errorf("volterra: term %d has the offsets %v and %v, which are not in the window %v", i, term.A, term.B, shape)
		case okB:
			p.quadratic[p.index(a, b)] += term.Weight
		default:
			p.linear[a] += term.Weight
		}
	}
	return p.filter()
}

// sample is the number of the sample at an offset from the anchor.
func (p polynomial) sample(offset []int) (index int, ok bool) {
	if len(offset) != len(p.shape) {
		return 0, false
	}
	for axis, length := range p.shape {
		if offset[axis] < -(length/2) || offset[axis] >= length-length/2 {
			return 0, false
		}
		index = index*length + length/2 + offset[axis]
	}
	return index, true
}

// orEmpty lets a nil filter report that it is one.
func (f *Filter) orEmpty() *Filter {
	if f == nil {
		return &Filter{}
	}
	return f
}

// Weights returns copies of what [New] takes.
func (f *Filter) Weights() (linear, quadratic []float64) {
	return slices.Clone(f.orEmpty().linear), slices.Clone(f.orEmpty().quadratic)
}

// Shape is that of the window.
func (f *Filter) Shape() []int { return slices.Clone(f.orEmpty().shape) }

// Apply writes the filtered src to dst, as [grid.Filter] describes.
func (f *Filter) Apply(ctx context.Context, dst, src grid.Grid, opts *grid.Options) error {
	return f.orEmpty().engine.Apply(ctx, dst, src, opts)
}

// Reach is the halo that a tile needs on each of dims axes.
func (f *Filter) Reach(dims int) []int { return f.orEmpty().engine.Reach(dims) }

// Cost is the arithmetic per sample, which is the same for any dims.
func (f *Filter) Cost(dims int) grid.Cost { return f.orEmpty().engine.Cost(dims) }

// String names the form that the filter runs in, and its cost.
func (f *Filter) String() string { return f.orEmpty().engine.String() }
