package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter/grid"
)

// Edges is a source of straight colour for an edge-preserving filter.
type Edges struct {
	Array
	// Guide is nil where the source is its own.
	Guide *Array
	// Alpha and GuideAlpha say that the last channel is that, and Holes that a NaN is a missing sample.
	Alpha, GuideAlpha, Holes bool
}

// neighbour is a pixel's colours in the source and in the guide, and how much it counts.
type neighbour struct {
	values, guide []float64
	coverage      float64
}

func (a Array) colours(at, offset []int, alpha bool) (colours []float64, coverage float64) {
	if pixel := a.pixel(at, offset); pixel >= 0 {
		colours = a.Data[pixel*a.Channels:][:a.Channels]
	} else if colours = slices.Repeat([]float64{a.Fill}, a.Channels); a.Border == grid.Ignore {
		return colours[:a.Channels-count(alpha)], 0
	}
	if alpha {
		return colours[:a.Channels-1], colours[a.Channels-1] / a.White
	}
	return colours, 1
}

func count(truth bool) int {
	if truth {
		return 1
	}
	return 0
}

func (e Edges) neighbour(at, offset []int) (n neighbour) {
	n.values, n.coverage = e.colours(at, offset, e.Alpha)
	n.guide = n.values
	if e.Guide != nil {
		guide, coverage := *e.Guide, 0.0
		if guide.Border = e.Border; e.Border == grid.Constant || e.Border == grid.Ignore {
			guide.Border = grid.Clamp
		}
		n.guide, coverage = guide.colours(at, offset, e.GuideAlpha)
		n.coverage *= coverage
	}
	return n
}

// offsetsOf lists those of a window on the last of so many axes.
func offsetsOf(shape, anchor []int, dims int) (offsets [][]int) {
	Each(shape, func(_ int, at []int) {
		offset := make([]int, dims)
		for i := range at {
			offset[dims-len(at)+i] = at[i] - anchor[i]
		}
		offsets = append(offsets, offset)
	})
	return offsets
}

// centred is offsetsOf for a box with a width on every axis.
func centred(widths []int) [][]int {
	anchor := make([]int, len(widths))
	for axis, width := range widths {
		anchor[axis] = width / 2
	}
	return offsetsOf(widths, anchor, len(widths))
}

// weightedMeans leaves a sample as it is where its pixel is transparent, or nothing has weight.
func (e Edges) weightedMeans(offsets [][]int, weigh func(at []int, i int, own, other neighbour) float64) Array {
	out, none := e.Blank(), make([]int, len(e.Shape))
	copy(out.Data, e.Data)
	Each(e.Shape, func(index int, at []int) {
		own := e.neighbour(at, none)
		sums, totals := make([]float64, len(own.values)), make([]float64, len(own.values))
		for i, offset := range offsets {
			other := e.neighbour(at, offset)
			weight := weigh(at, i, own, other) * other.coverage
			for c, value := range other.values {
				if weight > 0 && !(e.Holes && math.IsNaN(value)) {
					sums[c] += weight * value
					totals[c] += weight
				}
			}
		}
		for c, total := range totals {
			if total > 0 && own.coverage > 0 {
				out.Data[index*e.Channels+c] = sums[c] / total
			}
		}
	})
	return out
}

// distance is the sum of the squared differences of two pixels' guides, and the number of its terms.
func (e Edges) distance(a, b neighbour) (sum, terms float64) {
	for c := range a.guide {
		if d := a.guide[c] - b.guide[c]; !math.IsNaN(d) || !e.Holes || e.Guide != nil {
			sum += d * d
			terms++
		}
	}
	return sum, terms
}

// Bilateral has spatial weights in a window on the last axes.
func (e Edges) Bilateral(weights []float64, shape, anchor []int, rangeSigma float64) Array {
	return e.weightedMeans(offsetsOf(shape, anchor, len(e.Shape)), func(_ []int, i int, own, other neighbour) float64 {
		square, _ := e.distance(own, other)
		return weights[i] * math.Exp(-square/rangeSigma/rangeSigma/2)
	})
}

// GaussianBilateral reaches so many σ on each axis.
func (e Edges) GaussianBilateral(rangeSigma, reach float64, sigma ...float64) Array {
	sigma = PerAxis(sigma, len(e.Shape))
	shape, anchor := make([]int, len(sigma)), make([]int, len(sigma))
	for axis, each := range sigma {
		anchor[axis] = int(math.Ceil(reach * each))
		shape[axis] = 2*anchor[axis] + 1
	}
	var weights []float64
	Each(shape, func(_ int, at []int) {
		square := 0.0
		for axis, i := range at {
			if i != anchor[axis] {
				square += math.Pow(float64(i-anchor[axis])/sigma[axis], 2)
			}
		}
		weights = append(weights, math.Exp(-square/2))
	})
	return e.Bilateral(weights, shape, anchor, rangeSigma)
}

// widthsFor has a width for each axis, which is 1 where none is given.
func widthsFor(widths []int, dims int) []int {
	widths = slices.Clone(PerAxis(widths, dims))
	for axis, width := range widths {
		widths[axis] = max(width, 1)
	}
	return widths
}

