package kernel

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

const maxSigma = 1e6

// bell is the Gaussian with its peak at 1, and an impulse for σ = 0.
func bell(distance, sigma float64) float64 {
	if distance == 0 {
		return 1
	}
	t := distance / sigma
	return math.Exp(-t * t / 2)
}

// Gaussian is the round Gaussian in a box of any shape, with sum 1. A length of 6σ+1 holds
// all but 0.3% of it. To blur, imfilter.Gaussian needs no kernel and is faster.
func Gaussian(sigma float64, shape ...int) (*Kernel, error) {
	if err := within("sigma", sigma, 0, maxSigma); err != nil {
		return nil, err
	}
	// On even axes no weight lies at the middle, and a small σ would leave only zeros.
	nearest := 0.0
	for _, length := range shape {
		nearest += float64(1-length%2) / 4
	}
	return normalized(aroundCentre(func(at []float64) float64 { return bell(math.Sqrt(squared(at)-nearest), sigma) }, shape))
}

func squared(at []float64) (sum float64) {
	for _, x := range at {
		sum += x * x
	}
	return sum
}

// RotatedGaussian is the size×size Gaussian with one σ along the direction of angle and
// another across it, with sum 1.
func RotatedGaussian(along, across, angle float64, size int) (*Kernel, error) {
	if err := cmp.Or(within("along", along, 0, maxSigma), within("across", across, 0, maxSigma), finite("angle", angle)); err != nil {
		return nil, err
	}
	return normalized(turned(func(u, v float64) float64 { return bell(u, along) * bell(v, across) }, angle, size))
}

// Radial takes each weight from its distance to the middle. It is not normalized.
func Radial(profile func(distance float64) float64, shape ...int) (*Kernel, error) {
	if profile == nil {
		return nil, errors.New("kernel: the profile is nil")
	}
	return aroundCentre(func(at []float64) float64 { return profile(math.Sqrt(squared(at))) }, shape)
}

// Wave describes a Gabor kernel.
type Wave struct {
	Sigma      float64 // of the Gaussian envelope, in the wave's direction
	Wavelength float64 // in samples
	Angle      float64 // the wave's direction, across its stripes
	Phase      float64 // 0 finds lines, and π/2 edges
	Aspect     float64 // Sigma over the σ along the stripes; 0 means 1
}

// Gabor is the size×size kernel exp(−(u² + Aspect²·v²)/2σ²)·cos(2πu/Wavelength + Phase),
// where u runs in the wave's direction. Its envelope peaks at 1.
func Gabor(w Wave, size int) (*Kernel, error) {
	w.Aspect = cmp.Or(w.Aspect, 1)
	if err := cmp.Or(positive("Sigma", w.Sigma), positive("Wavelength", w.Wavelength), positive("Aspect", w.Aspect),
		finite("Angle", w.Angle), finite("Phase", w.Phase)); err != nil {
		return nil, err
	}
	odd, even := sinCos(w.Phase)
	return turned(func(u, v float64) float64 {
		sin, cos := sinCos(2 * math.Pi * u / w.Wavelength)
		return bell(u, w.Sigma) * bell(v*w.Aspect, w.Sigma) * (cos*even - sin*odd)
	}, w.Angle, size)
}

// Sinc is the ideal low-pass filter on each axis, cut off at the box without a window, with
// sum 1. cutoff is in cycles per sample, at most 0.5.
func Sinc(cutoff float64, shape ...int) (*Kernel, error) {
	if err := cmp.Or(positive("cutoff", cutoff), within("cutoff", cutoff, 0, 0.5)); err != nil {
		return nil, err
	}
	return normalized(aroundCentre(func(at []float64) float64 {
		product := 1.0
		for _, x := range at {
			if t := 2 * math.Pi * cutoff * x; t > 1e-7 || t < -1e-7 {
				sin, _ := sinCos(t)
				product *= sin / t
			}
		}
		return product
	}, shape))
}

// Edge is the size×size derivative of a Gaussian in the direction of angle. Correlated with
// a ramp of slope 1 in that direction, it gives 1.
func Edge(sigma, angle float64, size int) (*Kernel, error) {
	if err := cmp.Or(positive("sigma", sigma), finite("angle", angle)); err != nil {
		return nil, err
	}
	slope := 0.0
	k, err := turned(func(u, v float64) float64 {
		w := u * bell(u, sigma) * bell(v, sigma)
		slope += u * w
		return w
	}, angle, size)
	if err != nil {
		return nil, err
	}
	if slope == 0 {
		return nil, fmt.Errorf("kernel: sigma %v and size %d are too small for an edge", sigma, size)
	}
	return k.dividedBy(slope)
}
