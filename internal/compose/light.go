package compose

import (
	"slices"

	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// InLinearLight decodes sRGB, applies part, and encodes the result.
func InLinearLight(part sweep.Spec) *sweep.Filter {
	if kept := part.Kept; kept != nil {
		return KeepMissing(InLinearLight(kept.Part).Spec(), kept.Values)
	}
	spec := part
	spec.Name, spec.Linear, spec.Ordered, spec.Precise = "in linear light ("+part.Name+")", false, false, nil
	spec.Float64, spec.Guided = false, nil
	inLight := func(in sweep.Signal) sweep.Signal {
		if in.Model == raster.Coverage {
			return in.Through(&part)
		}
		decode := simd.DecodeSRGB
		if in.BytesToBytes() && in.Fill.Colour >= 0 && in.Fill.Colour <= float64(in.White) {
			decode = simd.DecodeSRGBBytes
		}
		in = in.Part().As(raster.Premultiplied)
		light := recoded(in, decode)
		light.Coding = codingOf(in, decode)
		filtered := light.Through(&part)
		filtered.Coding = in.Coding
		if filtered.Keeps() && !in.Model.HasAlpha() {
			return sweep.ByFormat(in.Form, encodedWhereChanged[float32], encodedWhereChanged[float64])(filtered, light, in)
		}
		return recoded(filtered.As(raster.Premultiplied), simd.EncodeSRGB)
	}
	spec.Plan = inLight
	if part.Mask != nil { // what it leaves out is spared the way there and back
		spec.Plan = func(in sweep.Signal) sweep.Signal { return underMask(in, part.Mask, inLight, false) }
	}
	return sweep.New(spec)
}

// curve changes n samples, or the colour of so many samples' pixels.
type curve = func(row []float32, n int, white float32, pixels bool)

// codingOf is the Coding of what a curve makes of a signal.
func codingOf(in sweep.Signal, change curve) func(float64) float64 {
	return func(value float64) float64 {
		if in.Coding != nil {
			value = in.Coding(value)
		}
		row := make([]float32, simd.Block)
		row[0] = float32(value)
		change(row, 1, in.White, false)
		return float64(row[0])
	}
}

func recoded(in sweep.Signal, change curve) sweep.Signal {
	meaning := in.Meaning
	return sweep.Recode(in, func(row []float32, pixels int) {
		change(row, pixels*meaning.Channels, meaning.White, meaning.Model.HasAlpha())
	})
}

// encodedWhereChanged gives a sample that the filter has passed over its very bits back.
func encodedWhereChanged[T simd.Float](filtered, light, in sweep.Signal) sweep.Signal {
	channels, white := in.Channels, in.White
	return sweep.Map(filtered, func(row []T, others [][]T, pixels int) {
		n, changed := pixels*channels, others[0]
		simd.Differs(changed, row, n)
		encode(row, n, white)
		simd.TakeWhereZero(row, others[1], changed, n)
	}, light, in).Keeping()
}

// encode is simd.EncodeSRGB for a row of either type, which it rounds to float32 in its own memory.
func encode[T simd.Float](row []T, n int, white float32) {
	rounded := raster.SamplesOf[float32](raster.BytesOf(row))
	if len(rounded) == len(row) {
		simd.EncodeSRGB(rounded, n, white, false)
		return
	}
	for i, value := range row[:n] {
		rounded[i] = float32(value)
	}
	simd.EncodeSRGB(rounded, n, white, false)
	for i, value := range slices.Backward(rounded[:n]) {
		row[i] = T(value)
	}
}
