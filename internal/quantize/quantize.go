// Package quantize finds the best few levels for a kernel's weights.
package quantize

import (
	"math"
	"slices"
	"sort"
)

// Quantizer has a kernel's weights sorted into atoms, which no level divides.
type Quantizer struct {
	weights []float64
	odd     bool // every weight has its opposite, and the atoms are magnitudes
	atoms   []atom
	unique  int
}

// atom is weights that are equal, or nearly.
type atom struct{ lowest, count, sum float64 }

const (
	// rounding is the relative difference up to which weights were meant to be equal.
	rounding = 1e-12
	// mostAtoms keeps the search quick.
	mostAtoms = 1 << 15
)

func alike(a, b float64) bool { return math.Abs(a-b) <= rounding*math.Abs(a) }

// New sorts the non-zero weights, and keeps all.
func New(weights []float64) *Quantizer {
	sorted := slices.DeleteFunc(slices.Clone(weights), func(w float64) bool { return w == 0 })
	slices.Sort(sorted)
	q := &Quantizer{weights: weights, odd: true}
	for i, w := range sorted {
		if i == 0 || w != sorted[i-1] {
			q.unique++
		}
		q.odd = q.odd && alike(w, -sorted[len(sorted)-1-i])
	}
	if q.odd {
		sorted = sorted[len(sorted)/2:]
	}
	for i, w := range sorted {
		if i == 0 || !alike(w, sorted[i-1]) {
			q.atoms = append(q.atoms, atom{lowest: w})
		}
		last := &q.atoms[len(q.atoms)-1]
		last.count, last.sum = last.count+1, last.sum+w
	}
	return q
}

// enough is the number of levels that loses nothing.
func (q *Quantizer) enough() int {
	if q.odd {
		return 2 * len(q.atoms)
	}
	return len(q.atoms)
}

// To returns the weights with at most that many different non-zero values.
func (q *Quantizer) To(levels int) []float64 {
	out := slices.Clone(q.weights)
	if levels >= q.unique {
		return out
	}
	levels = min(levels, q.enough())
	atoms, pinned := pooled(q.atoms, max(mostAtoms, 8*levels)), q.odd && levels%2 == 1
	if q.odd {
		levels = (levels + 1) / 2
	}
	if pinned { // an empty atom lets the level at zero go unused
		atoms = append([]atom{{}}, atoms...)
	}
	classes := merged(atoms, newPartitioner(atoms, pinned).best(levels))
	for i, w := range out {
		if w == 0 {
			continue
		}
		key := w
		if q.odd {
			key = math.Abs(w)
		}
		class := sort.Search(len(classes)-1, func(c int) bool { return key < classes[c+1].lowest && !alike(key, classes[c+1].lowest) })
		switch mean := classes[class].sum / classes[class].count; {
		case pinned && class == 0:
			out[i] = 0
		case q.odd:
			out[i] = math.Copysign(mean, w)
		default:
			out[i] = mean
		}
	}
	return out
}

// pooled joins neighbours until at most limit atoms are left, none wide and none crowded.
func pooled(atoms []atom, limit int) []atom {
	if len(atoms) <= limit {
		return atoms
	}
	width, crowd := 2*(atoms[len(atoms)-1].lowest-atoms[0].lowest)/float64(limit), 2*len(atoms)/limit+1
	cuts := []int{0}
	for i, a := range atoms {
		if start := cuts[len(cuts)-1]; a.lowest-atoms[start].lowest > width || i-start >= crowd {
			cuts = append(cuts, i)
		}
	}
	return merged(atoms, append(cuts, len(atoms)))
}

// merged has an atom for the stretch between each two cuts.
func merged(atoms []atom, cuts []int) []atom {
	out := make([]atom, len(cuts)-1)
	for i := range out {
		out[i].lowest = atoms[cuts[i]].lowest
		for _, a := range atoms[cuts[i]:cuts[i+1]] {
			out[i].count, out[i].sum = out[i].count+a.count, out[i].sum+a.sum
		}
	}
	return out
}

// Fewest returns the weights at the fewest levels that are good, and else as they are.
// More levels are not always better, so small numbers are tried one by one. Beyond them
// the error falls steadily, and it bisects.
func (q *Quantizer) Fewest(good func(weights []float64) bool) []float64 {
	const oneByOne = 32
	for levels, bad := 1, 0; bad < q.enough(); {
		if weights := q.To(levels); good(weights) {
			if fewer := bad + 1 + sort.Search(levels-bad-1, func(i int) bool { return good(q.To(bad + 1 + i)) }); fewer < levels {
				return q.To(fewer)
			}
			return weights
		}
		if bad = levels; levels < oneByOne {
			levels++
		} else {
			levels *= 2
		}
	}
	return q.weights
}
