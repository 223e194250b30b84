package sweep

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/kernel"
)

// Weights is a kernel: a value for each offset of a window, in array order.
type Weights struct {
	Window
	Values []float64
	Axes   int
}

// WindowOf is the window of a shape around its anchor.
func WindowOf(shape, anchor []int) (w Window) {
	w.Before = raster.Pad(anchor, 0)
	for axis, length := range raster.Pad(shape, 1) {
		w.After[axis] = length - 1 - w.Before[axis]
	}
	return w
}

// WeightsOf unpacks a user's kernel.
func WeightsOf(k *kernel.Kernel) (Weights, error) {
	shape := k.Shape()
	if len(shape) == 0 {
		return Weights{}, errors.New("the kernel is nil or was not made by a constructor")
	}
	return Weights{Window: WindowOf(shape, k.Anchor()), Values: k.Weights(), Axes: len(shape)}, nil
}

// Summands is WeightsOf for a sum. It drops weights that could add nothing to it but
// denormal products, which are slow.
func Summands(k *kernel.Kernel) (Weights, error) {
	w, err := WeightsOf(k)
	negligible := 1e-30 * w.Magnitude()
	for i, value := range w.Values {
		if math.Abs(value) < negligible {
			w.Values[i] = 0
		}
	}
	return w, err
}

// Magnitude is the sum of the absolute values.
func (w Weights) Magnitude() (sum float64) {
	for _, value := range w.Values {
		sum += math.Abs(value)
	}
	return sum
}

// Average reports whether the values are those of a mean, to float32's precision.
func Average(values []float64) bool {
	sum := 0.0
	for _, value := range values {
		if sum += value; value < 0 {
			return false
		}
	}
	return math.Abs(sum-1) <= 1e-6
}

// Label is the window's size on the last axes, for a filter's name.
func (w Window) Label(axes int) string {
	size := w.Size()
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(size[MaxAxes-axes:]), "[]"), " ", "×")
}

// Spec describes a filter of one pass over the weights' windows, but for its cost. Where
// the weights are wider than the data they are folded by merge, and compiled again.
func (w Weights) Spec(engine string, run func(*Tile), merge func(a, b float64) float64, compile func(Weights) func(*Tile)) Spec {
	return Spec{
		Name: engine + " " + w.Label(w.Axes), Axes: w.Axes,
		Reach: func(int) Point { return w.Reach() },
		Plan: func(src Source) []Pass {
			if !w.Exceeds(src) {
				return []Pass{w.Pass(src, run)}
			}
			folded := w.Fold(src, merge)
			return []Pass{folded.Pass(src, compile(folded))}
		},
	}
}

// Add merges the weights of a sum.
func Add(a, b float64) float64 { return a + b }

// Fixed is Spec.Cost for a filter that costs the same on any grid.
func Fixed(cost grid.Cost) func(int) grid.Cost { return func(int) grid.Cost { return cost } }

// LinesOf unpacks a one-dimensional kernel for each axis.
func LinesOf(kernels []*kernel.Kernel) ([]Weights, error) {
	if len(kernels) == 0 || len(kernels) > MaxAxes {
		return nil, fmt.Errorf("there are %d kernels, want 1 to %d", len(kernels), MaxAxes)
	}
	lines := make([]Weights, len(kernels))
	for i, k := range kernels {
		var err error
		if lines[i], err = Summands(k); err != nil {
			return nil, fmt.Errorf("kernels[%d]: %w", i, err)
		}
		if lines[i].Axes != 1 {
			return nil, fmt.Errorf("kernels[%d] has shape %v, want one axis", i, k.Shape())
		}
	}
	return lines, nil
}

// AllAverage reports whether the product of the lines is a mean.
func AllAverage(lines []Weights) bool {
	product := 1.0
	for _, line := range lines {
		sum := 0.0
		for _, value := range line.Values {
			sum += value
		}
		if product *= sum; math.Abs(sum) != line.Magnitude() {
			return false
		}
	}
	return Average([]float64{product})
}
