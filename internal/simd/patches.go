package simd

// PatchTerm is what a pair of samples adds to a sum over a patch.
type PatchTerm int

// The terms, for samples with the difference d and coverages whose product is c. The last two are 0 where d is NaN.
const (
	PlainSquares   PatchTerm = iota // d²
	CoveredSquares                  // c·d²
	CoveredCounts                   // c
)

// PatchColumns is the columns of pairs of patches, in one channel. Its places are indices of
// Samples, whose rows lie Pitch apart.
type PatchColumns[T Float] struct {
	Samples []T
	Pitch   int
	// Centre and Other are the patches' first samples, and Coverage is that of the first for Centre.
	Centre, Other, Coverage int
	// Rows is the number of outputs below each other, which is PatchRows of the Height.
	Rows, Height int
}

// PatchRows is how many outputs share the rows of patches of a height.
func PatchRows(height int) int {
	switch {
	case height >= 7:
		return 8
	case height >= 3:
		return 4
	}
	return 1
}

// Sum sets or adds to each row r of dst the terms of the rows from r up to r + Height, for n floats
// rounded up to a Cell.
func (p *PatchColumns[T]) Sum(dst Planes[T], n int, term PatchTerm, add bool) {
	n = RoundUp(n, Cell)
	require(p.Height > 0 && p.Rows == PatchRows(p.Height) && term >= PlainSquares && term <= CoveredCounts, "no such patch")
	dst.require(p.Rows, n)
	toOther := p.Other - p.Centre
	for _, first := range [...]int{p.Centre, p.Other, p.Coverage, p.Coverage + toOther} {
		Planes[T]{p.Samples[first:], p.Pitch}.require(p.Rows+p.Height-1, n)
	}
	done := patchColumnsVector(&dst.Samples[0], dst.Pitch, p.Rows, add, &p.Samples[p.Centre], &p.Samples[p.Other], &p.Samples[p.Coverage],
		p.Pitch, p.Height, n, int(term))
	if done {
		return
	}
	for r := range p.Rows {
		sums := dst.Row(r)[:n]
		if !add {
			clear(sums)
		}
		for y := r; y < r+p.Height; y++ {
			p.addRow(sums, p.Samples[y*p.Pitch:], term)
		}
	}
}

func (p *PatchColumns[T]) addRow(sums, from []T, term PatchTerm) {
	centres, others := from[p.Centre:][:len(sums)], from[p.Other:][:len(sums)]
	if term == PlainSquares {
		for x, centre := range centres {
			d := others[x] - centre
			sums[x] += d * d
		}
		return
	}
	for x, centre := range centres {
		d, share := others[x]-centre, from[p.Coverage+x]*from[p.Coverage+p.Other-p.Centre+x]
		switch {
		case isNaN(d):
		case term == CoveredCounts:
			sums[x] += share
		default:
			sums[x] += d * share * d
		}
	}
}

// PatchWeights turns the sums of patches' columns into weights.
type PatchWeights struct {
	Rows, Width    int
	Offset, Factor float32
	// Full is the count of a patch that lacks nothing.
	Full int
}

// WeighPatches makes n floats of each row, rounded up to a WeightUnit. With s the sum of Width squares from x on:
//
//	weights[x] = 2^min(Offset − Factor·s, 0)
//
// If there are counts, s is scaled by Full over their like sum, and is 0 where that is.
func WeighPatches[T Float](weights, squares Planes[T], counts []T, n int, p PatchWeights) {
	n = RoundUp(n, WeightUnit)
	counted := counts != nil
	if !counted {
		counts = squares.Samples
	}
	require(p.Width > 0, "no such patch")
	weights.require(p.Rows, n)
	squares.require(p.Rows, n+p.Width-1)
	Planes[T]{counts, squares.Pitch}.require(p.Rows, n+p.Width-1)
	done := weighPatchesVector(&weights.Samples[0], weights.Pitch, &squares.Samples[0], &counts[0], squares.Pitch, p.Rows, p.Width, n,
		p.Offset, -p.Factor, T(p.Full), counted)
	if done {
		return
	}
	for r := range p.Rows {
		for x := range n {
			first := r*squares.Pitch + x
			sum := sumOf(squares.Samples[first:][:p.Width])
			if counted {
				sum = inFull(sum, sumOf(counts[first:][:p.Width]), T(p.Full))
			}
			weights.Samples[r*weights.Pitch+x] = T(powerOfTwo(min(p.Offset-p.Factor*float32(sum), 0)))
		}
	}
}

func sumOf[T Float](values []T) (sum T) {
	for _, value := range values {
		sum += value
	}
	return sum
}

func inFull[T Float](sum, count, full T) T {
	if count > 0 {
		return sum * (full / count)
	}
	return 0
}
