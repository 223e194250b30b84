package runsum

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
)

// search looks for the edges of the best staircase. For a symmetric kernel it moves those
// of the left half, and mirrors them.
type search struct {
	*staircases
	symmetric bool
	jumps     []float64 // of the kernel at each edge that may be chosen
	mirrored  []int
}

func newSearch(d Design, weights []float64) *search {
	s := &search{staircases: newStaircases(d, weights), symmetric: true, jumps: make([]float64, len(weights)+1)}
	for i, w := range weights {
		s.symmetric = s.symmetric && math.Abs(w-weights[len(weights)-1-i]) <= 1e-9*math.Abs(w)
		s.jumps[i], s.jumps[i+1] = math.Abs(w-s.jumps[i]), w
	}
	s.jumps[len(weights)] = math.Abs(s.jumps[len(weights)])
	if s.symmetric {
		s.jumps = s.jumps[:(len(weights)+1)/2]
	}
	return s
}

// all completes the free edges. The result lasts until the next call.
func (s *search) all(free []int) []int {
	s.mirrored = append(s.mirrored[:0], free...)
	for i := len(free) - 1; s.symmetric && i >= 0; i-- {
		s.mirrored = append(s.mirrored, len(s.cumulative)-1-free[i])
	}
	return s.mirrored
}

func (s *search) misfit(free []int) float64 {
	for i, e := range free {
		if e < 0 || e >= len(s.jumps) || i > 0 && e <= free[i-1] {
			return math.Inf(1)
		}
	}
	_, misfit := s.solve(s.all(free))
	return misfit
}

// best is all the edges of the best staircase that it finds with count slices.
func (s *search) best(count int, thorough bool) []int {
	if !s.symmetric {
		count++
	}
	count = min(count, len(s.jumps))
	// Crowded edges block each other's moves, but have few arrangements.
	if combin.GeneralizedBinomial(float64(len(s.jumps)), float64(count)) < 5000 {
		return s.all(s.tryAll(count))
	}
	starts := [][]int{s.evenly(count, func(e int) float64 { return s.jumps[e] })}
	if thorough {
		starts = append(starts, s.evenly(count, func(int) float64 { return 1 }), s.largestJumps(count))
	}
	for _, start := range starts {
		s.improve(start)
	}
	return s.all(slices.MinFunc(starts, func(a, b []int) int { return cmp.Compare(s.misfit(a), s.misfit(b)) }))
}

// evenly puts an equal share of the measure around each edge.
func (s *search) evenly(count int, measure func(edge int) float64) []int {
	total := 0.0
	for e := range s.jumps {
		total += measure(e)
	}
	edges := make([]int, 0, count)
	for e, sum := 0, 0.0; len(edges) < count; e++ {
		if sum += measure(e); sum*float64(count) >= total*(float64(len(edges))+0.5) || len(s.jumps)-e == count-len(edges) {
			edges = append(edges, e)
		}
	}
	return edges
}

func (s *search) largestJumps(count int) []int {
	var edges []int
	for e := range s.jumps {
		edges = append(edges, e)
		slices.SortStableFunc(edges, func(a, b int) int { return cmp.Compare(s.jumps[b], s.jumps[a]) })
		edges = edges[:min(len(edges), count)]
	}
	slices.Sort(edges)
	return edges
}

// improve moves stretches of neighbouring edges together, by ever smaller steps.
func (s *search) improve(edges []int) {
	least := s.misfit(edges)
	try := func(stretch []int, step int) bool {
		shift(stretch, step)
		if misfit := s.misfit(edges); misfit < least {
			least = misfit
			return true
		}
		shift(stretch, -step)
		return false
	}
	for step := max(len(s.jumps)/16, 1); step > 0; step /= 2 {
		const mostRounds = 100
		for round, moved := 0, true; moved && round < mostRounds; round++ {
			moved = false
			for from := range edges {
				for to := len(edges); to > from; to-- {
					moved = try(edges[from:to], step) || try(edges[from:to], -step) || moved
				}
			}
		}
	}
}

// tryAll is the best of all choices of count edges.
func (s *search) tryAll(count int) []int {
	best, edges, least := make([]int, count), make([]int, count), math.Inf(1)
	for choices := combin.NewCombinationGenerator(len(s.jumps), count); choices.Next(); {
		if misfit := s.misfit(choices.Combination(edges)); misfit < least {
			least = misfit
			copy(best, edges)
		}
	}
	return best
}

func shift(edges []int, by int) {
	for i := range edges {
		edges[i] += by
	}
}
