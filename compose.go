package imfilter

import (
	"errors"
	"fmt"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/compose"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/sweep"
)

// Chain applies the filters one after another, each with the call's border rule. Nothing is
// rounded or clipped between them, and what lies between them is never held whole, unless
// their reach spans much of the source.
//
// The one exception is a chain of averages from 8 bits to 8 bits. It may keep 8 bits of fraction
// between them, where its result then stays within 1 level of the exact one.
//
// A filter from outside this module is given, and writes, a whole grid of float32 in the
// source's numbers. The same holds in [Combine], [InLinearLight] and [Masked].
func Chain(filters ...grid.Filter) (grid.Filter, error) {
	if len(filters) == 0 {
		return nil, errors.New("imfilter: the chain is empty, want at least one filter")
	}
	parts, err := partsOf(filters)
	if err != nil {
		return nil, err
	}
	return compose.Chain(parts...), nil
}

// Combine applies each of the filters to the source, and has mix make the output from their
// results. With no filters it maps pixels. It streams as [Chain] does, and works in float32.
//
// mix gets a stretch of whole pixels, of so many channels each: the source's samples in out, and
// those of filters[i] in results[i], unrounded and in the source's numbers. It leaves its own
// in out. It may change results too, but must keep none of the slices. It is called from several
// goroutines, in any order, and perhaps more than once for a pixel. Its panic reaches the caller.
//
// A colour image has four channels: straight colour, and alpha. The source's alpha is put back
// afterwards, so mix may treat all samples alike.
//
// Under [SkipMissing] and [KeepMissing] the filters skip, and mix sees a missing sample as NaN.
// Whatever it does, a hole that no filter fills stays one, as does a hole that a filter makes.
func Combine(mix func(out []float32, results [][]float32, channels int), filters ...grid.Filter) (grid.Filter, error) {
	if mix == nil {
		return nil, errors.New("imfilter: mix is nil")
	}
	parts, err := partsOf(filters)
	if err != nil {
		return nil, err
	}
	return compose.Combine(mix, parts...), nil
}

// InLinearLight decodes sRGB, applies f, and encodes the result, so that a blur does not darken
// the edges between colours. Alpha stays linear. White is the largest value of an integer type
// and 1 for floats, and the curve goes on beyond 0 and white. Options.Fill is in sRGB.
func InLinearLight(f grid.Filter) (grid.Filter, error) {
	part, err := partOf(f)
	if err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	return compose.InLinearLight(part), nil
}

// Masked is src + mask·(f(src) − src), on premultiplied colour and alpha. The mask's white, or 1.0
// in floats, is 1. Under a mask of zero a sample stays bit for bit, and the time follows the area
// that is not zero. f still reads all of the source around that area. In a premultiplied image,
// colour under the mask stops at alpha, even inside a [Chain].
//
// The mask has the shape of the source and lies on it corner to corner, whatever its origin. It
// has one channel, or as many as a source that is no image. A colour image counts by its
// brightness times its alpha. The mask is read at each call, and is not copied.
func Masked(f grid.Filter, mask grid.Grid) (grid.Filter, error) {
	part, err := partOf(f)
	if err != nil {
		return nil, fmt.Errorf("imfilter: %w", err)
	}
	view := raster.View(mask)
	if err := view.Err(); err != nil {
		return nil, fmt.Errorf("imfilter: the mask is %w", err)
	}
	return compose.Masked(part, view), nil
}

// partOf describes a filter for one that is made of it.
func partOf(f grid.Filter) (sweep.Spec, error) {
	spec, err := sweep.SpecOf(f)
	return compose.Contained(spec), err
}

func partsOf(filters []grid.Filter) ([]sweep.Spec, error) {
	parts := make([]sweep.Spec, len(filters))
	for i, f := range filters {
		var err error
		parts[i], err = partOf(f)
		if err != nil {
			return nil, fmt.Errorf("imfilter: filters[%d]: %w", i, err)
		}
	}
	return parts, nil
}
