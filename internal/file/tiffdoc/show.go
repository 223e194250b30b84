package tiffdoc

import (
	"fmt"
	"image"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/tiff"
)

// Show makes a picture what a viewer shows, for a format that has no fields to say so: upright,
// in its palette's colours, with 0 for black, and in at least 8 bits. The document can then no
// longer be written as a TIFF.
func (s *Series) Show() error {
	if s.HasColourTable() {
		if err := s.expandPalette(); err != nil {
			return err
		}
	}
	s.Turn(s.upright)
	if s.upright.Transpose {
		s.layout.Width, s.layout.Height = s.layout.Height, s.layout.Width
	}
	s.upright = array.Turn{}
	if !hasWhite(s.layout) {
		return nil
	}

	bits := max(s.layout.Bits, 8)
	v := levels{stored: largestOf(s.layout.Bits), shown: largestOf(bits), inverted: s.layout.Photometric == tiff.WhiteIsZero}
	s.NoData = v.enter(s)
	s.layout.Bits = bits
	if v.inverted {
		s.layout.Photometric = tiff.BlackIsZero
	}
	return nil
}

// Picture is the pixels of a shown page that is no array by its [Traits], with their bands side by side.
// If they have alpha, those with a missing sample are transparent.
func (s *Series) Picture() (grid.Grid, error) {
	if narrow := array.Samples[uint8](s.Array); narrow != nil {
		return pictureOf(s, narrow)
	}
	return pictureOf(s, array.Samples[uint16](s.Array))
}

func pictureOf[T uint8 | uint16](s *Series, page []T) (grid.Grid, error) {
	b, l := s.bands(), s.layout
	var chosen []int
	for band := range b.count {
		chosen = append(chosen, band)
	}
	if s.hasAlpha() && b.count == 2 {
		chosen = []int{0, 0, 0, 1}
	}
	pixels := make([]T, len(chosen)*b.pixels)
	gather(pixels, page, b, chosen)
	switch {
	case !s.hasAlpha():
		return grid.Interleaved(pixels, b.count, l.Height, l.Width)
	case len(chosen) != 4:
		return grid.Grid{}, fmt.Errorf("it has %d bands beside alpha, want one or three", b.count-1)
	}
	isMissing := func(sample T) bool { return s.NoData != nil && float64(sample) == *s.NoData }
	for pixel := range slices.Chunk(pixels, 4) {
		if slices.ContainsFunc(pixel[:3], isMissing) {
			clear(pixel)
		}
	}
	swapForImage(pixels)
	return grid.FromImage(imageOf(pixels, image.Rect(0, 0, l.Width, l.Height), l.Alpha == tiff.Straight)), nil
}
