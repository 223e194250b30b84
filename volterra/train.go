package volterra

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
)

// maxTrainingWindow gives 2,144 unknowns. The time for a sample grows with their square.
const maxTrainingWindow = 64

// Trainer finds the weights that best turn degraded examples into clean ones, by least
// squares. Its memory depends on the window alone. It is for one goroutine.
type Trainer struct {
	window polynomial
	// products sums, over all examples, the products of each two features. The last feature
	// is the change that is wanted.
	products *mat.SymDense
	examples int
}

// NewTrainer is for a window of the given shape, with at most 64 samples.
func NewTrainer(shape ...int) (*Trainer, error) {
	p, err := blank(shape, maxTrainingWindow)
	if err != nil {
		return nil, err
	}
	return &Trainer{window: p, products: mat.NewSymDense(len(p.linear)+len(p.quadratic)+1, nil)}, nil
}

var errNoTrainer = errors.New("volterra: the trainer was not made by NewTrainer")

// Add learns from a pair of grids of the same size. Every window that lies wholly inside is
// an example, in each channel but alpha. After an error, nothing has been learnt.
func (t *Trainer) Add(ctx context.Context, degraded, clean grid.Grid) error {
	if t == nil || t.products == nil {
		return errNoTrainer
	}
	pair, err := newPair(t.window, raster.View(degraded), raster.View(clean))
	if err != nil {
		return fmt.Errorf("volterra: %w", err)
	}
	if ctx == nil {
		return errors.New("volterra: ctx is nil")
	}
	products, examples := mat.NewSymDense(t.products.SymmetricDim(), nil), 0
	for features := range pair.batches() {
		if err := ctx.Err(); err != nil {
			return err
		}
		products.SymRankK(products, 1, features)
		examples += features.RawMatrix().Cols
	}
	if trace := products.Trace(); math.IsNaN(trace - trace) {
		return errors.New("volterra: degraded or clean has a sample that is not finite")
	}
	t.products.AddSym(t.products, products)
	t.examples += examples
	return nil
}

// Fit is the best filter for the examples so far. ridge, from 0 on, pulls it towards the
// filter that changes nothing, and is relative to each term's own energy: 1e-6 suits most
// data, and more helps when examples are few.
func (t *Trainer) Fit(ridge float64) (*Filter, error) { return t.fit(ridge, true) }

// FitLinear is Fit with all quadratic weights held at zero, to see what those gain.
func (t *Trainer) FitLinear(ridge float64) (*Filter, error) { return t.fit(ridge, false) }

func (t *Trainer) fit(ridge float64, quadratic bool) (*Filter, error) {
	switch {
	case t == nil || t.products == nil:
		return nil, errNoTrainer
	case !(ridge >= 0 && ridge <= math.MaxFloat32):
		return nil, fmt.Errorf("volterra: ridge is %v, want a finite number from 0 on", ridge)
	case t.examples == 0:
		return nil, errors.New("volterra: there are no examples: Add some first")
	}
	unknowns := len(t.window.linear)
	if quadratic {
		unknowns += len(t.window.quadratic)
	}
	weights, err := solve(t.products, unknowns, ridge)
	if err != nil {
		return nil, err
	}
	return t.window.uncentred(weights).filter()
}

// solve is the weights of the first features that come nearest to the last.
func solve(products *mat.SymDense, unknowns int, ridge float64) ([]float64, error) {
	// Features that say the same, as on a flat image, need a ridge above the rounding.
	const leastRidge = 1e-11
	scale, normal, right := make([]float64, unknowns), mat.NewSymDense(unknowns, nil), mat.NewVecDense(unknowns, nil)
	for i := range scale {
		if energy := products.At(i, i); energy > 0 {
			scale[i] = 1 / math.Sqrt(energy)
		}
		for j := range i {
			normal.SetSym(i, j, products.At(i, j)*scale[i]*scale[j])
		}
		normal.SetSym(i, i, 1+max(ridge, leastRidge))
		right.SetVec(i, products.At(i, products.SymmetricDim()-1)*scale[i])
	}
	var cholesky mat.Cholesky
	var weights mat.VecDense
	if !cholesky.Factorize(normal) || cholesky.SolveVecTo(&weights, right) != nil {
		return nil, fmt.Errorf("volterra: the examples are too much alike for ridge %v: raise it", ridge)
	}
	weights.MulElemVec(&weights, mat.NewVecDense(unknowns, scale))
	return weights.RawVector().Data, nil
}
