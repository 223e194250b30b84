package recipe_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/recipe"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// transposed has a's axis i as its axis to[i].
func transposed(a reference.Array, to []int) reference.Array {
	shape, position := make([]int, len(to)), make([]int, len(to))
	for axis, length := range a.Shape {
		shape[to[axis]] = length
	}
	moved := reference.New(1, shape...)
	reference.Each(a.Shape, func(from int, at []int) {
		for axis, coordinate := range at {
			position[to[axis]] = coordinate
		}
		index := 0
		for axis, coordinate := range position {
			index = index*shape[axis] + coordinate
		}
		moved.Data[index] = a.Data[from]
	})
	return moved
}

func onAxes(t *testing.T, r recipe.Recipe, dims int, spatial ...int) recipe.Recipe {
	t.Helper()
	moved, err := r.OnAxes(dims, spatial)
	conformance.Must(t, err)
	return moved
}

func TestOnAxesFiltersATransposedArrayAlike(t *testing.T) {
	a := noisy(2, 5, 7, 9)
	for _, r := range everyKind(t) {
		want := through(t, a, r)
		for _, to := range [][]int{{3, 0, 1, 2}, {0, 1, 3, 2}, {1, 3, 2, 0}, {2, 0, 1, 3}} {
			got := through(t, transposed(a, to), onAxes(t, r, 4, to[1:]...))
			conformance.Near(t, fmt.Sprint(r.Kind, " on ", to), got.Data, transposed(want, to).Data, 1e-4)
		}
	}
}

func TestOnTheLastAxesARecipeStays(t *testing.T) {
	for _, r := range everyKind(t) {
		if got, want := jsonOf(t, onAxes(t, r, 4, 1, 2, 3)), jsonOf(t, r); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestOneValueAndLines(t *testing.T) {
	every := recipe.Recipe{Values: []float64{2}}
	plane := recipe.Recipe{Widths: []int{5, 5}, Line: &recipe.Extent{Widths: []int{5}}}
	for _, c := range []struct{ got, want recipe.Recipe }{
		{onAxes(t, every, 3, 2, 0, 1), every},
		{onAxes(t, every, 3, 2, 0), recipe.Recipe{Values: []float64{2, 0, 2}}},
		{onAxes(t, every, 2, 1), recipe.Recipe{Values: []float64{0, 2}}},
		{onAxes(t, plane, 1, 0), recipe.Recipe{Widths: []int{5}}},
		{onAxes(t, plane, 3, 1), recipe.Recipe{Widths: []int{1, 5, 1}}},
		{onAxes(t, plane, 3, 1, 0, 2), recipe.Recipe{Widths: []int{5, 1, 5}}},
		{onAxes(t, plane, 2, 0, 1), recipe.Recipe{Widths: []int{5, 5}}},
	} {
		if got, want := jsonOf(t, c.got), jsonOf(t, c.want); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestWrongAxes(t *testing.T) {
	r := recipe.Recipe{Kind: recipe.Gaussian, Values: []float64{1, 2}}
	for _, spatial := range [][]int{nil, {1}, {1, 1}, {0, 3}, {-1, 0}} {
		if _, err := r.OnAxes(3, spatial); err == nil || !strings.Contains(err.Error(), "axes") {
			t.Errorf("%v: %v", spatial, err)
		}
	}
}
