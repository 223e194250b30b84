package separable

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/imfilter/imfilter/internal/sweep"
)

const (
	// negligible is the share of a kernel that factors may miss: a tenth of the promised error.
	negligible = 1e-6
	// mostCancelling limits how much larger the terms may be than their sum, since float32
	// rounding grows with them.
	mostCancelling = 12
	mostTerms      = 32
)

// Factors finds a line for each axis whose outer product is w. They are w's own lines
// through its largest weight, so that whole numbers and zeros stay exact.
func Factors(w sweep.Weights) (lines []sweep.Weights, ok bool) {
	size, pivot := w.Size(), 0
	for i, value := range w.Values {
		if math.Abs(value) > math.Abs(w.Values[pivot]) {
			pivot = i
		}
	}
	if w.Values[pivot] == 0 {
		return nil, false
	}
	product, stride, divisor := []float64{1}, len(w.Values), 1.0
	for axis := sweep.MaxAxes - w.Axes; axis < sweep.MaxAxes; axis++ {
		stride /= size[axis]
		line := sweep.Weights{Window: sweep.WindowOf(size[axis:axis+1], w.Before[axis:axis+1]), Values: []float64{1}, Axes: 1}
		if size[axis] > 1 || axis == sweep.X && divisor == 1 {
			line.Values = make([]float64, size[axis])
			for i := range line.Values {
				line.Values[i] = w.Values[pivot+(i-pivot/stride%size[axis])*stride] / divisor
			}
			divisor = w.Values[pivot]
		}
		lines, product = append(lines, line), Outer(product, line.Values)
	}
	for i, value := range w.Values {
		if value == 0 && product[i] != 0 {
			return nil, false
		}
	}
	return lines, floats.Distance(product, w.Values, 1) <= negligible*w.Magnitude()
}

// Outer is the product of every a with every b, in array order.
func Outer(a, b []float64) []float64 {
	product := make([]float64, len(a)*len(b))
	for i, factor := range a {
		floats.ScaleTo(product[i*len(b):][:len(b)], factor, b)
	}
	return product
}

// lowRankTerms finds at most limit terms whose sum is the plane w, by its singular values.
func lowRankTerms(w sweep.Weights, limit int) []Term {
	size := w.Size()
	height, width := size[sweep.Y], size[sweep.X]
	limit = min(limit, mostTerms, height, width)
	if limit < 2 || w.Planes() > 1 {
		return nil
	}
	k := mat.NewDense(height, width, w.Values)
	columns := leadingColumns(k, limit)
	rest, magnitude := slices.Clone(w.Values), 0.0
	var terms []Term
	for i := 0; i < limit && columns != nil; i++ {
		var row mat.VecDense
		row.MulVec(k.T(), columns.ColView(i))
		down, across := withoutNoise(mat.Col(nil, i, columns)), withoutNoise(row.RawVector().Data)
		for y, factor := range down {
			floats.AddScaled(rest[y*width:][:width], -factor, across)
		}
		magnitude += floats.Norm(down, 1) * floats.Norm(across, 1)
		if magnitude > mostCancelling*w.Magnitude() {
			break
		}
		terms = append(terms, Term{NewLine(down, w.Before[sweep.Y]), NewLine(across, w.Before[sweep.X])})
		if floats.Norm(rest, 1) <= negligible*w.Magnitude() {
			return terms
		}
	}
	return nil
}

// leadingColumns is at least count left singular vectors of k, or nil. A few random mixes of
// k's columns span them, if k has so low a rank, and are quick to decompose for any size.
func leadingColumns(k *mat.Dense, count int) *mat.Dense {
	_, width := k.Dims()
	mixes, random := mat.NewDense(width, min(count+4, width), nil), rand.New(rand.NewPCG(1, 1))
	mixes.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, mixes)
	var sample, basis, reduced, rotation, columns mat.Dense
	var svd mat.SVD
	sample.Mul(k, mixes)
	if !svd.Factorize(&sample, mat.SVDThinU) {
		return nil
	}
	svd.UTo(&basis)
	reduced.Mul(basis.T(), k)
	if !svd.Factorize(&reduced, mat.SVDThinU) {
		return nil
	}
	svd.UTo(&rotation)
	columns.Mul(&basis, &rotation)
	return &columns
}

func withoutNoise(line []float64) []float64 {
	noise := 1e-12 * floats.Norm(line, 1)
	for i, value := range line {
		if math.Abs(value) < noise {
			line[i] = 0
		}
	}
	return line
}
