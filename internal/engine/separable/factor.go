package separable

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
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
	stride, divisor := len(w.Values), 1.0
	for axis := geom.MaxAxes - w.Axes; axis < geom.MaxAxes; axis++ {
		stride /= size[axis]
		line := sweep.Weights{Window: geom.WindowOf(size[axis:axis+1], w.Before[axis:axis+1]), Values: []float64{1}, Axes: 1}
		if size[axis] > 1 || axis == geom.X && divisor == 1 {
			line.Values = make([]float64, size[axis])
			for i := range line.Values {
				line.Values[i] = w.Values[pivot+(i-pivot/stride%size[axis])*stride] / divisor
			}
			divisor = w.Values[pivot]
		}
		lines = append(lines, line)
	}
	return lines, isProduct(w, lines)
}

// isProduct reports whether the lines come close to w, and keep its zeros.
func isProduct(w sweep.Weights, lines []sweep.Weights) bool {
	factors, last := []float64{1}, lines[len(lines)-1].Values
	for _, line := range lines[:len(lines)-1] {
		factors = Outer(factors, line.Values)
	}
	allowance := negligible * w.Magnitude()
	for row, factor := range factors {
		for x, value := range w.Values[row*len(last):][:len(last)] {
			product := factor * last[x]
			allowance -= math.Abs(product - value)
			if value == 0 && product != 0 || !(allowance >= 0) {
				return false
			}
		}
	}
	return true
}

// Outer is the product of every a with every b, in array order.
func Outer(a, b []float64) []float64 {
	product := make([]float64, len(a)*len(b))
	for i, factor := range a {
		floats.ScaleTo(product[i*len(b):][:len(b)], factor, b)
	}
	return product
}

// outer is the product of a column and a row.
type outer struct{ down, across []float64 }

// lowRank finds at most limit products whose sum is the plane w, by its singular values.
func lowRank(w sweep.Weights, limit int) (terms []outer) {
	size := w.Size()
	height, width := size[geom.Y], size[geom.X]
	limit = min(limit, mostTerms, height, width)
	if limit < 2 || w.Planes() > 1 {
		return nil
	}
	rest, magnitude := slices.Clone(w.Values), 0.0
	take := func(term outer) {
		for y, factor := range term.down {
			floats.AddScaled(rest[y*width:][:width], -factor, term.across)
		}
		magnitude += floats.Norm(term.down, 1) * floats.Norm(term.across, 1)
		terms = append(terms, term)
	}
	holed, isOneRow := rowOfHoles(w)
	if isOneRow {
		// The other terms then leave this row alone, and so its zeros stay exact.
		take(crossThrough(w, holed))
		clear(rest[holed*width:][:width])
	}
	k := mat.NewDense(height, width, slices.Clone(rest))
	columns := leadingColumns(k, limit)
	for i := 0; len(terms) < limit && columns != nil; i++ {
		var row mat.VecDense
		row.MulVec(k.T(), columns.ColView(i))
		take(outer{withoutNoise(mat.Col(nil, i, columns)), withoutNoise(row.RawVector().Data)})
		if magnitude > mostCancelling*w.Magnitude() {
			break
		}
		if floats.Norm(rest, 1) <= negligible*w.Magnitude() {
			return terms
		}
	}
	return nil
}

// rowOfHoles finds the only row with both zeros and other weights, as an odd kernel has.
func rowOfHoles(w sweep.Weights) (y int, ok bool) {
	width, count := w.Size()[geom.X], 0
	for i := range w.Size()[geom.Y] {
		row := w.Values[i*width:][:width]
		if slices.Contains(row, 0) && floats.Norm(row, 1) > 0 {
			y, count = i, count+1
		}
	}
	return y, count == 1
}

// crossThrough is the product that equals w in a row, and in the column of its largest weight.
func crossThrough(w sweep.Weights, y int) outer {
	size := w.Size()
	width := size[geom.X]
	term := outer{down: make([]float64, size[geom.Y]), across: slices.Clone(w.Values[y*width:][:width])}
	x := floats.MaxIdx(term.across)
	if -floats.Min(term.across) > term.across[x] {
		x = floats.MinIdx(term.across)
	}
	for i := range term.down {
		term.down[i] = w.Values[i*width+x] / term.across[x]
	}
	return term
}

// keepsFaultsLocal reports whether no term has a weight where w has none, and, if w has one
// sign, whether the terms' sum has it too, however it is rounded.
func keepsFaultsLocal(w sweep.Weights, terms []outer) bool {
	size := w.Size()
	negative, positive := w.Signs()
	additions := min(size[geom.X], simd.LongSum) + min(size[geom.Y]*len(terms), simd.LongSum)
	rounding := float64(additions+mostTerms) / (1 << 24)
	for i, value := range w.Values {
		sum, magnitude := 0.0, 0.0
		for _, term := range terms {
			product := term.down[i/size[geom.X]] * term.across[i%size[geom.X]]
			sum, magnitude = sum+product, magnitude+math.Abs(product)
		}
		switch margin := rounding * magnitude; {
		case (value == 0) != (magnitude == 0), !negative && sum < margin, !positive && sum > -margin:
			return false
		}
	}
	return true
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
