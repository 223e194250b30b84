package tiffdoc

import (
	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/tiff"
)

// Show makes a picture what a viewer shows, for a format that has no fields to say so: upright,
// in its palette's colours, with 0 for black, and in at least 8 bits. The document can then no
// longer be written as a TIFF.
func (s *Series) Show() error {
	if err := s.showColoursUpright(); err != nil {
		return err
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

// showColoursUpright gives a palette's colours and turns the pages for good.
func (s *Series) showColoursUpright() error {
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
	return nil
}
