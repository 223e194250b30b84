package compose

import (
	"fmt"
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Masked is src + mask·(part(src) − src).
func Masked(part sweep.Spec, mask raster.View) *sweep.Filter {
	if kept := part.Kept; kept != nil {
		return KeepMissing(Masked(kept.Part, mask).Spec(), kept.Values)
	}
	spec := part
	spec.Name, spec.Linear, spec.Ordered, spec.Mask = "masked ("+part.Name+")", false, false, &mask
	spec.Guided = nil
	spec.Precise = preciseAround(part, func(precise sweep.Spec) *sweep.Filter { return Masked(precise, mask) })
	filter := func(in sweep.Signal) sweep.Signal { return in.Through(&part) }
	spec.Plan = func(in sweep.Signal) sweep.Signal { return underMask(in, &mask, filter, true) }
	return inOwnPrecision(spec)
}

// underMask is in where the mask is zero. Elsewhere it is the filtered signal, or with blends
// the mask's share of it.
func underMask(in sweep.Signal, mask *raster.View, filter sweep.Plan, blends bool) sweep.Signal {
	in = in.Part()
	if err := checkMask(mask, in.Source); err != nil {
		return in.Fail(err)
	}
	filtered := filter(in).As(raster.Premultiplied)
	// The stage has the format that holds the samples which it passes on.
	format := sweep.Widest(filtered.Form, in.Form, in.Precision)
	patch := sweep.ByFormat(format, blended[float32], blended[float64])(filtered, in, mask, blends)
	layout := in.LayoutFor(geom.Point{})
	return in.Patch(patch, func(box geom.Box) geom.Box {
		return geom.BoxOf(mask.Support(box.Min(), box.Size(), layout))
	}).Keeping()
}

func blended[T simd.Float](filtered, in sweep.Signal, mask *raster.View, blends bool) sweep.Signal {
	meaning, shades, holes := in.Meaning, mask.Meaning(), in.Holes
	return sweep.Map(filtered, func(row []T, others [][]T, pixels int) {
		n := pixels * meaning.Channels
		shares, own, stored := others[0], others[1], others[len(others)-1]
		spreadMask(shares, pixels, shades, meaning.Channels)
		if holes { // a hole has nothing to add to what fills it
			simd.TakeWhereNaN(own, row, n)
		}
		if blends {
			simd.Blend(row, own, shares, n, T(shades.White))
		}
		switch meaning.Model {
		case raster.Straight:
			simd.Straighten(row, n, T(meaning.White))
		case raster.Premultiplied:
			simd.LimitColour(row, n)
		case raster.Numbers, raster.Gray, raster.Coverage:
		}
		simd.TakeWhereZero(row, stored, shares, n)
	}, maskInputs(in, mask)...)
}

// maskInputs are the mask, the signal with premultiplied colour, and last the signal as it is,
// where that may differ.
func maskInputs(in sweep.Signal, mask *raster.View) []sweep.Signal {
	inputs := []sweep.Signal{in.Beside(mask).As(raster.Premultiplied), in.As(raster.Premultiplied)}
	if in.Model == raster.Straight || in.Holes {
		inputs = append(inputs, in)
	}
	return inputs
}

func checkMask(mask *raster.View, src sweep.Source) error {
	shape := src.Size[geom.MaxAxes-src.Dims:]
	switch shades := mask.Meaning(); {
	case !slices.Equal(mask.Shape(), shape):
		return fmt.Errorf("the mask has the shape %v but src has %v", mask.Shape(), slices.Clone(shape))
	case shades.Model == raster.Numbers && shades.Channels != 1 && (shades.Channels != src.Channels || src.Model.HasAlpha()):
		return fmt.Errorf("the mask has %d channels, want 1, or as many as a src that is no image (it has %d)", shades.Channels, src.Channels)
	}
	return nil
}

// spreadMask turns a row of the mask into a share for each of so many channels.
func spreadMask[T simd.Float](row []T, pixels int, mask raster.Meaning, channels int) {
	switch {
	case mask.Model.HasAlpha():
		raster.Brightness(row[:4*pixels])
	case mask.Channels == channels:
		return
	}
	if channels == 4 {
		simd.SpreadToPixels(row, 4*pixels)
		return
	}
	for i, share := range slices.Backward(row[:pixels]) {
		for c := range channels {
			row[i*channels+c] = share
		}
	}
}
