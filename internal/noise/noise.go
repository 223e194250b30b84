// Package noise estimates the white noise of a grid, for the commands' defaults.
//
// Small blocks are split into coarse and fine detail by an orthonormal basis. The noise is the fine detail
// of those blocks that have the least coarse detail. In Gaussian noise the two are independent, so that
// choice avoids edges and texture without favouring weak noise.
package noise

import (
	"cmp"
	"math"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
)

// Options say how a filter sees the samples.
type Options struct {
	// NoData marks missing samples, as NaNs and infinities always do.
	NoData *float64
	// Linear decodes sRGB.
	Linear bool
}

// Estimate is what was found in the straight colours of a grid.
type Estimate struct {
	// Sigma is the standard deviation, as the root mean square over the colours. It is 0 if there is
	// no more noise than rounding makes, or too little data to tell.
	Sigma float64
	// Span is the distance between the samples seen, without the outermost 1% at either end, in the colour where that is largest.
	Span float64
	// Colours is the number of channels without alpha.
	Colours int
}

// Of looks at a bounded number of blocks, spread over all planes of g. It gives the same answer each time.
func Of(g grid.Grid, options Options) Estimate {
	view := raster.View(g)
	if view.Err() != nil || view.Empty() {
		return Estimate{}
	}
	estimate, sum := Estimate{Colours: view.Colours()}, 0.0
	for colour := range estimate.Colours {
		s := sampleOf(&view, colour, options.NoData)
		variance := s.variance()
		if math.Sqrt(variance) <= rounding(view.Format(), s) {
			variance = 0
		}
		if options.Linear {
			s.decode(view.Meaning().White)
		}
		if options.Linear && variance > 0 {
			variance = s.variance()
		}
		estimate.Span = max(estimate.Span, s.span())
		sum += variance
	}
	estimate.Sigma = math.Sqrt(sum / float64(estimate.Colours))
	return estimate
}

// span passes over outliers, unless all other samples are alike.
func (s sample) span() float64 {
	all := slices.Sorted(slices.Values(slices.Concat(s.blocks...)))
	if len(all) == 0 {
		return 0
	}
	outer, last := len(all)/100, len(all)-1
	return cmp.Or(all[last-outer]-all[outer], all[last]-all[0])
}

// rounding is a little more than the noise that storing clean samples adds.
func rounding(format simd.Format, s sample) float64 {
	if !format.Floating() {
		return 0.4
	}
	low, high := s.limits()
	if format == simd.Float64 {
		return 1e-14 * max(-low, high)
	}
	return 1e-7 * max(-low, high)
}

// variance leaves out the blocks in which noise cannot show, or only in part.
func (s sample) variance() float64 {
	low, high := s.limits()
	splitter := newSplitter(s.shape)
	var lively, unclipped []detail
	for _, block := range s.blocks {
		if isStill(block) {
			continue
		}
		d := splitter.split(block)
		lively = append(lively, d)
		if !isClipped(block, low, high) {
			unclipped = append(unclipped, d)
		}
	}
	if len(lively) == 0 {
		return 0
	}
	// Clipped noise is still a better guess than a few odd blocks.
	if 20*len(unclipped) < len(lively) {
		unclipped = lively
	}
	typical := typicalOf(unclipped)
	// In a drawing most blocks are still, and the rest have edges, whose detail is mostly coarse.
	if 2*len(lively) < len(s.blocks) && typical.coarse > 2*typical.fine {
		return 0
	}
	return typical.fine
}

// isStill says whether most samples repeat the one before.
func isStill(block []float64) bool {
	repeats := 0
	for i, value := range block[1:] {
		if value == block[i] {
			repeats++
		}
	}
	return 2*repeats >= len(block)
}

// isClipped takes the data's own limits for those of the sensor, which may have fewer bits than the type.
func isClipped(block []float64, low, high float64) bool {
	atLimits := 0
	for _, value := range block {
		if value == low || value == high {
			atLimits++
		}
	}
	return atLimits > 1
}

// typicalOf is the median over classes of brightness. Where noise grows with the light, the
// calmest blocks of all would only be the darkest.
func typicalOf(details []detail) detail {
	const mostClasses, leastInClass = 5, 100
	slices.SortFunc(details, func(a, b detail) int { return cmp.Compare(a.brightness, b.brightness) })
	classes := make([]detail, min(max(len(details)/leastInClass, 1), mostClasses))
	for i := range classes {
		classes[i] = meanOfCalmest(details[i*len(details)/len(classes) : (i+1)*len(details)/len(classes)])
	}
	slices.SortFunc(classes, func(a, b detail) int { return cmp.Compare(a.fine, b.fine) })
	return classes[(len(classes)-1)/2]
}

// meanOfCalmest takes a twentieth of many blocks, and up to half of a few.
func meanOfCalmest(details []detail) (mean detail) {
	slices.SortFunc(details, func(a, b detail) int { return cmp.Compare(a.coarse, b.coarse) })
	count := max(len(details)/20, min((len(details)+1)/2, 24))
	for _, d := range details[:count] {
		mean.coarse += d.coarse / float64(count)
		mean.fine += d.fine / float64(count)
	}
	return mean
}
