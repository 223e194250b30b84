package rank

import (
	"fmt"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/kernel"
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

func TestManyThumbnailsRepayANetwork(t *testing.T) {
	if simd.Current() == simd.Go {
		t.Skip("networks are slow without vectors")
	}
	e, src := preferring(fastest, must(kernel.Disk(5)), 40), sweep.Source{Format: simd.Uint8, Form: simd.Uint8, Size: geom.Ones}
	src.Channels, src.Size[axisY], src.Size[axisX] = 1, 64, 64
	calls := 1
	for calls < 100 && e.choose(geom.Natural, src).whole == nil {
		calls++
	}
	if calls == 1 || calls == 100 {
		t.Errorf("the first network was that of call %d", calls)
	}
}
