package recipe

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Gain is what the filter makes of a constant 1. It means nothing for a quadratic one, and is then 0.
func (r Recipe) Gain() float64 {
	switch r.Kind {
	case Convolve:
		return sumOf(r.Values)
	case Gradient, TopHat, BlackHat, Quadratic:
		return 0
	default:
		return 1
	}
}

// sumOf is without the rounding that would make 0 or 1 look like something else.
func sumOf(weights []float64) float64 {
	const roundingOfFloat32 = 1e-7 // weights are often saved as those
	sum := floats.Sum(weights)
	if whole := math.Round(sum); math.Abs(sum-whole) <= roundingOfFloat32*floats.Norm(weights, 1) {
		return whole + 0 // which turns −0 into 0
	}
	return sum
}

// Unpacked says whether filtering stored numbers is right for samples that stand for
// stored·scale + offset, and by what gain the offset must then be multiplied.
// A Threshold and a Tolerance are in stored numbers.
func (r Recipe) Unpacked(scale, offset float64) (gain float64, err error) {
	gain = r.Gain()
	switch {
	case scale == 1 && offset == 0:
		return gain, nil
	case r.Kind == Quadratic:
		return gain, errors.New("a quadratic filter of packed numbers is not that of the values they stand for")
	case r.LinearLight:
		return gain, errors.New("linear light takes the stored numbers for sRGB, but they are packed values")
	case scale < 0 && r.Kind == Gradient:
		return gain, fmt.Errorf("under the negative scale %v, a gradient's magnitude would come out negative", scale)
	case scale < 0 && r.favoursOneEnd():
		return gain, fmt.Errorf("the negative scale %v reverses the order of the samples, on which the %s filter depends", scale, r.Kind)
	}
	return gain, nil
}

// favoursOneEnd says whether the filter tells high samples from low ones.
func (r Recipe) favoursOneEnd() bool {
	switch r.Kind {
	case Dilate, Erode, Opening, Closing, TopHat, BlackHat:
		return true
	case Percentile:
		support := floats.Count(func(weight float64) bool { return weight != 0 }, r.Values)
		return r.Percent != 50 || support%2 == 0
	default:
		return false
	}
}
