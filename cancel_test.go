package imfilter_test

import (
	"context"
	"errors"
	"image"
	"image/draw"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/kernel"
	"github.com/imfilter/imfilter/reshuffle"
)

// A cancel may come at any moment. Afterwards each byte of dst is as it was, or a result.
func TestACancelLeavesOldSamplesOrResults(t *testing.T) {
	bounds := image.Rect(0, 0, 401, 150)
	kinds := []func() (draw.Image, []byte){
		func() (draw.Image, []byte) { m := image.NewGray(bounds); return m, m.Pix },
		func() (draw.Image, []byte) { m := image.NewGray16(bounds); return m, m.Pix },
		func() (draw.Image, []byte) { m := image.NewRGBA(bounds); return m, m.Pix },
	}
	square := func(side int) *kernel.Kernel { return made(kernel.Box(side, side)) }
	filters := []grid.Filter{
		made(imfilter.Gaussian(1)), made(imfilter.Gaussian(30)), made(imfilter.Box(5)), made(imfilter.Box(41)),
		made(imfilter.Median(square(3))), made(imfilter.Median(square(7))), made(imfilter.Dilate(square(31))),
		made(imfilter.Dilate(made(kernel.Disk(6)))), made(imfilter.Opening(square(5))), made(reshuffle.Dilate(square(5), reshuffle.Weighted)),
	}
	rounds := 12
	if testing.Short() {
		rounds = 2
	}
	random, cutShort := rand.New(rand.NewPCG(1, 2)), 0
	for _, f := range filters {
		for _, newImage := range kinds {
			src, samples := newImage()
			for i := range samples {
				samples[i] = byte(random.Uint32())
			}
			whole, results := newImage()
			conformance.Must(t, f.Apply(t.Context(), grid.FromImage(whole), grid.FromImage(src), nil))
			for range rounds {
				dst, got := newImage()
				old := func(i int) byte { return byte(1 + i%4) } // valid colour, with unequal bytes in a sample
				for i := range got {
					got[i] = old(i)
				}
				if applyAndCancel(t, f, dst, src, random.IntN(1<<random.IntN(17))) {
					cutShort++
				}
				for i, sample := range got {
					if sample != old(i) && sample != results[i] {
						t.Fatalf("%v on %T: byte %d is %d, want %d or %d", f, src, i, sample, old(i), results[i])
					}
				}
			}
		}
	}
	if cutShort == 0 {
		t.Skip("no cancel came in time, as on one core")
	}
}

// applyAndCancel cancels from another goroutine, so many turns of a loop after the first report of progress.
func applyAndCancel(t *testing.T, f grid.Filter, dst draw.Image, src image.Image, turns int) (cutShort bool) {
	ctx, cancel := context.WithCancel(t.Context())
	working, stopWaiting := context.WithCancel(ctx)
	defer stopWaiting()
	defer cancel()
	go func() {
		for working.Err() == nil { // a goroutine that slept would wake too late
			runtime.Gosched()
		}
		for range turns {
			if ctx.Err() != nil {
				return
			}
		}
		cancel()
	}()
	opts := &grid.Options{Workers: 1, Progress: func(int, int) { stopWaiting() }}
	err := f.Apply(ctx, grid.FromImage(dst), grid.FromImage(src), opts)
	if err != nil && !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	return err != nil
}
