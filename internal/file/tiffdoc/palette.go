package tiffdoc

import (
	"math"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/describe"
	"github.com/imfilter/imfilter/internal/file/tiff"
)

// expandPalette replaces indices with their colours, or with greys if only those are used.
func (s *Series) expandPalette() error {
	if narrow := array.Samples[uint8](s.Array); narrow != nil {
		return expand(s, narrow)
	}
	return expand(s, array.Samples[uint16](s.Array))
}

func expand[T uint8 | uint16](s *Series, samples []T) error {
	from, to := s.bands(), s.layout
	to.Bits, to.Planar, to.Photometric = 8*to.SampleSize(), false, tiff.RGB
	if isGrey(s, samples) {
		to.Photometric = tiff.BlackIsZero
	}
	colours := to.Photometric.Colours()
	to.Samples += colours - 1
	stack := s.restacked(to)
	if err := array.CheckShape(stack.Shape, s.Stored, math.MaxInt64); err != nil {
		return err
	}
	out := make([]T, 0, array.Product(stack.Shape))
	white := uint32(1)<<s.layout.Bits - 1
	for _, p := range s.pages {
		page := samples[p.index*s.pageSize():]
		_, step := from.at(0)
		for i := range from.pixels {
			for _, level := range p.palette[page[i*step]][:colours] {
				out = append(out, T(level>>(16-to.Bits)))
			}
			for band := 1; band < from.count; band++ {
				first, _ := from.at(band)
				out = append(out, T(uint32(page[first+i*step])*uint32(^T(0))/white))
			}
		}
		p.palette = nil
	}
	s.layout, s.reshaped = to, true
	s.Array = array.Of(out, stack.Shape)
	s.Axes, s.Interleaved = stack.Axes, strings.HasSuffix(stack.Axes, "XS")
	return nil
}

// isGrey is false under a profile, which describes three colours.
func isGrey[T uint8 | uint16](s *Series, samples []T) bool {
	b := s.bands()
	_, step := b.at(0)
	for _, p := range s.pages {
		if slices.ContainsFunc(p.fields, func(f tiff.Field) bool { return f.Tag == tiff.TagProfile }) {
			return false
		}
		page := samples[p.index*s.pageSize():]
		for i := range b.pixels {
			if c := p.palette[page[i*step]]; c[0] != c[1] || c[0] != c[2] {
				return false
			}
		}
	}
	return true
}

// restacked is the series' axes before those of pages with another layout.
func (s *Series) restacked(to tiff.Layout) describe.Stack {
	leading := 0
	for array.Product(s.Shape[:leading]) < len(s.pages) {
		leading++
	}
	stack, _ := describe.Stacked(shapeOf(to), s.Axes[:leading], s.Shape[:leading]...) // as many pages as before
	return stack
}
