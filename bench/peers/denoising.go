package main

import (
	"fmt"
	"image"
	"image/draw"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

const (
	denoisingTitle = "Denoising"
	qualityTitle   = "Denoising quality"

	// The filters' settings, in 8-bit levels and pixels.
	denoisingRange, denoisingNoise = 20, 5
	guidedBox, patch, search       = 17, 7, 21
)

func denoiser(op operation, name string, kind measure.Kind, f grid.Filter) *trial {
	return &trial{operation: op, name: fmt.Sprint(kind, " ", name), kind: kind, shape: []int{1080, 1920}, filter: f}
}

func bilateralOf(kind measure.Kind, sigma float64) *trial {
	op := operation{Op: bilateral, Sigma: sigma, Range: denoisingRange, Window: int(6*sigma) | 1}
	return denoiser(op, fmt.Sprint("bilateral σ=", sigma), kind, measure.Must(imfilter.Bilateral(denoisingRange, sigma)))
}

func guidedOf(kind measure.Kind) *trial {
	op := operation{Op: guided, Range: denoisingRange, Window: guidedBox}
	return denoiser(op, fmt.Sprint("guided ", guidedBox), kind, measure.Must(imfilter.Guided(denoisingRange, guidedBox)))
}

func nonLocalMeansOf(kind measure.Kind, noise float64) *trial {
	op := operation{Op: nonLocalMeans, Range: noise, Patch: patch, Window: search}
	return denoiser(op, "non-local means", kind, measure.Must(imfilter.NonLocalMeans(noise, patch, search)))
}

func denoisers() []*trial {
	return []*trial{
		bilateralOf(measure.Gray, 1.5).aim(2.5),
		bilateralOf(measure.Gray, 3).aim(3),
		bilateralOf(measure.Gray, 10).aim(25),
		bilateralOf(measure.RGB, 1.5).aim(2.5),
		bilateralOf(measure.RGB, 3).aim(2.5),
		guidedOf(measure.Gray).aim(4),
		guidedOf(measure.RGB).aim(4),
		nonLocalMeansOf(measure.Gray, denoisingNoise).aim(6),
		nonLocalMeansOf(measure.RGB, denoisingNoise).aim(6),
	}
}

// printTimes is print without the errors, since each library defines these filters in its own way.
func (t table) printTimes(peers []peer) {
	measure.Table(t.title, append(headings(peers), "lead", "target")...)
	for _, c := range t.trials {
		// Uniform noise up to 8 has a standard deviation of about denoisingNoise.
		c.picture = measure.NewNoisyPicture(c.kind, 8, c.shape...)
		var runs []func() float64
		for _, p := range peers {
			runs = append(runs, p.prepare(c).run)
		}
		best, cells, lead := measure.Race(runs...), []string{c.name}, ""
		for _, milliseconds := range best {
			cells = append(cells, measure.Figure(milliseconds))
		}
		if len(best) > 1 {
			lead = measure.Figure(slices.Min(best[1:])/best[0]) + "×"
		}
		measure.Row(append(cells, lead, fmt.Sprint(c.target, "×"))...)
		c.picture = nil
	}
}

func headings(peers []peer) []string {
	columns := []string{"case"}
	for _, p := range peers {
		columns = append(columns, p.String())
	}
	return columns
}

func qualities() (trials []*trial) {
	const side = 192
	for _, name := range reference.Photographs {
		for _, kind := range []measure.Kind{measure.Gray, measure.RGB} {
			if name == "camera" && kind == measure.RGB { // it has no colour
				continue
			}
			for _, noise := range []float64{5, 10, 20, 35} {
				c := nonLocalMeansOf(kind, noise)
				c.name, c.shape, c.photograph = fmt.Sprint(name, " ", kind, ", noise ", noise), []int{side, side}, name
				trials = append(trials, c)
			}
		}
	}
	return trials
}

// printQualities gives imfilter only the noise, and lets each peer look at the clean picture to find its best setting.
func (t table) printQualities(peers []peer) {
	measure.Table(t.title+", as PSNR in dB", append(headings(peers), "lead")...)
	for _, c := range t.trials {
		clean := c.spoilPhotograph()
		own := psnr(peers[0].prepare(c).result().bytes, clean)
		cells, lead := []string{c.name, fmt.Sprintf("%.2f", own)}, math.Inf(1)
		for _, p := range peers[1:] {
			best := c.bestSetting(p, clean)
			cells, lead = append(cells, fmt.Sprintf("%.2f (%s)", best.psnr, best.name)), min(lead, own-best.psnr)
		}
		if len(peers) > 1 {
			cells = append(cells, fmt.Sprintf("%+.2f", lead))
		}
		measure.Row(cells...)
	}
}

// spoilPhotograph makes the trial's picture of the middle of its photograph, with Gaussian noise.
func (c *trial) spoilPhotograph() (clean []byte) {
	photo, crop := measure.Must(reference.Photograph(c.photograph)), image.NewRGBA(image.Rect(0, 0, c.shape[1], c.shape[0]))
	draw.Draw(crop, crop.Rect, photo, photo.Bounds().Size().Sub(crop.Rect.Max).Div(2), draw.Src)
	if c.kind == measure.Gray {
		grey := image.NewGray(crop.Rect)
		draw.Draw(grey, grey.Rect, crop, image.Point{}, draw.Src)
		clean = grey.Pix
	} else {
		for pixel := range slices.Chunk(crop.Pix, 4) {
			clean = append(clean, pixel[:3]...)
		}
	}
	c.picture = measure.NewPicture(c.kind, c.shape...)
	random := rand.New(rand.NewPCG(1, 2))
	for i, level := range clean {
		c.picture.In[i] = byte(min(max(math.Round(float64(level)+c.Range*random.NormFloat64()), 0), 255))
	}
	return clean
}

type setting struct {
	name    string
	h, psnr float64
}

// bestSetting searches h, and for colour also the function that works in CIELAB, with an h of its own for the hues.
func (c *trial) bestSetting(p peer, clean []byte) setting {
	score := func(op string, h, hColour float64) float64 {
		tried := *c
		tried.Op, tried.Range, tried.ColourRange = op, h, hColour
		e := p.prepare(&tried)
		e.run()
		return psnr(e.result().bytes, clean)
	}
	plain := climb(c.Range, func(h float64) float64 { return score(nonLocalMeans, h, 0) })
	plain.name = fmt.Sprintf("h %.3g", plain.h)
	if c.kind == measure.Gray {
		return plain
	}
	light := climb(0.6*c.Range, func(h float64) float64 { return score(nonLocalMeansInLab, h, 0.6*c.Range) })
	hues := climb(0.6*c.Range, func(h float64) float64 { return score(nonLocalMeansInLab, light.h, h) })
	if hues.psnr < plain.psnr {
		return plain
	}
	hues.name = fmt.Sprintf("Colored, h %.3g and %.3g", light.h, hues.h)
	return hues
}

// climb finds the peak of a score that has only one, in steps that shrink to 5%.
func climb(start float64, score func(h float64) float64) setting {
	best := setting{h: start, psnr: score(start)}
	for _, step := range []float64{1.2, 1 / 1.2, 1.05, 1 / 1.05} {
		for {
			next := setting{h: best.h * step, psnr: score(best.h * step)}
			if next.psnr <= best.psnr {
				break
			}
			best = next
		}
	}
	return best
}

func psnr(got, clean []byte) float64 {
	like := reference.New(1, len(clean))
	exact := reference.With(like, clean)
	exact.White = 255
	return reference.PSNR(reference.With(like, got), exact)
}
