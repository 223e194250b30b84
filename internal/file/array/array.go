// Package array holds the numbers of a file in memory, cuts them into the pages or volumes that
// a filter takes, and reads and writes them as .npy.
//
// A type that a grid cannot view is held in one that has all its values, and rounded back when
// it is stored.
package array

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/file/describe"
)

// ErrTooLarge is matched by the error for an array past a limit.
var ErrTooLarge = errors.New("the array is too large")

// Unsupported names what a valid file has, or a caller asks for, that cannot be done.
type Unsupported string

func (u Unsupported) Error() string { return string(u) + " is not supported" }

// Unwrap makes it match [errors.ErrUnsupported].
func (Unsupported) Unwrap() error { return errors.ErrUnsupported }

// Array is numbers of one type in C order.
type Array struct {
	Shape []int
	// Axes has a letter for each, as in [describe.Stack], unless the file names none.
	Axes string
	// Interleaved says that the last axis holds each pixel's channels.
	Interleaved bool
	// Stored is the type in a file.
	Stored Type
	// Hole is the one integer past 2⁵³ that may be loaded, and is stored as it was.
	Hole describe.Wide

	samples samples
}

// Of is an array of data, which it does not copy, and which the shape must account for.
func Of[T grid.Number](data []T, shape []int) *Array {
	return &Array{Shape: shape, Stored: slice[T](data).ownType(), samples: slice[T](data)}
}

// Samples is the array's own memory if it holds numbers of type T, and otherwise nil.
func Samples[T grid.Number](a *Array) []T {
	data, _ := a.samples.(slice[T])
	return data
}

// Load sets count samples from first on, to those that read gives, little-endian in the stored type.
func (a *Array) Load(first, count int, read func([]byte) error) error {
	return a.samples.load(first, count, a.Stored, a.Hole, read)
}

// Store fills dst with the samples from first on, little-endian in the stored type.
func (a *Array) Store(dst []byte, first int) { a.samples.store(dst, first, a.Stored, a.Hole) }

// Change applies f to every sample. Its results must fit the type in memory.
func (a *Array) Change(f func(float64) float64) { a.ChangeRuns(f, Product(a.Shape), Product(a.Shape)) }

// ChangeRuns is Change for the first run of every period samples.
func (a *Array) ChangeRuns(f func(float64) float64, run, period int) {
	a.samples.change(f, run, period)
}

// SetInterleaved overrules the file, whose names for the axes then no longer count.
func (a *Array) SetInterleaved(interleaved bool) {
	if interleaved != a.Interleaved {
		a.Interleaved, a.Axes = interleaved, ""
	}
}

// Turn is a way to lay a page down: its axes are reversed first, and then swapped.
type Turn struct{ ReverseX, ReverseY, Transpose bool }

// Inverse undoes t.
func (t Turn) Inverse() Turn {
	if t.Transpose {
		t.ReverseX, t.ReverseY = t.ReverseY, t.ReverseX
	}
	return t
}

// Turn turns every page.
func (a *Array) Turn(t Turn) {
	shape, channels := a.Pixels()
	if t == (Turn{}) || len(shape) < 2 {
		return
	}
	y := len(shape) - 2
	a.samples = a.samples.turned(t, shape[y], shape[y+1], channels)
	if t.Transpose {
		a.Shape = slices.Clone(a.Shape)
		a.Shape[y], a.Shape[y+1] = a.Shape[y+1], a.Shape[y]
	}
}

// Check refuses an array that has no pixels to view.
func (a *Array) Check() error {
	if a.Interleaved && len(a.Shape) == 1 {
		return errors.New("the array's only axis cannot hold channels")
	}
	return nil
}

// Pixels is the shape without the channels, and their number.
func (a *Array) Pixels() (shape []int, channels int) {
	if !a.Interleaved {
		return a.Shape, 1
	}
	last := len(a.Shape) - 1
	return a.Shape[:last], a.Shape[last]
}

// Pages is like Pixels, but makes a row of a single axis.
func (a *Array) Pages() (shape []int, channels int) {
	shape, channels = a.Pixels()
	if len(shape) == 1 {
		shape = []int{1, shape[0]}
	}
	return shape, channels
}

// Product is the number of samples in a shape.
func Product(lengths []int) int {
	count := 1
	for _, length := range lengths {
		count *= length
	}
	return count
}

// stridesOf has one for each axis.
func stridesOf(shape []int, channels int) []int {
	strides := make([]int, len(shape))
	for axis := range shape {
		strides[axis] = channels * Product(shape[axis+1:])
	}
	return strides
}

// Grid views the whole array.
func (a *Array) Grid() (grid.Grid, error) {
	if err := a.Check(); err != nil {
		return grid.Grid{}, err
	}
	shape, channels := a.Pixels()
	return a.samples.view(0, channels, shape, stridesOf(shape, channels)[:len(shape)-1])
}

// Slices views the array page by page with dims 2, or volume by volume with dims 3.
func (a *Array) Slices(dims int) (iter.Seq[grid.Grid], error) {
	count, at, err := a.cut(dims, false)
	if err != nil {
		return nil, err
	}
	return func(yield func(grid.Grid) bool) {
		for i := range count {
			if !yield(at(a.samples, i)) {
				return
			}
		}
	}, nil
}

// cut is the number of slices, and a function that finds one in any samples of the array's shape.
func (a *Array) cut(dims int, allowsFlat bool) (count int, at func(samples, int) grid.Grid, err error) {
	if err := a.Check(); err != nil {
		return 0, nil, err
	}
	shape, channels := a.Pages()
	y := len(shape) - 2
	// With no z, the axis that stands in for it has a length of 1.
	depth, between := 1, 1
	switch dims {
	case 2:
	case 3:
		z := a.depthAxis(y)
		if z >= 0 {
			depth, between = shape[z], Product(shape[z+1:y])
		} else if !allowsFlat {
			return 0, nil, fmt.Errorf("an array of shape %v%s %w", a.Shape, a.axesNote(), ErrNoDepth)
		}
	default:
		return 0, nil, fmt.Errorf("dims is %d, want 2 or 3", dims)
	}
	pageSize := channels * Product(shape[y:])
	sliceShape := []int{depth, shape[y], shape[y+1]}[3-dims:]
	strides := []int{between * pageSize, channels * shape[y+1]}[3-dims:]
	return Product(shape[:y]) / depth, func(s samples, i int) grid.Grid {
		firstPage := i/between*depth*between + i%between
		// This cannot fail, since the slice lies within the array.
		g, _ := s.view(firstPage*pageSize, channels, sliceShape, strides)
		return g
	}, nil
}

// ErrNoDepth is matched by the error for volumes of an array that has none.
var ErrNoDepth = errors.New("has no z axis")

// depthAxis is the place of z among the axes before y, or −1.
func (a *Array) depthAxis(y int) int {
	if a.Axes == "" {
		return y - 1
	}
	names := a.Axes[:y]
	switch only := strings.TrimSuffix(names, "S"); {
	case strings.Contains(names, "Z"):
		return strings.Index(names, "Z")
	case len(only) == 1 && only != "R":
		// Programs often call a stack's only axis channels or time for want of knowing better.
		return 0
	}
	return strings.LastIndexAny(names, describe.UnnamedAxes)
}

func (a *Array) axesNote() string {
	switch {
	case a.Axes != "":
		return " with the axes " + a.Axes
	case a.Interleaved:
		return ", whose last axis is colour,"
	}
	return ""
}
