package rank

import (
	"fmt"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// The row is long enough to be stacked, which under Ignore would hide its ends.
func TestTheEndsOfALongRow(t *testing.T) {
	a, k := noisy[uint8](1, 5000), box(9)
	for _, a.Border = range []grid.Border{grid.Reflect, grid.Ignore} {
		for m, name := range methodNames {
			f := preferring(method(m), k, 4).filter()
			conformance.Near(t, fmt.Sprint(name, ", ", a.Border), through[uint8](t, f, a), exact(k, 4)(a).Data, 0)
		}
	}
}
