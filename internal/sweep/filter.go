package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
)

// Spec describes a filter.
type Spec struct {
	Name string
	Axes int // the fewest that a grid may have
	// Average says that each output is a weighted mean of samples, if perhaps in linear light.
	Average bool
	// Linear says that the weights do not depend on the samples or on the place.
	Linear bool
	// Ordered says that each output is one of the samples in its window.
	Ordered bool
	// Skips says that the filter passes over Holes, and fills them. Any other makes a hole of each
	// output that depends on one.
	Skips bool
	// Spills says that the Plan cannot be given a NaN: it may lose it, or spread it beyond the Reach.
	Spills bool
	// Kept, if set, is what KeepMissing has made this filter of.
	Kept *Kept
	// Parts, if not 0, is the number of filters in a chain.
	Parts int
	// Precise, if set, describes the same filter for a signal whose Precision is Float64.
	Precise func() (Spec, error)
	// Float64 says that the Plan raises the Precision to Float64 by itself.
	Float64 bool
	// Lattice, if set, is the step on each axis at which the weights repeat, counted from the
	// source's origin. A tile that is cut out at multiples of it has the same weights as the whole.
	Lattice func(dims int) geom.Point
	// Guided, if set, describes the same filter with its edges from a view.
	Guided func(guide *raster.View) Spec
	// Mask, if set, is zero where the filter leaves the source as it is.
	Mask  *raster.View
	Reach func(dims int) geom.Point
	Cost  func(dims int) grid.Cost
	// Effort estimates the time for a sample as simd.Efforts do, where a planner needs it.
	Effort float64
	// Plan adds the filter's stages for one call, and returns their result.
	Plan Plan
}

// Kept is the arguments of KeepMissing. A filter around that goes inside it instead, so that the
// missing values are dealt with first and last.
type Kept struct {
	Part   Spec
	Values []float64
}

// AlsoPrecise is for a Spec whose Plan heeds a Precision of Float64, with the same Reach. It comes
// last: the precise form is the Spec as it is now.
func (s Spec) AlsoPrecise() Spec {
	s.Precise = func() (Spec, error) { return s, nil }
	return s
}

// InFloat64 is the Precise form, or an error that names the filter if there is none.
func (s Spec) InFloat64() (Spec, error) {
	if s.Precise == nil {
		return Spec{}, fmt.Errorf("%s cannot be made precise: it has no float64 arithmetic", s.Name)
	}
	return s.Precise()
}

// Filter is a Spec ready to run. Each engine defines its exported type as this one, or as a
// struct that begins with one.
type Filter struct{ spec Spec }

// New wraps spec.
func New(spec Spec) *Filter { return &Filter{spec} }

// Spec is the description, for a filter that builds on this one.
func (f *Filter) Spec() Spec { return f.spec }

// SpecOf describes any filter, so that it can be a part of another.
func SpecOf(f grid.Filter) (Spec, error) {
	value := reflect.ValueOf(f)
	if f == nil || value.Kind() == reflect.Pointer && value.IsNil() {
		return Spec{}, errors.New("the filter is nil")
	}
	if !beginsWithSpec(value.Type()) {
		return foreign(f), nil
	}
	own := (*Filter)(value.UnsafePointer())
	if !own.made() {
		return Spec{}, errNotMade
	}
	return own.spec, nil
}

// beginsWithSpec recognises this module's filters without a method, which would be public
// for ever, and which a user's filter would inherit by embedding one of ours.
func beginsWithSpec(t reflect.Type) bool {
	if t.Kind() != reflect.Pointer || t.Elem().Kind() != reflect.Struct || t.Elem().NumField() == 0 {
		return false
	}
	module := strings.TrimSuffix(reflect.TypeFor[Spec]().PkgPath(), "internal/sweep")
	if !strings.HasPrefix(t.Elem().PkgPath(), module) { // as in: type Mine fir.Filter
		return false
	}
	first := t.Elem().Field(0).Type
	return first == reflect.TypeFor[Spec]() || first == reflect.TypeFor[Filter]()
}

