// Package tiffdoc gives a TIFF other samples, and leaves it otherwise the same file. It is the one
// way from TIFF to TIFF, for pictures and arrays alike: [Read], [Series.Filter], [Document.Output].
//
// Samples keep their numbers, type and bits. Fields are kept unless they describe the old
// storage or the old samples, and what should be kept but cannot is named in [Output.Lost].
package tiffdoc

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/describe"
	"github.com/imfilter/imfilter/internal/file/tiff"
)

// Document is a TIFF in memory.
type Document struct {
	Series []*Series
	// DamagedRows counts those of faxes that repeat the row above.
	DamagedRows int

	// pages are in the file's order.
	pages []*page
	ome   *describe.OME
	// dropped are the numbers of the directories that are no page: thumbnails, overviews and masks.
	dropped               []int
	lost                  []string
	bigEndian, compressed bool
	prediction            tiff.Prediction
}

// Series is pages that make up one array. A page that nothing describes is a series by itself.
type Series struct {
	*array.Array
	// NoData marks missing samples, unless it is nil. It may be replaced before the filter.
	NoData *float64

	// declared is NoData as it was read.
	declared *float64
	layout   tiff.Layout
	// pages are in the array's order.
	pages   []*page
	dialect dialect
	upright array.Turn
	// reshaped is set once the array no longer has the shape that a description may give.
	reshaped bool
	// widened is set once samples of one bit have become levels from 0 to 255.
	widened bool
	// offsetIsStale is set once results are counted down from white, which no gain describes.
	offsetIsStale bool
}

// page is one directory, with its place in a series.
type page struct {
	series *Series
	index  int
	fields []tiff.Field
	// source is nil for a page that is not from a file.
	source *tiff.Page
	// palette is set if its colours are the picture, and its indices mean nothing.
	palette [][3]uint16
}

// dialect is whose conventions a series follows.
type dialect int

const (
	plain dialect = iota
	tifffile
	// microscopy is ImageJ and OME, to which a palette or a 0 that is white is only a way to display numbers.
	microscopy
)

var sampleKinds = map[tiff.SampleFormat]array.Kind{tiff.Unsigned: array.Unsigned, tiff.Signed: array.Signed, tiff.Float: array.Floating}

func typeOf(l tiff.Layout) array.Type {
	return array.Type{Kind: sampleKinds[l.Format], Size: l.SampleSize()}
}

func numberOf(l tiff.Layout) describe.Number {
	return describe.Number{Bits: l.Bits, Signed: l.Format == tiff.Signed, Float: l.Format == tiff.Float}
}

func shapeOf(l tiff.Layout) describe.Page {
	return describe.Page{Width: l.Width, Height: l.Height, Samples: l.Samples, Planar: l.Planar}
}

// hasWhite reports whether the samples are of a type in which pictures come.
func hasWhite(l tiff.Layout) bool { return l.Format == tiff.Unsigned && l.Bits <= 16 }

// HasColourTable reports whether the samples are indices that only stand for colours.
func (s *Series) HasColourTable() bool { return s.pages[0].palette != nil }

// IsDescribed reports whether ImageJ, OME or tifffile says what the series is.
func (s *Series) IsDescribed() bool { return s.dialect != plain }

// IsOnePage reports whether the series has one directory.
func (s *Series) IsOnePage() bool { return len(s.pages) == 1 }

// Number is the type of the samples in the file.
func (s *Series) Number() describe.Number { return numberOf(s.layout) }

// Unread names what the file has, and the document lacks.
func (d *Document) Unread() []string { return d.lost }

// lose names something that the output will lack.
func (d *Document) lose(what ...string) {
	for _, name := range what {
		if !slices.Contains(d.lost, name) {
			d.lost = append(d.lost, name)
		}
	}
}

func atMost(workers int) int { return min(cmp.Or(workers, math.MaxInt), runtime.GOMAXPROCS(0)) }

func onPage(number int, err error) error { return fmt.Errorf("page %d: %w", number+1, err) }
