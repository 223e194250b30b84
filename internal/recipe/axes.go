package recipe

import (
	"fmt"
	"slices"
)

// Axes is how many axes the recipe is for, or 0 if its one value means every axis.
func (r Recipe) Axes() int {
	if len(r.Shape) > 0 {
		return len(r.Shape)
	}
	if listed := max(len(r.Values), len(r.Widths)); listed > 1 {
		return listed
	}
	return 0
}

// OnAxes is the recipe for an array of dims axes, of which spatial are its (z,) (y,) x, in any order.
// It stays as it is where those that it needs are the last ones in order, or where it is for
// every axis and all are spatial. The result has no Line.
func (r Recipe) OnAxes(dims int, spatial []int) (Recipe, error) {
	if err := checkAxes(dims, spatial); err != nil {
		return Recipe{}, err
	}
	if len(spatial) == 1 {
		r = r.onLine()
	}
	r.Line = nil
	needed := r.Axes()
	switch {
	case needed > len(spatial):
		return Recipe{}, fmt.Errorf("the filter has %d axes, but the array has %d to filter", needed, len(spatial))
	case needed == 0 && len(spatial) == dims:
		return r, nil
	case needed == 0:
		return r.listsOn(dims, spatial), nil
	}
	used := spatial[len(spatial)-needed:]
	switch {
	case used[0] == dims-needed && slices.IsSorted(used):
		return r, nil
	case len(r.Shape) == 0:
		return r.listsOn(dims, used), nil
	}
	return r.windowOn(dims, used), nil
}

func (r Recipe) onLine() Recipe {
	if line := r.Line; line != nil {
		r.Values, r.Shape, r.Anchor, r.Widths = line.Values, line.Shape, line.Anchor, line.Widths
	}
	return r
}

func checkAxes(dims int, spatial []int) error {
	if len(spatial) == 0 {
		return fmt.Errorf("none of the array's %d axes is to be filtered", dims)
	}
	for i, axis := range spatial {
		if axis < 0 || axis >= dims || slices.Contains(spatial[:i], axis) {
			return fmt.Errorf("the axes to filter are %v, want different ones from 0 to %d", spatial, dims-1)
		}
	}
	return nil
}

func (r Recipe) listsOn(dims int, axes []int) Recipe {
	r.Values = spread(r.Values, dims, axes, 0)
	r.Widths = spread(r.Widths, dims, axes, 1)
	return r
}

// spread puts the values on the axes, or a single one on each, and neutral on all others.
func spread[T any](values []T, dims int, axes []int, neutral T) []T {
	if len(values) == 0 {
		return values
	}
	all := slices.Repeat([]T{neutral}, dims)
	for i, axis := range axes {
		all[axis] = values[min(i, len(values)-1)]
	}
	return all
}

// windowOn transposes a kernel, or a quadratic filter's window.
func (r Recipe) windowOn(dims int, axes []int) Recipe {
	r.Shape = spread(r.Shape, dims, axes, 1)
	if r.isBareBox() {
		return r
	}
	places := placesIn(r.Shape, axes)
	values := make([]float64, len(r.Values))
	for from, to := range places {
		values[to] = r.Values[from]
	}
	r.Values = values
	r.Anchor = spread(r.Anchor, dims, axes, 0)
	if r.Kind == Quadratic {
		r.Products = movedProducts(r.Products, places)
	}
	return r
}

// placesIn lists the indices of an array of the shape, walking its axes in the given order.
func placesIn(shape, axes []int) []int {
	places := []int{0}
	for _, axis := range axes {
		stride := 1
		for _, length := range shape[axis+1:] {
			stride *= length
		}
		finer := make([]int, 0, len(places)*shape[axis])
		for _, start := range places {
			for step := range shape[axis] {
				finer = append(finer, start+step*stride)
			}
		}
		places = finer
	}
	return places
}

// movedProducts is an upper triangle by rows, after sample i has moved to places[i].
func movedProducts(products []float64, places []int) []float64 {
	moved := make([]float64, len(products))
	from := 0
	for i, first := range places {
		for _, second := range places[i:] {
			row, column := min(first, second), max(first, second)
			rowStart := row*len(places) - row*(row-1)/2
			moved[rowStart+column-row] = products[from]
			from++
		}
	}
	return moved
}
