package tiffdoc

import (
	"fmt"
	"image"
	"slices"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/tiff"
)

// AsGuide leaves the samples and NoData as [Series.Filter] shows them to a filter. The document can then no
// longer be written.
func (s *Series) AsGuide() error {
	if err := s.showColoursUpright(); err != nil {
		return err
	}
	levels := s.levelsFor(Filter{}, false, s.IsOnePage() && s.hasAlpha())
	s.NoData = levels.enter(s)
	return nil
}

// ErrNoPicture is for a page that has been read, but whose samples or bands [Series.Picture] cannot show.
var ErrNoPicture error = array.Unsupported("a guide of this kind")

// Picture is the pixels of a guide of one page, with their bands side by side. If they have alpha, those
// with a missing sample are transparent.
func (s *Series) Picture() (grid.Grid, error) {
	if narrow := array.Samples[uint8](s.Array); narrow != nil {
		return pictureOf(s, narrow)
	}
	if wide := array.Samples[uint16](s.Array); wide != nil {
		return pictureOf(s, wide)
	}
	return grid.Grid{}, ErrNoPicture
}

func pictureOf[T uint8 | uint16](s *Series, page []T) (grid.Grid, error) {
	b, l := s.bands(), s.layout
	if !s.hasAlpha() {
		pixels := make([]T, len(page))
		gather(pixels, page, b, b.without(-1))
		return grid.Interleaved(pixels, b.count, l.Height, l.Width)
	}
	colours := b.without(l.AlphaSample())
	if len(colours) == 1 {
		colours = slices.Repeat(colours, 3)
	}
	if len(colours) != 3 {
		return grid.Grid{}, fmt.Errorf("%w: it has %d bands beside alpha", ErrNoPicture, len(colours))
	}
	pixels := make([]T, 4*b.pixels)
	gather(pixels, page, b, append(colours, l.AlphaSample()))
	isMissing := func(sample T) bool { return s.NoData != nil && float64(sample) == *s.NoData }
	for pixel := range slices.Chunk(pixels, 4) {
		if slices.ContainsFunc(pixel[:3], isMissing) {
			clear(pixel)
		}
	}
	swapForImage(pixels)
	return grid.FromImage(imageOf(pixels, image.Rect(0, 0, l.Width, l.Height), l.Alpha == tiff.Straight)), nil
}
