// Package recipe describes a filter as plain data, which travels as JSON to the machine that makes it.
package recipe

import (
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/volterra"
)

// Kind names a constructor of package imfilter, or for Quadratic that of package volterra.
type Kind string

// The kinds. Their text is part of stored digests.
const (
	Gaussian   Kind = "gaussian"
	Sharpen    Kind = "sharpen"
	Gradient   Kind = "gradient"
	Bilateral  Kind = "bilateral"
	Guided     Kind = "guided"
	Denoise    Kind = "denoise"
	Convolve   Kind = "convolve"
	Percentile Kind = "percentile"
	Dilate     Kind = "dilate"
	Erode      Kind = "erode"
	Opening    Kind = "opening"
	Closing    Kind = "closing"
	TopHat     Kind = "tophat"
	BlackHat   Kind = "blackhat"
	Quadratic  Kind = "quadratic"
)

// Recipe goes into a job's digest as JSON. A new field must be left out where it is zero, or an
// unfinished job of an earlier release would count as another.
type Recipe struct {
	Kind          Kind
	Values        []float64 // σ, a kernel's weights, or a quadratic filter's linear ones
	Shape, Anchor []int
	Percent       float64
	Precise       bool `json:",omitzero"`

	// Engine is one of [Engines] for a Gaussian. Empty means the fastest.
	Engine string `json:",omitzero"`
	// Amount is the strength of Sharpen.
	Amount float64 `json:",omitzero"`
	// Threshold makes Sharpen and Percentile leave smaller differences alone.
	Threshold *float64 `json:",omitzero"`
	// Tolerance is the range of Bilateral and Guided, and the noise of Denoise.
	Tolerance float64 `json:",omitzero"`
	// Widths are the box of Guided, and the search window of Denoise.
	Widths []int `json:",omitzero"`
	Patch  int   `json:",omitzero"`
	// Products are a quadratic filter's weights for pairs of samples, as [volterra.New] takes them.
	Products    []float64 `json:",omitzero"`
	LinearLight bool      `json:",omitzero"`
	// FillHoles is left to whoever knows the missing value: Build ignores it.
	FillHoles bool `json:",omitzero"`

	// Line, if set, is the extent that the filter has instead on data with one spatial axis.
	Line *Extent `json:",omitempty"`
}

// Extent is those fields of a Recipe that depend on the number of axes.
type Extent struct {
	Values                []float64
	Shape, Anchor, Widths []int
}

// Filter hides a Recipe, so that a public type can be defined as it.
type Filter struct{ r Recipe }

// Wrap hides r.
func Wrap(r Recipe) Filter { return Filter{r} }

// Of undoes Wrap.
func Of(f Filter) Recipe { return f.r }

// WithKernel is the recipe of a kind that takes a kernel. Build reports a nil one.
func WithKernel(kind Kind, k *kernel.Kernel) Recipe {
	if k == nil {
		return Recipe{Kind: kind}
	}
	return Recipe{Kind: kind, Values: k.Weights(), Shape: k.Shape(), Anchor: k.Anchor()}
}

// FromQuadratic describes f.
func FromQuadratic(f *volterra.Filter) Recipe {
	linear, products := f.Weights()
	return Recipe{Kind: Quadratic, Values: linear, Products: products, Shape: f.Shape()}
}

// Name is for messages, and for the record of a job.
func (r Recipe) Name() string {
	if r.Precise {
		return "precise " + string(r.Kind)
	}
	return string(r.Kind)
}

// KeepsEdges says whether the kind has a Tolerance.
func (k Kind) KeepsEdges() bool { return k == Bilateral || k == Guided || k == Denoise }

// IsHat says whether the kind is one of the two that trade places if the samples are inverted.
func (k Kind) IsHat() bool { return k == TopHat || k == BlackHat }
