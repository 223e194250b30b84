package sweep

import (
	"errors"
	"fmt"
	"math"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/kernel"
)

// Weights is a kernel: a value for each offset of a window, in array order.
type Weights struct {
	geom.Window
	Values []float64
	Axes   int
}

// WeightsOf unpacks a user's kernel.
func WeightsOf(k *kernel.Kernel) (Weights, error) {
	shape := k.Shape()
	if len(shape) == 0 {
		return Weights{}, errors.New("the kernel is nil or was not made by a constructor")
	}
	return Weights{Window: geom.WindowOf(shape, k.Anchor()), Values: k.Weights(), Axes: len(shape)}, nil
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

// Taps is the number of values that are not zero.
func (w Weights) Taps() (taps int) {
	for _, value := range w.Values {
		if value != 0 {
			taps++
		}
	}
	return taps
}

// Signs reports whether some value is below zero, and whether some is above.
func (w Weights) Signs() (negative, positive bool) {
	for _, value := range w.Values {
		negative, positive = negative || value < 0, positive || value > 0
	}
	return negative, positive
}

// Sum is that of the values.
func (w Weights) Sum() (sum float64) {
	for _, value := range w.Values {
		sum += value
	}
	return sum
}

// Average reports whether the values are those of a mean, as closely as people type them.
func (w Weights) Average() bool { return w.Magnitude() == w.Sum() && nearlyOne(w.Sum()) }

func nearlyOne(sum float64) bool { return math.Abs(sum-1) <= 0.01+1e-9 }

// Arranged is the weights as a pass sees them in the layout.
func (w Weights) Arranged(layout geom.Layout) Weights {
	if layout == geom.Natural {
		return w
	}
	arranged := Weights{Window: w.Window.Arranged(layout), Values: make([]float64, 0, len(w.Values))}
	size, arrangedSize := w.Size(), arranged.Size()
	var strides geom.Point
	for axis, stride := geom.X, 1; axis >= 0; axis-- {
		strides[axis] = stride
		stride *= size[axis]
	}
	strides = geom.Arrange(layout, strides, 0)
	for at, more := (geom.Point{}), true; more; more = at.Next(arrangedSize) {
		index := 0
		for axis, i := range at {
			index += i * strides[axis]
		}
		arranged.Values = append(arranged.Values, w.Values[index])
	}
	arranged.Axes = geom.MaxAxes
	for arranged.Axes > 1 && arrangedSize[geom.MaxAxes-arranged.Axes] == 1 {
		arranged.Axes--
	}
	return arranged
}

// Compiled is weights made ready for one pass over their windows.
type Compiled func(src Source) Pass

// Spec describes a filter of one pass over the weights' windows, but for its cost. compiled
// is for the weights as they are, or nil if that can wait. Where the grid's shape needs another
// layout, compile gets them arranged for it, and where they are wider than the data, folded by merge.
func (w Weights) Spec(engine string, compiled Compiled, merge func(a, b float64) float64, compile func(Weights) Compiled) Spec {
	var versions Memo[Fit, Compiled]
	await := func(in Signal, fit Fit) (Compiled, bool) {
		return Await(in, len(w.Values), func() Compiled {
			return versions.Get(fit, func() Compiled { return compile(w.Folded(fit, merge).Arranged(fit.Layout)) })
		})
	}
	return Spec{
		Name: engine + " " + w.Label(w.Axes), Axes: w.Axes,
		Reach: func(int) geom.Point { return w.Reach() },
		Plan: func(in Signal) Signal {
			fit := FitTo(w.Window, in.Source)
			if compiled != nil && fit == (Fit{Layout: geom.Natural}) {
				return in.Then(geom.Natural, compiled(in.Source))
			}
			version, ok := versions.Known(fit)
			if !ok {
				version, ok = await(in, fit)
			}
			if !ok {
				return in
			}
			return in.Then(fit.Layout, version(in.Arranged(fit.Layout)))
		},
	}
}

// Summing is the Compiled form of a run that sums the weighted windows.
func (w Weights) Summing(run func(*Tile)) Compiled {
	window, sum, taps := w.Window, &Sum{Gain: w.Sum()}, w.Taps()
	return func(src Source) Pass {
		pass := WindowPass(window, src, run)
		pass.Sum = sum
		return pass.ForTaps(taps, src)
	}
}

// Add merges the weights of a sum.
func Add(a, b float64) float64 { return a + b }

// LinesOf unpacks a one-dimensional kernel for each axis.
func LinesOf(kernels []*kernel.Kernel) ([]Weights, error) {
	if len(kernels) == 0 || len(kernels) > geom.MaxAxes {
		return nil, fmt.Errorf("there are %d kernels, want 1 to %d", len(kernels), geom.MaxAxes)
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

// AllAverage reports whether the product of the lines is a mean. A single line is for every
// axis, and is judged on an image.
func AllAverage(lines []Weights) bool {
	if len(lines) == 1 {
		lines = []Weights{lines[0], lines[0]}
	}
	product := 1.0
	for _, line := range lines {
		if math.Abs(line.Sum()) != line.Magnitude() {
			return false
		}
		product *= line.Sum()
	}
	return nearlyOne(product)
}

// HasAnchor reports whether each window has its own output's sample.
func (w Weights) HasAnchor() bool {
	index := 0
	for axis, length := range w.Size() {
		index = index*length + w.Before[axis]
	}
	return w.Values[index] != 0
}
