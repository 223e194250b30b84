package fft

import (
	"iter"
	"math"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// A transform spreads the rounding of its largest samples over the whole tile, and a NaN too.
// So samples that stand out are peeled off, a layer of magnitudes at a time, until the rest is
// of a kind. A few samples are added to the outputs directly. A layer of many gets a transform
// of its own, which counts only in the outputs that it covers.

const (
	// noise bounds a transform's error, as a share of the largest output that its samples could
	// give. It is twice the largest that TestNoiseStaysBelowItsBound finds.
	noise = 2e-6
	// A layer stands out from samples that are so much smaller, if nothing lies between them or
	// it is one sample in minority; and in any case from those that are farSmaller. The rounding
	// follows the tile's root mean square, so a minority that is less far above the rest keeps
	// the promise for them: see TestAMinorityThatStaysKeepsThePromise.
	smaller, farSmaller, minority = 16, 1 << 14, 10
	// Where noise is dropped, outputs up to noise times the largest sample become zero. That must
	// stay below the promise for the rest, so this takes the place of smaller there.
	smallerIfDropping = 4
	// Within this factor of 1, samples neither overflow nor vanish in a transform.
	ordinary = 1 << 40
)

var infinity = float32(math.Inf(1))

// filter replaces one channel of the tile by its outputs.
func (w *worker) filter(tile []float32) {
	if w.taps == 0 {
		clear(tile)
		return
	}
	rest := w.peel(tile)
	switch {
	case rest.NonZero == 0:
	case w.isFlat(tile, rest):
		fill(tile, float32(float64(tile[0])*w.sum))
	default:
		w.transformRest(tile, rest)
	}
	w.addOutliers(tile)
	w.addLayers(tile)
}

// peel leaves zeros for all that stands out, and describes the rest.
func (w *worker) peel(tile []float32) (rest simd.Census) {
	w.removed, w.layers.hasSum, w.layers.spoils = 0, false, false
	w.outliers.reset()
	rest = w.survey(tile, infinity)
	if count := w.loaded - rest.Count; count > 0 && !w.setAside(infinity, count, w.coverEffort(ofSupport)) {
		w.peelNotFinite(tile)
	}
	transform := w.transformEffort()
	for rest.NonZero > 0 && !w.tile.Stopped() {
		if w.setAside(math.SmallestNonzeroFloat32, rest.NonZero, transform) {
			rest = simd.Census{}
			break
		}
		limit, below, standsOut := w.topLayer(tile, rest)
		if !standsOut {
			break
		}
		rest = w.peelTop(tile, limit, rest, below)
	}
	w.listOutliers(tile)
	return rest
}

// peelTop removes the samples from limit on, or the largest few of them, and describes the rest.
func (w *worker) peelTop(tile []float32, limit float32, all, below simd.Census) (rest simd.Census) {
	const cheap = 1.0 / 16 // of a transform
	transform := w.transformEffort()
	if w.setAside(limit, all.NonZero-below.NonZero, cheap*transform) {
		return below
	}
	// Under a faint star, the layer is mostly the tail of the noise, which stands out no more without it.
	half := all.Largest() / 2
	if rest = w.survey(tile, half); w.setAside(half, all.NonZero-rest.NonZero, cheap*transform) {
		return rest
	}
	if !w.setAside(limit, all.NonZero-below.NonZero, transform+w.coverEffort(ofSupport)) {
		w.listOutliers(tile)
		w.peelLayer(tile, limit, all)
	}
	return below
}

// transformEffort is that of one channel's way there and back.
func (p *plan) transformEffort() float64 {
	return float64(p.steps.floats()+tileStart) * p.shape.effortPerSample(1)
}

// pieces cuts a tile into parts that take little time, until it has Stopped.
func (w *worker) pieces() iter.Seq[geom.Span] {
	return func(yield func(geom.Span) bool) {
		for piece := range geom.Pieces(geom.Span{Hi: w.floats()}, atOnce) {
			if w.tile.Stopped() || !yield(piece) {
				return
			}
		}
	}
}

// survey describes the samples that are left, and nearer to 0 than limit.
func (w *worker) survey(tile []float32, limit float32) (c simd.Census) {
	for piece := range w.pieces() {
		c = c.Plus(simd.Survey(tile[piece.Lo:piece.Hi], limit))
	}
	c.Count -= len(tile) - w.loaded + w.removed
	return c
}

// topLayer finds the magnitude from which on samples stand out, and describes those below.
func (w *worker) topLayer(tile []float32, all simd.Census) (limit float32, below simd.Census, standsOut bool) {
	if w.hidesNoise {
		return 0, all, false
	}
	// Smaller samples can be harmed only in a window that has no others.
	exposed := func() bool { return below.NonZero > 0 && below.Count >= w.taps }
	limit = all.Largest() / smaller
	if w.dropsNoise(all) {
		limit = all.Largest() / smallerIfDropping
	}
	below = w.survey(tile, limit)
	switch {
	case !exposed():
		return limit, below, false
	case all.NonZero-below.NonZero < all.NonZero/minority:
		return limit, below, true
	case w.survey(tile, 2*limit).Count == below.Count:
		return limit, below, true
	}
	limit = all.Largest() / farSmaller
	below = w.survey(tile, limit)
	return limit, below, exposed()
}

// isFlat reports whether all loaded samples are the same, as an opaque picture's alpha is.
func (w *worker) isFlat(tile []float32, c simd.Census) bool {
	mayBe := c.NonZero == w.loaded && tile[0] == c.Lowest+c.Highest && tile[0] == tile[1] && (c.Lowest == 0 || c.Highest == 0)
	return mayBe && w.survey(tile, c.Largest()).NonZero == 0
}

func fill(tile []float32, value float32) {
	const stretch = 1024
	for i := range tile[:min(stretch, len(tile))] {
		tile[i] = value
	}
	for done := stretch; done < len(tile); done += stretch {
		copy(tile[done:], tile[:stretch])
	}
}

// transformRest correlates samples of a kind, and takes from the outputs the noise that could
// be told from the exact result: that of the wrong sign, and that which stands for a zero.
func (w *worker) transformRest(tile []float32, c simd.Census) {
	w.transformLayer(tile, c, w.dropsNoise(c) && !w.hidesNoise)
}

// dropsNoise reports whether an output of the samples may have to be zero, or to keep a sign that
// the census cannot tell. What has been peeled off counts as zeros.
func (w *worker) dropsNoise(c simd.Census) bool {
	return w.loaded-c.NonZero >= w.taps || w.mayLoseSigns(c)
}

// mayLoseSigns reports whether the weights have one sign and the samples both. A window with
// samples of only one must then keep it, but the census cannot tell which.
func (w *worker) mayLoseSigns(c simd.Census) bool {
	return c.Lowest < 0 && c.Highest > 0 && w.negative != w.positive
}

// transformLayer replaces samples by their outputs. If it drops noise, those that may be no
// more become zero.
func (w *worker) transformLayer(tile []float32, c simd.Census, dropsNoise bool) {
	largest, gain := float64(c.Largest()), w.magnitude
	if largest > ordinary || largest < 1.0/ordinary {
		_, exponent := math.Frexp(largest)
		w.scale(tile, 0, 0, math.Ldexp(1, -exponent))
		largest, gain = math.Ldexp(largest, -exponent), math.Ldexp(gain, exponent)
	}
	w.correlateWith(tile, ofWeights)

	var low, high float32
	if dropsNoise {
		high = float32(noise * largest * min(1, math.Sqrt(float64(c.NonZero))*w.norm/w.magnitude))
		low = -high
	}
	negative, positive := c.Lowest < 0, c.Highest > 0
	mayFall, mayRise := negative && w.positive || positive && w.negative, positive && w.positive || negative && w.negative
	if !mayFall {
		low = -infinity
	}
	if !mayRise {
		high = infinity
	}
	w.scale(tile, low, high, gain)
}

// scale is simd.Settle, for a gain that may lie beyond float32.
func (w *worker) scale(tile []float32, low, high float32, gain float64) {
	const furthest = 1 << 100
	for gain != 0 {
		step := min(max(gain, 1.0/furthest), furthest)
		for piece := range w.pieces() {
			simd.Settle(tile[piece.Lo:piece.Hi], low, high, float32(step))
		}
		if step == gain {
			return
		}
		low, high, gain = 0, 0, gain/step
	}
}

func (w *worker) correlateWith(tile []float32, of kernelForm) {
	spectrum := w.spectrumFor(of, &w.transformer)
	if spectrum != nil {
		w.correlate(tile, spectrum)
	}
}
