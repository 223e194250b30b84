package recipe

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/fir"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/iir"
	"github.com/imfilter/imfilter/multirate"
	"github.com/imfilter/imfilter/runsum"
)

var recursions = map[string]iir.Method{
	"iir": iir.Deriche4, "deriche2": iir.Deriche2, "deriche3": iir.Deriche3, "deriche4": iir.Deriche4,
	"young3": iir.YoungVanVliet3, "young4": iir.YoungVanVliet4, "young5": iir.YoungVanVliet5,
}

var sliceCounts = map[string]int{"runsum": 4, "runsum3": 3, "runsum4": 4, "runsum5": 5}

// FiniteEngines lists those of [Engines] that are no recursions.
func FiniteEngines() []string {
	return append([]string{"auto", "fir", "multirate"}, slices.Sorted(maps.Keys(sliceCounts))...)
}

// Engines lists the ways to compute a Gaussian.
func Engines() []string {
	names := slices.AppendSeq(FiniteEngines(), maps.Keys(recursions))
	slices.Sort(names)
	return names
}

func (r Recipe) gaussian() (grid.Filter, error) {
	if method, found := recursions[r.Engine]; found {
		return iir.Gaussian(method, r.Values...)
	}
	if count, found := sliceCounts[r.Engine]; found {
		return runsum.Gaussian(count, r.Values...)
	}
	switch r.Engine {
	case "", "auto":
		return imfilter.Gaussian(r.Values...)
	case "fir":
		return fir.Gaussian(r.Values...)
	case "multirate":
		return multirate.Gaussian(r.Values...)
	}
	return nil, fmt.Errorf("there is no engine %q: choose %s", r.Engine, strings.Join(Engines(), ", "))
}

// CheckFinite refuses a recursion, whose tiles would only be near the result for the whole.
func (r Recipe) CheckFinite() error {
	const recursiveAbove = 16 // as imfilter.GradientMagnitude promises
	if _, found := recursions[r.Engine]; found {
		return fmt.Errorf("the engine %s is a recursion, whose reach has no end: choose %s", r.Engine, strings.Join(FiniteEngines(), ", "))
	}
	if r.Kind == Gradient && slices.ContainsFunc(r.Values, func(sigma float64) bool { return sigma > recursiveAbove }) {
		return fmt.Errorf("a gradient with a sigma above %d is a recursion, whose reach has no end", recursiveAbove)
	}
	return nil
}
