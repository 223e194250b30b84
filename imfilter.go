// Package imfilter filters images and N-dimensional arrays quickly and accurately, in pure
// Go with vector assembly.
//
// For one image, one call does it:
//
//	blurred, err := imfilter.Blur(img, 4)
//
// For anything else, make a filter once and use it as often as you like. [Gaussian],
// [Sharpen], [Correlate], [Convolve], [Box], [Median], [Dilate] and the others here pick the
// fastest engine for the job, and printing their result tells which. [Chain], [Combine],
// [InLinearLight], [Masked], [SkipMissing], [KeepMissing] and [Precise] make a filter of other
// filters. [Apply] and [Draw] run a filter on an image; the filter's own Apply method takes a
// context and any [grid.Grid], such as a volume of float32.
//
// [NonLocalMeans], [Bilateral] and [Guided] remove noise and keep edges. [WithGuide] gives the
// last two their edges from another image.
//
// The engines are packages of their own, for those who want a particular one: bilateral, fft, fir,
// iir, multirate, rank, reshuffle, runsum and volterra. Package kernel builds kernels. imageio reads
// and writes pictures, and arrayio arrays.
package imfilter

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/draw"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
)

// Blur returns src blurred by a Gaussian with the given standard deviation in pixels.
// It is [Apply] with [Gaussian] and the default options.
func Blur(src image.Image, sigma float64) (draw.Image, error) {
	f, err := Gaussian(sigma)
	if err != nil {
		return nil, err
	}
	return Apply(f, src, nil)
}

// Apply returns src filtered, in a new image with the same bounds.
//
// The result has src's type if that is Gray, Gray16, Alpha, Alpha16, RGBA, RGBA64, NRGBA or
// NRGBA64. Otherwise it is RGBA, or NRGBA if src has transparency; for a type from outside
// package image, their 16-bit forms.
//
// Averages, rank filters and this package's morphology filter premultiplied colour and alpha.
// Any other filter keeps the source's alpha. In no linear filter does the colour of a
// transparent pixel show.
func Apply(f grid.Filter, src image.Image, opts *grid.Options) (draw.Image, error) {
	view := raster.FromImage(src)
	if err := view.Err(); err != nil {
		return nil, fmt.Errorf("imfilter: src is %w", err)
	}
	dst, err := raster.NewImage(&view)
	if err != nil {
		return nil, fmt.Errorf("imfilter: src is %w", err)
	}
	if err := Draw(dst, src, f, opts); err != nil {
		return nil, err
	}
	return dst, nil
}

// Draw writes the filtered src to dst, whose bounds may be any part of src's. Only that
// part is computed. dst may be src, or a SubImage of it, and may have any type.
func Draw(dst draw.Image, src image.Image, f grid.Filter, opts *grid.Options) error {
	if f == nil {
		return errors.New("imfilter: the filter is nil")
	}
	return f.Apply(context.Background(), grid.FromImage(dst), grid.FromImage(src), opts)
}
