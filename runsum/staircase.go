package runsum

import (
	"gonum.org/v1/gonum/lapack/gonum"
)

// staircases finds the best heights between given edges, where edge e lies before weight e.
// Tables of sums make that independent of the kernel's length.
type staircases struct {
	design Design
	// cumulative[e] is the sum of the weights before edge e. The others are the integrals,
	// up to e, of that curve and of its moment.
	cumulative, sums, moments []float64

	room [3][2 * maxSlices]float64
}

func newStaircases(d Design, weights []float64) *staircases {
	n := len(weights)
	s := &staircases{design: d, cumulative: make([]float64, n+1), sums: make([]float64, n+1), moments: make([]float64, n+1)}
	for e, w := range weights {
		c := s.cumulative[e]
		s.cumulative[e+1], s.sums[e+1], s.moments[e+1] = c+w, s.sums[e]+c+w/2, s.moments[e]+(c+w/2)*float64(e)+c/2+w/3
	}
	return s
}

// solve returns the staircase's cumulative sum at each edge, and its error up to a constant.
// The values last until the next call.
func (s *staircases) solve(edges []int) (at []float64, misfit float64) {
	if s.design == LeastSquares {
		return s.nearestWeights(edges)
	}
	return s.nearestCumulative(edges)
}

func (s *staircases) heights(edges []int) []float64 {
	at, _ := s.solve(edges)
	heights := make([]float64, len(edges)-1)
	for i := range heights {
		heights[i] = (at[i+1] - at[i]) / float64(edges[i+1]-edges[i])
	}
	return heights
}

func (s *staircases) total() float64 { return s.cumulative[len(s.cumulative)-1] }

// nearestWeights gives each step its mean, and spreads what lies outside over all.
func (s *staircases) nearestWeights(edges []int) (at []float64, misfit float64) {
	first, last := edges[0], edges[len(edges)-1]
	lift := (s.total() - s.cumulative[last] + s.cumulative[first]) / float64(last-first)
	at, misfit = s.room[0][:len(edges)], lift*lift*float64(last-first)
	for i, e := range edges {
		if at[i] = s.cumulative[e] - s.cumulative[first] + lift*float64(e-first); i > 0 {
			sum := s.cumulative[e] - s.cumulative[edges[i-1]]
			misfit -= sum * sum / float64(e-edges[i-1])
		}
	}
	return at, misfit
}

// nearestCumulative fits a broken line from 0 to the total, with its corners at the edges.
// Each corner's value touches only its neighbours', so the normal equations are tridiagonal.
// The error is an integral: a sum over the edges would weigh the highest frequency 2.5 times
// as much as the paper's spectrum does, which near σ = 1.3 costs 4 dB.
func (s *staircases) nearestCumulative(edges []int) (at []float64, misfit float64) {
	last, total, end := len(edges)-1, s.total(), len(s.sums)-1
	at, diagonal, beside := s.room[0][:last+1], s.room[1][:last+1], s.room[2][:last]
	clear(at)
	clear(diagonal)
	for i, from := range edges[:last] {
		to := edges[i+1]
		n, sum := float64(to-from), s.sums[to]-s.sums[from]
		rising := (s.moments[to] - s.moments[from] - float64(from)*sum) / n
		at[i], at[i+1] = at[i]+sum-rising, rising
		diagonal[i], diagonal[i+1] = diagonal[i]+n/3, n/3
		beside[i] = n / 6
	}
	// From the last edge on the value is the total.
	misfit = total * (total*(diagonal[last]+float64(end-edges[last])) - 2*(at[last]+s.sums[end]-s.sums[edges[last]]))
	if last > 1 {
		at[last-1] -= total * beside[last-1]
		var right [2 * maxSlices]float64
		copy(right[:], at)
		gonum.Implementation{}.Dptsv(last-1, 1, diagonal[1:last], beside[1:last-1], at[1:last], 1)
		for i := 1; i < last; i++ {
			misfit -= at[i] * right[i]
		}
	}
	at[0], at[last] = 0, total
	return at, misfit
}
