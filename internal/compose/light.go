package compose

import (
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// InLinearLight decodes sRGB, applies part, and encodes the result.
func InLinearLight(part sweep.Spec) *sweep.Filter {
	spec := part
	spec.Name, spec.Linear = "in linear light ("+part.Name+")", false
	inLight := func(in sweep.Signal) sweep.Signal {
		if in.Model == raster.Coverage {
			return in.Through(&part)
		}
		decode := simd.DecodeSRGB
		if in.Bytes && in.Fill.Colour >= 0 && in.Fill.Colour <= in.White {
			decode = simd.DecodeSRGBBytes
		}
		in = in.Part().As(raster.Premultiplied)
		light := recoded(in, decode)
		filtered := light.Through(&part)
		if filtered.Keeps() && !in.Model.HasAlpha() {
			return encodedWhereChanged(filtered, light, in)
		}
		return recoded(filtered.As(raster.Premultiplied), simd.EncodeSRGB)
	}
	spec.Plan = inLight
	if part.Mask != nil { // what it leaves out is spared the way there and back
		spec.Plan = func(in sweep.Signal) sweep.Signal { return underMask(in, part.Mask, inLight, false) }
	}
	return sweep.New(spec)
}

func recoded(in sweep.Signal, curve func(row []float32, n int, white float32, pixels bool)) sweep.Signal {
	meaning := in.Meaning
	return in.Recode(func(row []float32, pixels int) {
		curve(row, pixels*meaning.Channels, meaning.White, meaning.Model.HasAlpha())
	})
}

// encodedWhereChanged gives a sample that the filter has passed over its very bits back.
func encodedWhereChanged(filtered, light, in sweep.Signal) sweep.Signal {
	channels, white := in.Channels, in.White
	return filtered.Map(func(row []float32, others [][]float32, pixels int) {
		n, changed := pixels*channels, others[0]
		simd.Differs(changed, row, n)
		simd.EncodeSRGB(row, n, white, false)
		simd.TakeWhereZero(row, others[1], changed, n)
	}, light, in).Keeping()
}