var errNotMade = errors.New("the filter is nil or was not made by its constructor")

func (f *Filter) made() bool { return f != nil && f.spec.Plan != nil }

// Reach implements grid.Filter.
func (f *Filter) Reach(dims int) []int {
	reach := make([]int, max(dims, 0))
	if f.made() && dims > 0 {
		known := min(dims, geom.MaxAxes)
		all := f.spec.Reach(known)
		copy(reach[dims-known:], all[geom.MaxAxes-known:])
	}
	return reach
}

// Cost is the arithmetic per sample on a grid with dims axes.
func (f *Filter) Cost(dims int) grid.Cost {
	if !f.made() {
		return grid.Cost{}
	}
	return f.spec.Cost(min(max(dims, f.spec.Axes, 1), geom.MaxAxes))
}

// String names the engine and its cost, on an image if the filter suits any grid.
func (f *Filter) String() string {
	switch {
	case !f.made():
		return "no filter"
	case f.spec.Axes == 0:
		return fmt.Sprintf("%s: %v in 2-D", f.spec.Name, f.Cost(2))
	}
	return fmt.Sprintf("%s: %v", f.spec.Name, f.Cost(f.spec.Axes))
}

// Apply implements grid.Filter.
func (f *Filter) Apply(ctx context.Context, dst, src grid.Grid, opts *grid.Options) error {
	return f.ApplyEvery(ctx, dst, src, []int{1}, opts)
}

// ApplyEvery computes every step-th output only, for a filter that heeds Source.Step.
// Counted from src's origin, sample p of dst is output p·step.
func (f *Filter) ApplyEvery(ctx context.Context, dst, src grid.Grid, step []int, opts *grid.Options) error {
	c := &call{ctx: ctx, dst: raster.View(dst), src: raster.View(src)}
	if opts != nil {
		c.opts = *opts
	}
	if err := f.check(c, step); err != nil {
		return fmt.Errorf("imfilter: %w", err)
	}
	if err := ctx.Err(); err != nil || c.dst.Empty() {
		return err
	}
	return c.apply(f.spec.Plan)
}

// CheckOptions refuses values that mean nothing.
func CheckOptions(opts *grid.Options) error {
	switch {
	case opts.Border < grid.Clamp || opts.Border > grid.Ignore:
		return fmt.Errorf("Options.Border is %d, which is no border rule", int(opts.Border))
	case !(math.Abs(opts.Fill) <= math.MaxFloat32):
		return fmt.Errorf("Options.Fill is %v, want a finite float32", opts.Fill)
	case opts.Workers < 0:
		return fmt.Errorf("Options.Workers is %d, want 0 or more", opts.Workers)
	}
	return nil
}

func (f *Filter) check(c *call, step []int) error {
	switch {
	case !f.made():
		return errNotMade
	case c.ctx == nil:
		return errors.New("ctx is nil")
	}
	if err := CheckOptions(&c.opts); err != nil {
		return err
	}
	if err := raster.CheckPair(&c.dst, &c.src); err != nil {
		return err
	}
	switch dims := c.src.Dims(); {
	case f.spec.Axes > dims:
		return fmt.Errorf("the filter has %d axes but src has only %d", f.spec.Axes, dims)
	case len(step) == 0 || len(step) > dims:
		return fmt.Errorf("step %v has %d axes but src has %d", step, len(step), dims)
	}
	return c.checkBounds(step)
}

func (c *call) checkBounds(step []int) error {
	outputs := c.src.Size()
	for axis, length := range outputs {
		each, ok := geom.OnAxis(step, axis, c.src.Dims())
		if ok && each < 1 {
			return fmt.Errorf("step is %v, want at least 1 on every axis", step)
		}
		c.step[axis] = max(min(each, length), 1)
		if length > 0 {
			outputs[axis] = geom.DivideUp(length, c.step[axis])
		}
	}
	result := c.src.Sub(c.src.Min(), outputs)
	return raster.CheckWithin(&c.dst, &result)
}
