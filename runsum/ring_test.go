package runsum

import (
	"sync/atomic"
	"testing"

	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/sweep"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// watchingRings is a box down the columns that counts its tiles that have no ring.
func watchingRings(height int, dropped *atomic.Int32) *Filter {
	box := newLine([]slice{{geom.Span{Lo: -(height / 2), Hi: height - height/2}, 1 / float64(height)}})
	lines := sweep.Separable[*axisSlices]{Linear: true}
	lines.On = func(axis, _ int) *axisSlices { return map[int]*axisSlices{geom.Y: box}[axis] }
	lines.Plane = func(down, across *axisSlices, src sweep.Source) sweep.Pass {
		pass := newPass(down, across, src)
		run := pass.Run
		pass.Run = func(t *sweep.Tile) {
			if newColumns(down, t, t.Xs, src.Step[geom.Y]).ringSize == 0 {
				dropped.Add(1)
			}
			run(t)
		}
		return pass
	}
	return (*Filter)(compose.Linear(lines.Spec(sweep.Spec{Average: true})))
}

func TestATallWindowOnWideRows(t *testing.T) {
	conformance.Slow(t)
	const height, rows, pixels, channels, step = 1501, 800, 24, 64, 300
	a := reference.New(channels, rows, pixels)
	for i := range a.Data {
		a.Data[i] = float64(i*7919%1000) / 1024
	}
	want := a.Box(height, 1)
	var dropped atomic.Int32
	f := watchingRings(height, &dropped)
	got, err := a.Through(f)
	conformance.Must(t, err)
	conformance.Near(t, "every row", got.Data, want.Data, 1e-5)
	if dropped.Swap(0) == 0 {
		t.Error("Apply kept its ring")
	}

	const n = pixels * channels
	small, out := reference.New(channels, 2, pixels), make([]float32, 2*n)
	conformance.Must(t, f.Downsample(t.Context(), reference.View(small, out), reference.View(a, reference.Samples[float32](a)), nil, step, 1))
	conformance.Near(t, "the second output", reference.With(small, out).Data[n:], want.Data[step*n:][:n], 1e-5)
	if dropped.Load() == 0 {
		t.Error("Downsample kept its ring")
	}
}
