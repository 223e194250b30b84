package imfilter

import (
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/engine/flat"
)

// Box is the mean over a window, like SciPy's uniform_filter and OpenCV's blur. One width is
// for every axis, and a list is for the last ones. A width is from 1 to 2²⁰ and is anchored at
// width/2. The time hardly grows with it.
//
// An output depends on its own window alone: a NaN or a huge sample leaves no trace beyond it,
// zeros give exactly zero, and samples that are not negative give no negative mean. Floats
// are within 4e-5 of the window's largest sample, and typically 1e-6.
//
// From 8 bits to 8 bits the sums are exact and the mean is correctly rounded, with ties to even,
// for any window of up to 65,535 samples, and for one of up to 2²³ that fits into an image more
// than 32 pixels wide. Transparency in an NRGBA image, a Fill that is no 8-bit value and the
// border Ignore leave only the accuracy of floats.
func Box(width ...int) (grid.Filter, error) {
	spec, err := flat.Box("box", width)
	if err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	return compose.Linear(spec), nil
}
