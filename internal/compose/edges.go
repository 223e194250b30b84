package compose

import (
	"fmt"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// GuidedPlan is that of an edge-preserving filter, whose guide is nil where the signal is its own. Both
// have straight colour. It gives pixels weight by their alpha, which it keeps, and heeds Holes and Ignore.
type GuidedPlan func(in sweep.Signal, guide *sweep.Signal) sweep.Signal

// The limits of a distance between samples, whose square must not leave the range of floats.
const (
	leastSpread = 1e-30
	mostSpread  = 1e30
)

// CheckSpread refuses a parameter that says how far apart samples may be, and still count as alike.
func CheckSpread(name string, value float64) error {
	if !(value >= leastSpread && value <= mostSpread) {
		return fmt.Errorf("%s is %v, want a positive number from %v to %v", name, value, leastSpread, mostSpread)
	}
	return nil
}

// PreservingEdges completes a Spec as a filter that is its own guide.
func PreservingEdges(spec sweep.Spec, plan GuidedPlan) *sweep.Filter {
	spec.Skips = true
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		if in.Channels > simd.MostChannels {
			return in.Fail(fmt.Errorf("src has %d channels, but %s compares at most %d", in.Channels, spec.Name, simd.MostChannels))
		}
		return inStraightColour(in, plan, nil)
	}
	return sweep.New(spec)
}

// Guidable is PreservingEdges for a filter that can take another guide.
func Guidable(spec sweep.Spec, plan GuidedPlan) *sweep.Filter {
	spec.Guided = func(view *raster.View) sweep.Spec { return withGuide(spec, plan, view) }
	return PreservingEdges(spec, plan)
}

func withGuide(spec sweep.Spec, plan GuidedPlan, view *raster.View) sweep.Spec {
	spec.Name, spec.Skips = "with a guide ("+spec.Name+")", true
	spec.Plan = func(in sweep.Signal) sweep.Signal {
		if shape := in.Size[geom.MaxAxes-in.Dims:]; !slices.Equal(view.Shape(), shape) {
			return in.Fail(fmt.Errorf("the guide has the shape %v but src has %v", view.Shape(), slices.Clone(shape)))
		}
		guide := in.Beside(view)
		guide.Holes = false
		if guide.Axis(geom.X).Filled() {
			guide.Border = grid.Clamp
		}
		guide = guide.As(raster.Straight)
		return inStraightColour(in, plan, &guide)
	}
	return spec
}

func inStraightColour(in sweep.Signal, plan GuidedPlan, guide *sweep.Signal) sweep.Signal {
	return plan(in.Part().As(raster.Straight), guide).As(in.Model)
}
