package pick

import (
	"math"

	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
)

// gaussianBall is the windows of a Gaussian that end at the same distance in σ on every side.
type gaussianBall struct {
	sigmas [geom.MaxAxes]float64
	axes   int // that have a σ
	// box holds each of the windows.
	box geom.Window
}

func newGaussianBall(sigma []float64, dims int) *gaussianBall {
	const beyondBox = 1.5e-3
	b := &gaussianBall{axes: gauss.Blurred(sigma, dims)}
	for axis := range b.sigmas {
		b.sigmas[axis], _ = geom.OnAxis(sigma, axis, dims)
		b.box.Before[axis] = int(math.Round(b.radius(beyondBox) * b.sigmas[axis]))
	}
	b.box.After = b.box.Before
	return b
}

// radius is about how many σ leave a share of the weight beyond them. That is exact in a plane.
func (b *gaussianBall) radius(tail float64) float64 {
	const perFurtherAxis = 0.3
	return math.Sqrt(-2*math.Log(tail)) + perFurtherAxis*float64(max(b.axes-2, 0))
}

// offsets is about the number in the window for a tail.
func (b *gaussianBall) offsets(tail float64) float64 {
	volume, half := 1.0, float64(b.axes)/2
	for _, sigma := range b.sigmas {
		if sigma > 0 {
			volume *= max(2*b.radius(tail)*sigma, 1)
		}
	}
	return volume * math.Pow(math.Pi/4, half) / math.Gamma(half+1)
}

// weights is the smallest window that leaves no more than the tail. One that costs little has more.
func (b *gaussianBall) weights(tail float64) sweep.Weights {
	const shellsPerSquare, cheap = 64, 45
	size, whole := b.box.Size(), 1.0
	w := sweep.Weights{Window: b.box, Values: make([]float64, int(size.Product()))}
	for _, sigma := range b.sigmas {
		whole /= gauss.Curve(sigma)(0)
	}
	// The offsets go into thin shells by their squared distance in σ.
	var shells [32 * shellsPerSquare]struct{ weight, offsets float64 }
	shellOf := make([]uint16, len(w.Values))
	var at geom.Point
	for i := range w.Values {
		square := b.square(at.Minus(w.Before))
		w.Values[i], shellOf[i] = math.Exp(-square/2), uint16(min(square*shellsPerSquare, float64(len(shells)-1)))
		shells[shellOf[i]].weight += w.Values[i]
		shells[shellOf[i]].offsets++
		at.Next(size)
	}
	kept, outermost, weight, offsets := 0, 0, 0.0, 0.0
	for ; kept < len(shells)-1 && (weight < (1-tail)*whole || offsets+shells[kept].offsets <= cheap); kept++ {
		weight, offsets = weight+shells[kept].weight, offsets+shells[kept].offsets
		if shells[kept].offsets > 0 {
			outermost = kept
		}
	}
	// On smooth data, the rim stands for most of what lies beyond it.
	const rimStart, shareOfRim = 0.64, 0.7
	firstOfRim, inRim := int(rimStart*float64(outermost)), 0.0
	for _, shell := range shells[firstOfRim:kept] {
		inRim += shell.offsets
	}
	for i, shell := range shellOf {
		switch {
		case int(shell) >= kept:
			w.Values[i] = 0
		case int(shell) >= firstOfRim:
			w.Values[i] += shareOfRim * (whole - weight) / inRim
		}
	}
	return w
}

func (b *gaussianBall) square(offset geom.Point) (sum float64) {
	for axis, distance := range offset {
		if distance != 0 {
			inSigmas := float64(distance) / b.sigmas[axis]
			sum += inSigmas * inSigmas
		}
	}
	return sum
}
