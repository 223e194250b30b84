package raster

import (
	"errors"
	"fmt"
	"image"
)

// CheckPair reports whether src can be read, and its pixels written to dst.
func CheckPair(dst, src *View) error {
	if err := src.Err(); err != nil {
		return fmt.Errorf("src is %w", err)
	}
	if err := errors.Join(dst.Err(), dst.Writable()); err != nil {
		return fmt.Errorf("dst is %w", err)
	}
	if dst.dims != src.dims {
		return fmt.Errorf("dst has %d axes but src has %d", dst.dims, src.dims)
	}
	to, from := dst.meaning, src.meaning
	if (to.Model == Numbers || from.Model == Numbers) && to.Channels != from.Channels {
		return fmt.Errorf("dst has %d channel(s) but src has %d", to.Channels, from.Channels)
	}
	return nil
}

// CheckWithin reports whether dst lies within the bounds of a result.
func CheckWithin(dst, result *View) error {
	if dst.Empty() || result.Contains(dst.min, dst.size) {
		return nil
	}
	dstLow, dstHigh := dst.Bounds()
	low, high := result.Bounds()
	if dst.meaning.Model != Numbers && dst.dims == 2 {
		return fmt.Errorf("dst's bounds %v stick out of the result's, %v", rectangle(dstLow, dstHigh), rectangle(low, high))
	}
	return fmt.Errorf("dst's bounds %v to %v stick out of the result's, %v to %v", dstLow, dstHigh, low, high)
}

// rectangle is bounds in (y, x) as an image has them.
func rectangle(low, high []int) image.Rectangle { return image.Rect(low[1], low[0], high[1], high[0]) }
