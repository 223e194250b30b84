package imfilter

import (
	"cmp"
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/flat"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/kernel"
)

// Dilate is the maximum of x(p − q) over k's support: the offsets q from the anchor at which
// k is not zero. It equals SciPy's grey_dilation with k as the footprint. OpenCV's dilate does
// not flip its kernel, and so needs k.Flip() here.
//
// It filters premultiplied colour and alpha, each channel by itself, and is exact where there
// is no transparency. The time hardly grows with the size of a rectangle or of a line along an
// axis or a diagonal, and grows with the radius of a disk. For heights, see package reshuffle.
//
// A NaN sorts below every number, so it is passed over, as is what lies outside under the
// border Ignore. Where that leaves nothing, the result is the lowest value of the source's
// type, or −Inf.
func Dilate(k *kernel.Kernel) (grid.Filter, error) { return extreme("dilation", k, flat.Dilation) }

// Erode is the minimum of x(p + q) over k's support, as SciPy's grey_erosion. It is like
// [Dilate], but a NaN sorts above every number, and where nothing is left the result is the
// highest value of the source's type, or +Inf.
func Erode(k *kernel.Kernel) (grid.Filter, error) { return extreme("erosion", k, flat.Erosion) }

// Opening is [Erode] and then [Dilate], each with the border rule, as SciPy's grey_opening.
// It removes bright details in which k's support does not fit. Under the border Ignore it
// never brightens a sample; under the others it may, near the border.
func Opening(k *kernel.Kernel) (grid.Filter, error) {
	return inTurn("opening", k, flat.Erosion, flat.Dilation)
}

// Closing is [Dilate] and then [Erode], as SciPy's grey_closing. It fills dark details, and
// under the border Ignore never darkens a sample.
func Closing(k *kernel.Kernel) (grid.Filter, error) {
	return inTurn("closing", k, flat.Dilation, flat.Erosion)
}

// TopHat is the source less its [Opening], as SciPy's white_tophat: the bright details in which
// k's support does not fit, without their background. Only under the border Ignore is it never
// negative near the border.
//
// It is exact in every type where there is no transparency, and saturates in integers. It
// subtracts straight colour, and keeps an image's alpha. Under [SkipMissing] a hole becomes 0.
func TopHat(k *kernel.Kernel) (grid.Filter, error) { return hat(k, Opening, compose.TopHat) }

// BlackHat is the [Closing] less the source, as SciPy's black_tophat: the dark details, as bright
// ones on black. It is otherwise like [TopHat].
func BlackHat(k *kernel.Kernel) (grid.Filter, error) { return hat(k, Closing, compose.BlackHat) }

func hat(k *kernel.Kernel, background func(*kernel.Kernel) (grid.Filter, error), subtract func(sweep.Spec) *sweep.Filter) (grid.Filter, error) {
	f, err := background(k)
	if err != nil {
		return nil, err
	}
	part, err := partOf(f)
	if err != nil {
		return nil, err
	}
	return subtract(part), nil
}

type extremeOf func(*kernel.Kernel) (*flat.Extreme, error)

func extreme(name string, k *kernel.Kernel, construct extremeOf) (grid.Filter, error) {
	e, err := construct(k)
	if err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	return compose.Ordered(e.Spec(name)), nil
}

func inTurn(name string, k *kernel.Kernel, first, second extremeOf) (grid.Filter, error) {
	a, errOfFirst := first(k)
	b, errOfSecond := second(k)
	if err := cmp.Or(errOfFirst, errOfSecond); err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	spec := compose.Chain(compose.Ordered(a.Spec(name)).Spec(), compose.Ordered(b.Spec(name)).Spec()).Spec()
	spec.Name = name + " " + a.Label()
	return sweep.New(spec.AlsoPrecise()), nil
}
