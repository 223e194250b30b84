package simd

import "slices"

// RimPadding is the number of elements that Recount may read and write past the end of a row.
const RimPadding = 64

// Rim is the samples that leave a window and enter it in one step.
type Rim struct {
	offsets  []int32 // one that leaves, one that enters, and so on
	furthest int
}

// NewRim takes as many offsets that leave as enter, from the window's corner before the step.
func NewRim(leaving, entering []int32) Rim {
	require(len(leaving) > 0 && len(leaving) == len(entering), "no rim")
	var offsets []int32
	for i := range leaving {
		offsets = append(offsets, leaving[i], entering[i])
	}
	require(slices.Min(offsets) >= 0, "negative offset")
	return Rim{offsets, int(slices.Max(offsets))}
}

// Recount takes n windows a step on, of which window x has its corner at groups[x]. counts[x] is how
// many of its groups are below pivots[x]. Groups and pivots are below 2¹⁵.
func (r *Rim) Recount(counts, pivots, groups []uint16, n int) {
	padded := n + RimPadding
	require(n > 0 && len(counts) >= padded && len(pivots) >= padded && len(groups) >= r.furthest+padded, "rows too short")
	done := recountVector(&counts[0], &pivots[0], n, &groups[0], &r.offsets[0], len(r.offsets)/2)
	if done {
		return
	}
	for pair := range slices.Chunk(r.offsets, 2) {
		leaving, entering := groups[pair[0]:][:n], groups[pair[1]:][:n]
		for x, pivot := range pivots[:n] {
			counts[x] += (entering[x]-pivot)>>15 - (leaving[x]-pivot)>>15
		}
	}
}
