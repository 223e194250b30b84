package grid

import (
	"context"
	"fmt"
)

// Border is a rule for the samples beyond the source's bounds.
type Border int

// The border rules, shown for a row that begins a b c.
const (
	Clamp    Border = iota // a a | a b c; SciPy's "nearest"
	Reflect                // b a | a b c; SciPy's "reflect"
	Mirror                 // c b | a b c; SciPy's "mirror", and OpenCV's default
	Wrap                   // the far end of the row comes before a
	Constant               // Options.Fill
	// Ignore says that what lies outside does not count. An average divides by the weight
	// that fell inside, and a rank filter or morphology looks only at the samples there.
	// Any other filter refuses it.
	Ignore
)

// String is the rule's name in lower case.
func (b Border) String() string {
	if b < Clamp || b > Ignore {
		return fmt.Sprintf("Border(%d)", int(b))
	}
	return [...]string{"clamp", "reflect", "mirror", "wrap", "constant", "ignore"}[b]
}

// Options are the settings of one call. A nil *Options means the zero value.
type Options struct {
	Border Border
	// Fill is every channel's value outside the source under Constant, in the source's
	// numbers. It is a colour like any pixel's: for an RGBA image 0 is transparent and 255
	// is opaque white.
	Fill float64
	// Workers is the most goroutines to use; 0 means GOMAXPROCS. With 1, none is started.
	// The result does not depend on it.
	Workers int
	// Progress, if set, is told how much is done, in arbitrary units, and last that done
	// equals total. Calls may come from any goroutine, but never overlap.
	Progress func(done, total int)
}

// Filter is an operation on grids. Filters are immutable and safe for concurrent use.
// Those of this module also have the methods String() string and Cost(dims int) Cost.
type Filter interface {
	// Apply writes the filtered src to dst.
	//
	// The border rule applies at src's bounds. dst may be any part of those, in the same
	// coordinates, and may share memory with src. Sums are float32 unless a filter says
	// otherwise; integer output is rounded to nearest and saturates. After an error about an
	// argument dst is untouched. After ctx's error it may be partly written.
	Apply(ctx context.Context, dst, src Grid, opts *Options) error

	// Reach is, for each axis of a grid with dims axes, the halo that a tile needs around
	// it to agree with the result for the whole grid.
	Reach(dims int) []int
}

// Cost is the arithmetic that a filter performs for each sample, away from the borders.
// A fused multiply-add counts as one of each, and a comparison as an addition.
type Cost struct {
	Additions, Multiplications float64
}

// String gives both counts.
func (c Cost) String() string {
	return fmt.Sprintf("%.6g additions and %.6g multiplications per sample", c.Additions, c.Multiplications)
}