// NonLocalMeans compares patches by the mean over their pairs of samples, each of which counts by both coverages.
func (e Edges) NonLocalMeans(noise float64, patch int, search ...int) Array {
	search = widthsFor(search, len(e.Shape))
	widths := make([]int, len(search))
	for axis, width := range search {
		widths[axis] = 1 + (patch-1)*count(width > 1)
	}
	offsets, inPatch, further := centred(search), centred(widths), make([]int, len(search))
	return e.weightedMeans(offsets, func(at []int, i int, _, _ neighbour) float64 {
		if !slices.ContainsFunc(offsets[i], func(distance int) bool { return distance != 0 }) {
			return 0.1
		}
		var sum, pairs float64
		for _, offset := range inPatch {
			for axis := range further {
				further[axis] = offsets[i][axis] + offset[axis]
			}
			a, b := e.neighbour(at, offset), e.neighbour(at, further)
			squares, terms := e.distance(a, b)
			sum += a.coverage * b.coverage * squares
			pairs += a.coverage * b.coverage * terms
		}
		if pairs == 0 {
			return 1
		}
		return math.Exp(-max(sum/pairs/noise/noise-1.7, 0) / (0.7 * 0.7))
	})
}

func (e Edges) guideHasHoles() bool { return e.Holes || e.Guide != nil }

// line is the fit of one box: value = mean + slopes·(guide − centre).
type line struct {
	mean           float64
	centre, slopes []float64
}

// fit is by least squares about the means, for one colour. It is nil for a box without weight.
func (e Edges) fit(at []int, box [][]int, colour int, epsilon float64) *line {
	pixels, total := make([]neighbour, 0, len(box)), 0.0
	for _, offset := range box {
		n := e.neighbour(at, offset)
		missing := e.Holes && math.IsNaN(n.values[colour]) || e.guideHasHoles() && slices.ContainsFunc(n.guide, math.IsNaN)
		if n.coverage > 0 && !missing {
			pixels, total = append(pixels, n), total+n.coverage
		}
	}
	if total == 0 {
		return nil
	}
	guides := len(pixels[0].guide)
	l := &line{centre: make([]float64, guides), slopes: make([]float64, guides)}
	for _, n := range pixels {
		l.mean += n.coverage * n.values[colour] / total
		for j, guide := range n.guide {
			l.centre[j] += n.coverage * guide / total
		}
	}
	matrix, side := make([]float64, guides*guides), make([]float64, guides)
	for _, n := range pixels {
		for j, guide := range n.guide {
			side[j] += n.coverage * (guide - l.centre[j]) * (n.values[colour] - l.mean) / total
			for k, other := range n.guide {
				matrix[j*guides+k] += n.coverage * ((guide-l.centre[j])*(other-l.centre[k]) + epsilon*float64(count(j == k))) / total
			}
		}
	}
	// Gauss and Jordan's elimination, which a positive definite matrix allows in any order.
	for j := range guides {
		for i := range guides {
			if factor := matrix[i*guides+j] / matrix[j*guides+j]; i != j {
				floats.AddScaled(matrix[i*guides:][:guides], -factor, matrix[j*guides:][:guides])
				side[i] -= factor * side[j]
			}
		}
	}
	for j := range guides {
		l.slopes[j] = side[j] / matrix[j*guides+j]
	}
	return l
}

// Guided is He's filter. The fits are continued by the border rule, and clamped under Constant.
// Where a source that is its own guide lacks a colour, each colour of that pixel is filtered by itself.
func (e Edges) Guided(rangeSigma float64, width ...int) Array {
	out, colours := e.guided(rangeSigma, width), e.Channels-count(e.Alpha)
	for c := 0; c < colours && e.Holes && e.Guide == nil; c++ {
		alone := e
		alone.Channels, alone.Data = 1+count(e.Alpha), nil
		for pixel := range slices.Chunk(e.Data, e.Channels) {
			alone.Data = append(append(alone.Data, pixel[c]), pixel[colours:]...)
		}
		own := alone.guided(rangeSigma, width)
		for i := range len(e.Data) / e.Channels {
			if slices.ContainsFunc(e.Data[i*e.Channels:][:colours], math.IsNaN) {
				out.Data[i*e.Channels+c] = own.Data[i*alone.Channels]
			}
		}
	}
	return out
}

// guided leaves a sample as it is at a hole of another guide. Its own hole counts as the mean of the fits' centres.
func (e Edges) guided(rangeSigma float64, width []int) Array {
	box, out, none := centred(widthsFor(width, len(e.Shape))), e.Blank(), make([]int, len(e.Shape))
	copy(out.Data, e.Data)
	ofFits := e.Array
	if e.Border == grid.Constant {
		ofFits.Border = grid.Clamp
	}
	for colour := range e.Channels - count(e.Alpha) {
		var fits, holding []*line
		back := make([]int, len(none))
		Each(e.Shape, func(_ int, at []int) { fits = append(fits, e.fit(at, box, colour, rangeSigma*rangeSigma)) })
		Each(e.Shape, func(index int, at []int) {
			holding = holding[:0]
			for _, offset := range box {
				for axis := range back {
					back[axis] = -offset[axis]
				}
				if pixel := ofFits.pixel(at, back); pixel >= 0 && fits[pixel] != nil {
					holding = append(holding, fits[pixel])
				}
			}
			own := e.neighbour(at, none)
			unguided := e.Guide != nil && slices.ContainsFunc(own.guide, math.IsNaN)
			if len(holding) > 0 && own.coverage > 0 && !unguided {
				out.Data[index*e.Channels+colour] = e.meanOfFits(holding, own.guide)
			}
		})
	}
	return out
}

func (e Edges) meanOfFits(fits []*line, guide []float64) (mean float64) {
	guide, n := slices.Clone(guide), float64(len(fits))
	for j := range guide {
		if e.Holes && math.IsNaN(guide[j]) {
			guide[j] = 0
			for _, l := range fits {
				guide[j] += l.centre[j] / n
			}
		}
	}
	for _, l := range fits {
		mean += l.mean / n
		for j, slope := range l.slopes {
			mean += slope * (guide[j] - l.centre[j]) / n
		}
	}
	return mean
}
