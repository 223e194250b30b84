package guided

import (
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// spareOfSolve is the planes of a factor, a matrix and its right-hand sides.
func (m *model) spareOfSolve() int {
	return 1 + m.guide.Colours()*(m.guide.Colours()+len(m.fits[0].colours))
}

// solve makes the coefficients of each box from its mean moments.
func solve[T simd.Float](p piece[T]) {
	moments := p.inputs[0]
	for i := range p.fits {
		f := &p.fits[i]
		if p.weighted {
			// An empty box has only zeros, and gets those for its coefficients.
			weights, present := moments.Row(f.weight), p.out.Row(f.present)
			for c := f.firstMoment; c < f.endMoment; c++ {
				simd.Ratio(moments.Row(c), weights, weights, p.n, 0)
			}
			copy(present[:p.n], weights)
			simd.Ratio(present, weights, weights, p.n, 0)
		}
		s := system[T]{p, f, moments, len(f.guideMeans)}
		s.centre()
		s.eliminate()
		s.substitute()
	}
}

// system is the normal equations of a fit.
type system[T simd.Float] struct {
	piece[T]
	*fit
	sums simd.Planes[T]
	size int
}

// matrix has its upper half. Elimination turns its diagonal into the inverses of the pivots.
func (s *system[T]) matrix(i, j int) []T { return s.spare.Row(1 + s.size*i + j) }

// square is the guide's second moment, to which the rounding of a variance is proportional.
func (s *system[T]) square(j int) []T { return s.sums.Row(s.guideProducts[j][j]) }

// side is the right-hand side for a colour, and in the end its slope.
func (s *system[T]) side(j, k int) []T { return s.spare.Row(1 + s.size*(s.size+k) + j) }

func (s *system[T]) subtract(row, a, b []T) { simd.SubtractProduct(row, row, a, b, s.n) }

// centre turns the moments into covariances.
func (s *system[T]) centre() {
	for j, guideMean := range s.guideMeans {
		for k, mean := range s.means {
			simd.SubtractProduct(s.side(j, k), s.sums.Row(s.crossed[j][k]), s.sums.Row(guideMean), s.sums.Row(mean), s.n)
		}
		for i := j; i < s.size; i++ {
			simd.SubtractProduct(s.matrix(j, i), s.sums.Row(s.guideProducts[j][i]), s.sums.Row(guideMean), s.sums.Row(s.guideMeans[i]), s.n)
		}
	}
}

// eliminate needs no pivoting, since the matrix is positive definite. A pivot is kept above its own
// rounding, which on a flat no-data value is far above ε.
func (s *system[T]) eliminate() {
	rounding := T(sweep.ByFormat(simd.FormatOf[T](), 1e-5, 1e-14))
	factor := s.spare.Row(0)
	for j := range s.size {
		simd.InvertPivots(s.matrix(j, j), s.square(j), s.n, T(s.epsilon), rounding)
		for i := j + 1; i < s.size; i++ {
			simd.Multiply(factor, s.matrix(j, i), s.matrix(j, j), s.n)
			for column := i; column < s.size; column++ {
				s.subtract(s.matrix(i, column), factor, s.matrix(j, column))
			}
			for k := range s.colours {
				s.subtract(s.side(i, k), factor, s.side(j, k))
			}
		}
	}
}

// substitute finds the slopes from the last one back. A source that is its own guide has symmetric ones.
func (s *system[T]) substitute() {
	for j := s.size - 1; j >= 0; j-- {
		for k := range s.colours {
			if s.ownGuide && k > j {
				continue
			}
			for i := j + 1; i < s.size; i++ {
				s.subtract(s.side(j, k), s.matrix(j, i), s.out.Row(s.slopes[i][k]))
			}
			simd.Multiply(s.out.Row(s.slopes[j][k]), s.side(j, k), s.matrix(j, j), s.n)
		}
	}
	for k, mean := range s.means {
		intercept, from := s.out.Row(s.intercepts[k]), s.sums.Row(mean)
		for j, guideMean := range s.guideMeans {
			simd.SubtractProduct(intercept, from, s.out.Row(s.slopes[j][k]), s.sums.Row(guideMean), s.n)
			from = intercept
		}
	}
	for j, typical := range s.typicalGuides {
		copy(s.out.Row(typical)[:s.n], s.sums.Row(s.guideMeans[j]))
	}
}
