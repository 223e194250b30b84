package runsum

import (
	"math"

	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/geom"
)

// paperTable is Table II: for σ = 100/π, the radii and heights of a staircase.
var paperTable = map[int][]struct{ radius, height float64 }{
	3: {{23, 0.9495}, {46, 0.5502}, {76, 0.1618}},
	4: {{19, 0.9649}, {37, 0.6700}, {56, 0.3376}, {82, 0.0976}},
	5: {{16, 0.9738}, {30, 0.7596}, {44, 0.5031}, {61, 0.2534}, {85, 0.0739}},
}

// widestFit is the σ beyond which whole radii no longer matter, and the best shape stays.
const widestFit = 400

func gaussianLine(d Design, slices int, sigma float64) *axisSlices {
	radius := gauss.Radius(sigma, 1e-5)
	switch {
	case radius == 0:
		return nil
	case d == PaperTable:
		return newLine(scaledTable(slices, sigma))
	case sigma > widestFit:
		return newLine(stretched(gaussianLine(d, slices, widestFit).slices, sigma/widestFit))
	}
	return newLine(fit(d, slices, gauss.Weights(sigma, radius), radius, false))
}

// stretched widens centred slices, each with the same sum.
func stretched(slices []slice, factor float64) []slice {
	for i, s := range slices {
		radius := int(factor * float64(s.Len()) / 2)
		slices[i] = slice{geom.Span{Lo: -radius, Hi: radius + 1}, s.weight * float64(s.Len()) / float64(2*radius+1)}
	}
	return slices
}

func scaledTable(count int, sigma float64) []slice {
	steps, slices, sum := paperTable[count], make([]slice, count), 0.0
	for i, step := range steps {
		weight := step.height
		if i+1 < count { // the paper prints this difference with the wrong sign
			weight -= steps[i+1].height
		}
		radius := int(math.Ceil(sigma*math.Pi/100*step.radius - 1e-9))
		slices[i] = slice{geom.Span{Lo: -radius, Hi: radius + 1}, step.radius / float64(2*radius+1) * weight}
		sum += step.radius * weight
	}
	for i := range slices {
		slices[i].weight /= sum
	}
	return slices
}

// fit finds count slices for the weights. A thorough one also starts from the kernel's own
// jumps, which a bell does not need.
func fit(d Design, count int, weights []float64, anchor int, thorough bool) []slice {
	s := newSearch(d, weights)
	edges := s.best(count, thorough)
	heights := s.heights(edges)
	var slices []slice
	add := func(from, to int, weight float64) {
		slices = append(slices, slice{geom.Span{Lo: from - anchor, Hi: to - anchor}, weight})
	}
	for i, below := 0, 0.0; i < len(heights); i++ {
		if !s.symmetric {
			add(edges[i], edges[i+1], heights[i])
		} else if 2*i < len(heights) {
			add(edges[i], edges[len(edges)-1-i], heights[i]-below)
			below = heights[i]
		}
	}
	return slices
}
