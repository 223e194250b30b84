package sweep

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"sync/atomic"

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
func (w Weights) Arranged(layout Layout) Weights {
	if layout == Natural {
		return w
	}
	arranged := Weights{Window: w.Window.Arranged(layout), Values: make([]float64, 0, len(w.Values))}
	size, arrangedSize := w.Size(), arranged.Size()
	var strides Point
	for axis, stride := X, 1; axis >= 0; axis-- {
		strides[axis] = stride
		stride *= size[axis]
	}
	strides = arrange(layout, strides, 0)
	for at, more := (Point{}), true; more; more = at.Next(arrangedSize) {
		index := 0
		for axis, i := range at {
			index += i * strides[axis]
		}
		arranged.Values = append(arranged.Values, w.Values[index])
	}
	arranged.Axes = MaxAxes
	for arranged.Axes > 1 && arrangedSize[MaxAxes-arranged.Axes] == 1 {
		arranged.Axes--
	}
	return arranged
}

// Label is the window's size on the last axes, for a filter's name.
func (w Window) Label(axes int) string {
	size := w.Size()
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(size[MaxAxes-axes:]), "[]"), " ", "×")
}

// Compiled is weights made ready for one pass over their windows.
type Compiled func(src Source) Pass

// Spec describes a filter of one pass over the weights' windows, but for its cost. compiled
// is for the weights as they are. Where the grid's shape needs another layout, compile gets
// them arranged for it, and where they are wider than the data, folded by merge.
func (w Weights) Spec(engine string, compiled Compiled, merge func(a, b float64) float64, compile func(Weights) Compiled) Spec {
	type version struct {
		layout   Layout
		compiled Compiled
	}
	var latest atomic.Pointer[version]
	return Spec{
		Name: engine + " " + w.Label(w.Axes), Axes: w.Axes,
		Reach: func(int) Point { return w.Reach() },
		Plan: func(in Signal) Signal {
			layout := in.LayoutFor(w.Reach())
			src := in.Arranged(layout)
			if w.Window.Arranged(layout).Exceeds(src) {
				return in.Then(layout, compile(w.Arranged(layout).Fold(src, merge))(src))
			}
			if layout == Natural {
				return in.Then(layout, compiled(src))
			}
			known := latest.Load()
			if known == nil || known.layout != layout {
				known = &version{layout, compile(w.Arranged(layout))}
				latest.Store(known)
			}
			return in.Then(layout, known.compiled(src))
		},
	}
}

// Summing is the Compiled form of a run that sums the weighted windows.
func (w Weights) Summing(run func(*Tile)) Compiled {
	window, gain := w.Window, w.Sum()
	return func(src Source) Pass {
		pass := window.Pass(src, run)
		pass.Linear, pass.Gain = true, gain
		return pass
	}
}

// Add merges the weights of a sum.
func Add(a, b float64) float64 { return a + b }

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
