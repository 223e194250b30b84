package volterra_test

import (
	"context"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/volterra"
)

func floatsOf(a reference.Array) grid.Grid { return reference.View(a, reference.Samples[float32](a)) }

func TestTrainingRecoversKnownWeights(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n, c := range map[int]struct{ window, data []int }{
		9: {[]int{3, 3}, []int{20, 300}}, 4: {[]int{4}, []int{3, 90}}, 12: {[]int{2, 3, 2}, []int{6, 9, 20}},
	} {
		linear, quadratic := drawWeights(r, n, 1)
		trainer, err := volterra.NewTrainer(c.window...)
		conformance.Must(t, err)
		for channels := 1; channels <= 2; channels++ {
			a := reference.New(channels, c.data...)
			bytes := make([]uint8, len(a.Data))
			for i := range bytes {
				bytes[i] = uint8(r.Uint32())
				a.Data[i] = float64(bytes[i]) / 255
			}
			conformance.Must(t, trainer.Add(t.Context(), reference.View(a, bytes), floatsOf(a.Quadratic(linear, quadratic, c.window))))
		}
		f, err := trainer.Fit(0)
		conformance.Must(t, err)
		gotLinear, gotQuadratic := f.Weights()
		conformance.Near(t, "weights", append(gotLinear, gotQuadratic...), append(linear, quadratic...), 1e-6)

		f, err = trainer.FitLinear(0)
		conformance.Must(t, err)
		_, gotQuadratic = f.Weights()
		conformance.Near(t, "a linear fit", gotQuadratic, make([]float64, len(quadratic)), 0)
	}
}

func TestTrainingOnFlatImages(t *testing.T) {
	flat := func(grey uint8) *image.NRGBA {
		return &image.NRGBA{Pix: slices.Repeat([]byte{grey, grey, grey, 255}, 64), Stride: 32, Rect: image.Rect(3, 3, 11, 11)}
	}
	for _, c := range [][2]uint8{{0, 0}, {100, 100}, {100, 120}} {
		trainer, err := volterra.NewTrainer(3, 3)
		conformance.Must(t, err)
		img := flat(c[0])
		conformance.Must(t, trainer.Add(t.Context(), grid.FromImage(img), grid.FromImage(flat(c[1]))))
		f, err := trainer.Fit(0)
		conformance.Must(t, err)
		conformance.Must(t, f.Apply(t.Context(), grid.FromImage(img), grid.FromImage(img), nil))
		if linear, quadratic := f.Weights(); !slices.Equal(img.Pix, flat(c[1]).Pix) || floats.Norm(append(linear, quadratic...), 1) > 2 {
			t.Errorf("%d should give %d, but gives %d with %v %v", c[0], c[1], img.Pix[0], linear, quadratic)
		}
	}
}

func TestARefusedPairTeachesNothing(t *testing.T) {
	trainer, err := volterra.NewTrainer(3, 3)
	conformance.Must(t, err)
	good, spoilt, ctx := floatsOf(reference.New(1, 5, 6)), reference.New(1, 5, 6), t.Context()
	spoilt.Data[20] = math.Inf(1)
	conformance.Refused(t, trainer.Add(ctx, good, floatsOf(reference.New(1, 6, 5))), "[5 6]", "[6 5]")
	conformance.Refused(t, trainer.Add(ctx, good, floatsOf(reference.New(3, 5, 6))), "1 channel", "3")
	conformance.Refused(t, trainer.Add(ctx, good, grid.Grid{}), "clean", "zero Grid")
	conformance.Refused(t, trainer.Add(ctx, floatsOf(reference.New(1, 2, 9)), floatsOf(reference.New(1, 2, 9))), "does not fit")
	conformance.Refused(t, trainer.Add(ctx, floatsOf(spoilt), good), "not finite")
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	conformance.Refused(t, trainer.Add(cancelled, good, good), "canceled")
	conformance.Refused(t, conformance.Err(trainer.Fit(0)), "no examples")
	conformance.Refused(t, conformance.Err(trainer.Fit(-1)), "ridge is -1")
	conformance.Refused(t, conformance.Err(volterra.NewTrainer(9, 9)), "81", "64")
}
