package sweep

import (
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func TestAPixelStageRunsInTheDestinationAndSparesWhatLiesBeside(t *testing.T) {
	const height = 2 * simd.Band
	copying := simd.NewStencil([]simd.Tap{{Weight: 1}}, 1)
	for _, width := range []int{simd.Block, simd.Block + 5} {
		for _, step := range []int{1, 2} {
			run := func(t *Tile) {
				in, out, rows := Read[float32](t, 0), Write[float32](t), Rows[float32](t, simd.Band, width)
				for _, y := range []int{0, simd.Band / step / step} {
					for i := range rows {
						in.Load(rows[i:i+1], y+i*step, t.Xs)
					}
					band := Band{Y: y, Step: step, Xs: t.Xs, Scratch: Rows[float32](t, simd.Band, width)}
					out.StoreBand(&band, func(sink *simd.Sink) { copying.Apply(sink, rows, width, 1) })
				}
			}
			samples, results := make([]float32, height*width), make([]float32, height*width)
			for i := range samples {
				samples[i] = float32(i)
			}
			inDestination := false
			addSource := func(row []float32, others [][]float32, pixels int) {
				inDestination = inDestination || &row[0] == &results[0]
				for i := range simd.RoundUp(pixels, simd.Block) {
					row[i] += others[0][i]
				}
			}
			plan := func(in Signal) Signal {
				return Map(in.Then(geom.Natural, Pass{Tiling: Tiling{Width: width, Height: height}, Run: run}), addSource, in)
			}
			src, err := grid.Of(samples, height, width)
			conformance.Must(t, err)
			dst, err := grid.Of(results, height, width)
			conformance.Must(t, err)
			conformance.Must(t, New(Spec{Plan: plan}).Apply(t.Context(), dst, src, nil))
			for i, got := range results {
				if got != float32(2*i) || !inDestination {
					t.Fatalf("width %d, step %d: sample %d is %v, want %d; in the destination: %v", width, step, i, got, 2*i, inDestination)
				}
			}
		}
	}
}
