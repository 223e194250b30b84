package sweep

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// A pass that has skipped work has stale scratch in its rows, perhaps of another image.
func TestNothingIsWrittenOnceAPassHasSeenACancel(t *testing.T) {
	const width = 256
	stale := func(rows [][]float32) [][]float32 {
		for _, row := range rows {
			Repeat(row[:width], []float32{7})
		}
		return rows
	}
	ways := map[string]func(*Tile, *Writer[float32]){
		"Store": func(t *Tile, w *Writer[float32]) { w.Store(stale(Rows[float32](t, 1, width)), 0, t.Xs) },
		"Commit": func(t *Tile, w *Writer[float32]) {
			w.Reserve(Access{Xs: t.Xs, Height: 1})
			w.Commit(stale(w.Rows(0, 1)), 0)
		},
		"StoreBand": func(t *Tile, w *Writer[float32]) {
			copying, rows := simd.NewStencil([]simd.Tap{{Weight: 1}}, 1), stale(Rows[float32](t, simd.Band, width))
			band := Band{Step: 1, Xs: t.Xs, Scratch: Rows[float32](t, simd.Band, width)}
			w.StoreBand(&band, func(sink *simd.Sink) { copying.Apply(sink, rows, width, 1) })
		},
	}
	for name, write := range ways {
		for _, cancels := range []bool{false, true} {
			ctx, cancel := context.WithCancel(t.Context())
			run := func(t *Tile) {
				if cancels {
					cancel()
				}
				t.Stopped()
				w := Write[float32](t)
				write(t, &w)
			}
			plan := func(in Signal) Signal {
				return in.Then(geom.Natural, Pass{Tiling: Tiling{Width: width, Height: simd.Band}, Run: run})
			}
			samples := make([]float32, simd.Band*width)
			dst, err := grid.Of(samples, simd.Band, width)
			conformance.Must(t, err)
			src, err := grid.Of(slices.Clone(samples), simd.Band, width)
			conformance.Must(t, err)
			err = New(Spec{Plan: plan}).Apply(ctx, dst, src, &grid.Options{Workers: 1})
			cancel()
			if written := slices.Contains(samples, 7); written == cancels || errors.Is(err, context.Canceled) != cancels {
				t.Errorf("%s, cancelled %v: written is %v, and the error %v", name, cancels, written, err)
			}
		}
	}
}

func TestAPixelStageLeavesOldSamplesAloneWhereALongSumHasStopped(t *testing.T) {
	const width, taps = simd.Block, 1 << 14
	var weights []simd.Tap
	for column := range taps {
		weights = append(weights, simd.Tap{Link: simd.Link{Column: int32(column)}, Weight: 1})
	}
	long := simd.NewStencil(weights, 1)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	run := func(t *Tile) {
		cancel() // the tile does not know yet, so the sink is aimed at the destination
		out, band := Write[float32](t), Band{Step: 1, Xs: t.Xs, Scratch: Rows[float32](t, simd.Band, width)}
		out.StoreBand(&band, func(sink *simd.Sink) { long.Apply(sink, Rows[float32](t, simd.Band, width+taps), width, 1) })
	}
	plan := func(in Signal) Signal {
		sums := in.Then(geom.Natural, Pass{Tiling: Tiling{Width: width, Height: simd.Band}, Run: run})
		return Map(sums, func(row []float32, _ [][]float32, pixels int) { Repeat(row[:pixels], []float32{7}) })
	}
	samples := make([]float32, simd.Band*width)
	dst, err := grid.Of(samples, simd.Band, width)
	conformance.Must(t, err)
	src, err := grid.Of(slices.Clone(samples), simd.Band, width)
	conformance.Must(t, err)
	if err := New(Spec{Plan: plan}).Apply(ctx, dst, src, nil); !errors.Is(err, context.Canceled) || slices.Contains(samples, 7) {
		t.Errorf("the error is %v, and the first sample %v", err, samples[0])
	}
}
