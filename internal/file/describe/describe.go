// Package describe reads and rewrites the texts in which a TIFF says what its samples mean:
// those of OME, ImageJ, tifffile and GDAL.
package describe

import (
	"math"
	"strings"
)

// Kind is whose language a page's description is in.
type Kind int

// The kinds. A Remark is any other text.
const (
	Remark Kind = iota
	ImageJ
	Tifffile
	OMEXML
)

// KindOf goes by the look of a description, which may yet fail to parse.
func KindOf(text string) Kind {
	switch {
	case strings.HasPrefix(text, "ImageJ="):
		return ImageJ
	case strings.HasPrefix(text, "{") && strings.Contains(text, `"shape"`):
		return Tifffile
	case strings.Contains(text, "<OME"), strings.Contains(text, ":OME "):
		return OMEXML
	}
	return Remark
}

// Page is the shape of one TIFF directory.
type Page struct {
	Width, Height, Samples int
	// Planar is set if each of several samples has a plane of its own.
	Planar bool
}

// Number is a type of sample.
type Number struct {
	Bits          int
	Signed, Float bool
}

// UnnamedAxes are tifffile's letters for an axis of which nothing is known. The others here are
// T for time, C for channels, R for series, S for the samples of a pixel, and Z, Y and X.
const UnnamedAxes = "QI"

// Stack is how pages of one shape make up an array.
type Stack struct {
	Shape []int
	// Axes has a letter for each.
	Axes string
	// Pages is how many the array takes.
	Pages int
}

// Stacked puts axes before those of a page, but for those with a length of 1.
// It fails if a length is below 1, or there are too many pages.
func Stacked(page Page, axes string, lengths ...int) (Stack, bool) {
	s := Stack{Pages: 1}
	for i, length := range lengths {
		if length < 1 || length > math.MaxInt32/s.Pages {
			return Stack{}, false
		}
		if length > 1 {
			s.add(axes[i:i+1], length)
			s.Pages *= length
		}
	}
	switch {
	case page.Samples == 1:
		s.add("YX", page.Height, page.Width)
	case page.Planar:
		s.add("SYX", page.Samples, page.Height, page.Width)
	default:
		s.add("YXS", page.Height, page.Width, page.Samples)
	}
	return s, true
}

func (s *Stack) add(axes string, lengths ...int) {
	s.Axes += axes
	s.Shape = append(s.Shape, lengths...)
}
