package reshuffle

import (
	"cmp"
	"iter"
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// linksOf lists the unique weights of the support in ascending order, each with its links.
func linksOf(w sweep.Weights, weightOf func(value float64) float64) []simd.Group {
	type tap struct {
		link   simd.Link
		weight float64
	}
	var taps []tap
	for link, value := range w.Links() {
		taps = append(taps, tap{link, weightOf(value)})
	}
	slices.SortStableFunc(taps, func(a, b tap) int { return cmp.Compare(a.weight, b.weight) })
	var groups []simd.Group
	links, start := make([]simd.Link, len(taps)), 0
	for i, tap := range taps {
		links[i] = tap.link
		if i+1 == len(taps) || taps[i+1].weight != tap.weight {
			groups, start = append(groups, simd.Group{Weight: tap.weight, Links: links[start : i+1 : i+1]}), i+1
		}
	}
	return groups
}

// rounded is a weight as rows of float32 take it.
func rounded(value float64) float64 { return float64(float32(value)) }

// layered is the same sum as a stack of nested layers: each has the links of its own weight
// and of all beyond it, and the step in weight up to it. Where weights fall off from a peak,
// layers are solid, and so share more than rings do. It is nil if it would be large.
func layered(groups []simd.Group) []simd.Group {
	const mostLayers, mostLinks = 64, 1 << 20
	all := 0
	for _, group := range groups {
		all += len(group.Links)
	}
	if len(groups) < 2 || len(groups) > mostLayers || all*len(groups) > mostLinks {
		return nil
	}
	positive, _ := slices.BinarySearchFunc(groups, 0, func(g simd.Group, zero float64) int { return cmp.Compare(g.Weight, zero) })
	descending := slices.Clone(groups[positive:])
	slices.Reverse(descending)
	var layers []simd.Group
	for _, side := range [][]simd.Group{groups[:positive], descending} {
		var links []simd.Link
		for i, group := range side {
			links = append(links, group.Links...)
			if i+1 < len(side) {
				group.Weight = rounded(group.Weight - side[i+1].Weight)
			}
			layers = append(layers, simd.Group{Weight: group.Weight, Links: slices.Clone(links)})
		}
	}
	return layers
}

func byRow(a, b simd.Link) int {
	return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column))
}

func byColumn(a, b simd.Link) int {
	return cmp.Or(cmp.Compare(a.Column, b.Column), cmp.Compare(a.Row, b.Row))
}

// stretches cuts links wherever one does not follow the one before.
func stretches(links []simd.Link, follows func(before, next simd.Link) bool) iter.Seq[[]simd.Link] {
	return func(yield func([]simd.Link) bool) {
		for start, end := 0, 1; start < len(links); end++ {
			if end == len(links) || !follows(links[end-1], links[end]) {
				if !yield(links[start:end:end]) {
					return
				}
				start = end
			}
		}
	}
}
