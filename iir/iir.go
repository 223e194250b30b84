package iir

import (
	"fmt"

	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/gauss"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Method is a family of recursive Gaussians and its order.
type Method int

// The methods. Within a family, a higher order is slower and more accurate.
const (
	Deriche2 Method = iota
	Deriche3
	Deriche4
	YoungVanVliet3
	YoungVanVliet4
	YoungVanVliet5
)

// String is the constant's name.
func (m Method) String() string {
	if m < Deriche2 || m > YoungVanVliet5 {
		return fmt.Sprintf("Method(%d)", int(m))
	}
	return [...]string{"Deriche2", "Deriche3", "Deriche4", "YoungVanVliet3", "YoungVanVliet4", "YoungVanVliet5"}[m]
}

const maxSigma = 1e4

// Gaussian is the recursive blur with the given σ per axis, at most 10,000.
func Gaussian(m Method, sigma ...float64) (*Filter, error) {
	if m < Deriche2 || m > YoungVanVliet5 {
		return nil, fmt.Errorf("iir: method is %d, want Deriche2 to YoungVanVliet5", int(m))
	}
	return newFilter("iir "+m.String(), m, []int{0}, sigma)
}

// Derivative is the derivative of a Deriche4 blur, of order 0, 1 or 2 on each axis:
// Derivative([]int{0, 1}, σ) is ∂/∂x of an image. It is positive where the data rises with
// the index, and is measured per sample, so a ramp of slope 1 gives 1. With σ = 0 it is the
// central difference.
func Derivative(order []int, sigma ...float64) (*Filter, error) {
	if len(order) == 0 || len(order) > geom.MaxAxes {
		return nil, fmt.Errorf("iir: order has %d values, want 1 to %d", len(order), geom.MaxAxes)
	}
	for i, value := range order {
		if value < 0 || value > 2 {
			return nil, fmt.Errorf("iir: order[%d] is %d, want 0, 1 or 2", i, value)
		}
	}
	if len(order) > 1 && len(sigma) > 1 && len(order) != len(sigma) {
		return nil, fmt.Errorf("iir: order %v and sigma %v have different numbers of axes", order, sigma)
	}
	return newFilter(fmt.Sprint("iir Deriche4 derivative ", order), Deriche4, order, sigma)
}

func newFilter(name string, m Method, order []int, sigma []float64) (*Filter, error) {
	if err := gauss.Check(sigma, maxSigma); err != nil {
		return nil, fmt.Errorf("iir: %w", err)
	}
	spec := sweep.Spec{Name: name + " " + gauss.Label(sigma), Axes: max(geom.AxesOf(order), geom.AxesOf(sigma)), Average: true}
	type key struct {
		order int
		sigma float64
	}
	designs := map[key]*axisRecursion{{}: nil}
	var lines [geom.MaxAxes]*axisRecursion
	for axis := range lines {
		var k key
		k.order, _ = geom.OnAxis(order, axis, geom.MaxAxes)
		k.sigma, _ = geom.OnAxis(sigma, axis, geom.MaxAxes)
		if _, known := designs[k]; !known {
			designs[k] = newLine(m, k.order, k.sigma)
		}
		lines[axis], spec.Average = designs[k], spec.Average && k.order == 0
	}
	lineOn := func(axis, dims int) *axisRecursion {
		if axis < geom.MaxAxes-dims {
			return nil
		}
		return lines[axis]
	}
	spec.Cost, spec.Spills = cost(lineOn), true
	lined := sweep.Separable[*axisRecursion]{On: lineOn, Plane: newPass, Linear: true}
	return (*Filter)(compose.Linear(lined.Spec(spec))), nil
}
