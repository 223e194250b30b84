package guided

import (
	"math"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// piece is some pixels, with a plane for each channel of each signal.
type piece[T simd.Float] struct {
	*model
	n int
	// inputs are in the order of the stage's.
	inputs     [3]simd.Planes[T]
	out, spare simd.Planes[T]
}

// longestPiece repays the calls, and keeps the planes in the cache.
const longestPiece = 8 * simd.Block

// stage is a pixel stage that works on planes, with so many spare ones.
func stage[T simd.Float](m *model, meaning raster.Meaning, spares int, work func(piece[T]), inputs ...sweep.Signal) sweep.Signal {
	pitch, planes := longestPiece+simd.Cell, meaning.Channels+spares
	channels := make([]int, len(inputs))
	for i := range inputs {
		channels[i] = inputs[i].Channels
		planes += channels[i]
	}
	return sweep.Remake(inputs[0], meaning, planes*pitch, func(row []T, others [][]T, pixels int) {
		p := piece[T]{model: m, out: simd.Planes[T]{Samples: others[len(channels)], Pitch: pitch}}
		for xs := range geom.Pieces(geom.Span{Hi: pixels}, longestPiece) {
			p.n, p.spare = xs.Len(), p.out.From(meaning.Channels, 0)
			for i, count := range channels {
				if count == 1 {
					p.inputs[i].Samples = others[i][xs.Lo:]
					continue
				}
				p.inputs[i], p.spare = p.spare, p.spare.From(count, 0)
				p.inputs[i].Split(others[i][xs.Lo*count:], count, p.n)
			}
			work(p)
			p.out.Join(row[xs.Lo*meaning.Channels:], meaning.Channels, p.n)
		}
	}, inputs[1:]...)
}

// multiply makes the moments of each pixel from the source and, unless that is its own, the guide.
func multiply[T simd.Float](p piece[T]) {
	source, guide := p.inputs[0], p.inputs[0]
	if !p.ownGuide {
		guide = p.inputs[1]
	}
	for i := range p.fits {
		f := &p.fits[i]
		if p.weighted {
			p.weigh(p.out.Row(f.weight), f, source, guide)
		}
		for j, mean := range f.guideMeans {
			p.firstMoment(p.out.Row(mean), guide.Row(f.guides[j]), f, p.guideHoles)
		}
		for j := 0; j < len(f.colours) && !p.ownGuide; j++ {
			p.firstMoment(p.out.Row(f.means[j]), source.Row(f.colours[j]), f, p.holes)
		}
		for j, channel := range f.guides {
			factor := guide.Row(channel)
			if p.guideHoles {
				factor = p.spare.Row(0)
				simd.ZeroHoles(factor, guide.Row(channel), p.n, T(math.NaN()))
			}
			for k := j; k < len(f.guideMeans); k++ {
				simd.Multiply(p.out.Row(f.guideProducts[j][k]), factor, p.out.Row(f.guideMeans[k]), p.n)
			}
			for k := 0; k < len(f.colours) && !p.ownGuide; k++ {
				simd.Multiply(p.out.Row(f.crossed[j][k]), factor, p.out.Row(f.means[k]), p.n)
			}
		}
	}
}

// firstMoment is some samples times their weights.
func (p *piece[T]) firstMoment(moment, samples []T, f *fit, holes bool) {
	if holes {
		simd.ZeroHoles(moment, samples, p.n, T(math.NaN()))
		samples = moment
	}
	if p.weighted {
		simd.Multiply(moment, samples, p.out.Row(f.weight), p.n)
	} else {
		copy(moment[:p.n], samples)
	}
}

// weigh gives a pixel the product of its alphas, or nothing if the fit lacks one of its samples.
func (p *piece[T]) weigh(weights []T, f *fit, source, guide simd.Planes[T]) {
	sweep.Repeat(weights[:p.n], []T{1})
	p.fade(weights, source, p.source)
	if !p.ownGuide {
		p.fade(weights, guide, p.guide)
	}
	if !p.guideHoles {
		return
	}
	for _, channel := range f.guides {
		p.dropHoles(weights, guide.Row(channel))
	}
	if p.holes {
		p.dropHoles(weights, source.Row(f.colours[0]))
	}
}

func (p *piece[T]) fade(weights []T, pixels simd.Planes[T], meaning raster.Meaning) {
	if meaning.Model.HasAlpha() {
		simd.Fade(weights[:p.n], pixels.Row(meaning.Colours()), T(meaning.White))
	}
}

func (p *piece[T]) dropHoles(weights, samples []T) {
	simd.WeighHoles(p.spare.Row(0), samples, p.n, T(math.NaN()))
	simd.Multiply(weights, weights, p.spare.Row(0), p.n)
}

// spareOfEvaluate is a plane for a stand-in, and one for its guide with the holes filled.
const spareOfEvaluate = 2

// evaluate makes the result from the mean coefficients, the source and, unless that is its own, the guide.
func evaluate[T simd.Float](p piece[T]) {
	fitted, source, guide := p.inputs[0], p.inputs[1], p.inputs[1]
	if !p.ownGuide {
		guide = p.inputs[2]
	}
	for i := range p.fits {
		f := &p.fits[i]
		for j, typical := range f.typicalGuides {
			simd.Ratio(fitted.Row(typical), fitted.Row(f.present), fitted.Row(typical), p.n, 0)
			copy(p.spare.Row(1 + j)[:p.n], guide.Row(f.guides[j]))
			simd.TakeWhereNaN(p.spare.Row(1+j), fitted.Row(typical), p.n)
		}
		for k, colour := range f.colours {
			if f.standsIn {
				p.evaluateColour(p.spare.Row(0), f, k, guide)
				simd.TakeWhereNaN(p.out.Row(colour), p.spare.Row(0), p.n)
			} else {
				p.evaluateColour(p.out.Row(colour), f, k, guide)
			}
		}
	}
	p.keepTransparent(source, source, p.source)
	if !p.ownGuide {
		p.keepTransparent(source, guide, p.guide)
		p.keepUnguided(source, guide)
	}
	if alpha := p.source.Colours(); alpha < p.source.Channels {
		copy(p.out.Row(alpha)[:p.n], source.Row(alpha))
	}
}

// evaluateColour takes the guide from the spare planes if its holes have been filled there.
func (p *piece[T]) evaluateColour(row []T, f *fit, k int, guide simd.Planes[T]) {
	fitted, source := p.inputs[0], p.inputs[1]
	from := fitted.Row(f.intercepts[k])
	for j, slopes := range f.slopes {
		samples := guide.Row(f.guides[j])
		if f.typicalGuides != nil {
			samples = p.spare.Row(1 + j)
		}
		simd.AddProduct(row, from, fitted.Row(slopes[k]), samples, p.n)
		from = row
	}
	if !p.weighted {
		return
	}
	// Without any box, the sample stays. A fit that has stand-ins leaves them its NaNs.
	otherwise := source.Row(f.colours[k])
	if p.holes && p.ownGuide && f.typicalGuides == nil {
		otherwise = row
	}
	simd.Ratio(row, fitted.Row(f.present), otherwise, p.n, 0)
}

// keepTransparent leaves the source as it is where pixels have no alpha, and so no colour to go by.
func (p *piece[T]) keepTransparent(source, pixels simd.Planes[T], meaning raster.Meaning) {
	for c := 0; c < p.source.Colours() && meaning.Model.HasAlpha(); c++ {
		simd.TakeWhereZero(p.out.Row(c), source.Row(c), pixels.Row(meaning.Colours()), p.n)
	}
}

// keepUnguided does the same at the guide's holes. A guess at the guide, times a slope, could be anything.
func (p *piece[T]) keepUnguided(source, guide simd.Planes[T]) {
	present := p.spare.Row(0)
	for j := 0; j < p.guide.Colours() && p.guideHoles; j++ {
		simd.WeighHoles(present, guide.Row(j), p.n, T(math.NaN()))
		for c := range p.source.Colours() {
			simd.TakeWhereZero(p.out.Row(c), source.Row(c), present, p.n)
		}
	}
}
