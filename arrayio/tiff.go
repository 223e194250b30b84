package arrayio

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/file/tiff"
)

// tiffSource is what a TIFF said beside its samples, and is said again when they are saved as one.
type tiffSource struct {
	arrangement
	layout    tiff.Layout
	bigEndian bool
	// everyPage are the fields to repeat, and firstPage those to write once.
	everyPage, firstPage []tiff.Field
}

var (
	everyPageTags = []tiff.Tag{tiff.TagOrientation, tiff.TagXResolution, tiff.TagYResolution, tiff.TagResolutionUnit, tiff.TagColorMap}
	firstPageTags = []tiff.Tag{
		tiff.TagProfile,
		50838, 50839, // ImageJ's labels, colours and overlays
		33550, 33922, 34264, 34735, 34736, 34737, // GeoTIFF's place on the Earth
		42113, // GDAL's value for no data
	}
)

// fittingSource is nil unless the array is from a TIFF, and still has the same pages.
func (a *Array) fittingSource() *tiffSource {
	if a.source == nil || a.source.interleaved() != a.Interleaved {
		return nil
	}
	return a.source
}

var sampleFormats = map[kind]tiff.SampleFormat{boolean: tiff.Unsigned, unsigned: tiff.Unsigned, signed: tiff.Signed, floating: tiff.Float}

func numberTypeOf(layout tiff.Layout) numberType {
	kinds := map[tiff.SampleFormat]kind{tiff.Unsigned: unsigned, tiff.Signed: signed, tiff.Float: floating}
	return numberType{kinds[layout.Format], layout.SampleSize()}
}

// isArrayTIFF reports whether a picture would lose some of the file's values or axes.
func isArrayTIFF(file *tiff.File) bool {
	page := file.Pages[0]
	if page.Err != nil || page.Bits < 8 || page.IsJPEG() {
		return false
	}
	extra := page.Samples - page.Photometric.Colours()
	if page.Format != tiff.Unsigned || page.Bits > 16 || extra > 1 || extra == 1 && page.Alpha == tiff.NoAlpha {
		return true
	}
	r, described := arrange(file)
	isShaped := described && r.description[0] == '{'
	switch {
	case isShaped:
		isJustAPage := r.axes == "YX" || r.axes == "YXS" && page.Samples > 1
		return !isJustAPage && page.Photometric != tiff.Palette
	case described:
		// Even a single grey page may have a calibration.
		return r.pages > 1 || page.Samples == 1 && page.Photometric != tiff.Palette
	}
	return false
}

func decodeTIFF(source *io.SectionReader, maxSamples int64) (*Array, error) {
	file, err := tiff.Open(source)
	if err != nil {
		return nil, err
	}
	first := file.Pages[0]
	if first.Err != nil {
		return nil, first.Err
	}
	r, described := arrange(file)
	if first.Photometric == tiff.Palette && (!described || first.Bits != 8*first.SampleSize()) {
		return nil, unsupported("a picture with a palette as an array")
	}
	stored := numberTypeOf(first.Layout)
	if err := checkShape(r.shape, stored, maxSamples); err != nil {
		return nil, err
	}
	if err := checkPages(file, r.pages); err != nil {
		return nil, err
	}
	a := allocate(r.shape, stored)
	pageSize := product(r.shape) / r.pages
	var decoder tiff.Decoder
	for i := range r.pages {
		read := func(dst []byte) error {
			page, err := pageAt(file, i)
			if err != nil {
				return err
			}
			return decoder.Decode(dst, page)
		}
		if err := a.samples.load(i*pageSize, pageSize, stored, read); err != nil {
			return nil, fmt.Errorf("page %d: %w", i+1, err)
		}
	}
	if decoder.DamagedRows > 0 {
		return nil, fmt.Errorf("the TIFF file is damaged in %d rows", decoder.DamagedRows)
	}
	a.Interleaved = r.interleaved()
	a.source = &tiffSource{r, first.Layout, file.BigEndian(), first.Fields(everyPageTags...), first.Fields(firstPageTags...)}
	return a, nil
}

func pageAt(file *tiff.File, i int) (*tiff.Page, error) {
	if i < len(file.Pages) {
		return file.Pages[i], file.Pages[i].Err
	}
	return file.Pages[0].Following(i)
}

// checkPages makes sure that the file has so many, all alike.
func checkPages(file *tiff.File, count int) error {
	// Past 4 GB, ImageJ leaves a link that leads nowhere after its only directory.
	hasOneDirectory := len(file.Pages) == 1 && count > 1
	if file.Broken != nil && !hasOneDirectory {
		return fmt.Errorf("page %d: %w", len(file.Pages)+1, file.Broken)
	}
	for i := range count {
		if err := checkPage(file, i); err != nil {
			return fmt.Errorf("page %d: %w", i+1, err)
		}
	}
	return nil
}

func checkPage(file *tiff.File, i int) error {
	page, err := pageAt(file, i)
	switch first := file.Pages[0]; {
	case err != nil:
		return err
	case page.Layout != first.Layout:
		return fmt.Errorf("it differs in size or type from the first (%d×%d and %d×%d), so they make no array", page.Width, page.Height, first.Width, first.Height)
	case !page.Addressable():
		return fmt.Errorf("%w for this machine", ErrTooLarge)
	}
	return page.Check()
}

// freshSource describes an array as tifffile would.
func freshSource(a *Array) *tiffSource {
	shape, channels := a.pages()
	y := len(shape) - 2
	s := &tiffSource{layout: tiff.Layout{Height: shape[y], Width: shape[y+1], Samples: channels, Photometric: tiff.BlackIsZero}}
	s.pages, s.description = product(shape[:y]), `{"shape": [`+commaSeparated(a.shape)+`]}`
	if channels == 3 || channels == 4 {
		s.layout.Photometric = tiff.RGB
	}
	if channels == 4 {
		s.layout.Alpha = tiff.Straight
	}
	return s
}

func encodeTIFF(w io.Writer, a *Array) error {
	source := cmp.Or(a.fittingSource(), freshSource(a))
	layout := source.layout
	layout.Bits, layout.Format = 8*a.stored.size, sampleFormats[a.stored.kind]
	if max(layout.Width, layout.Height) >= math.MaxInt32 || layout.Samples > math.MaxUint16 {
		return fmt.Errorf("the shape %v is too large for TIFF: save as .npy", a.shape)
	}
	pageSize := product(a.shape) / source.pages
	rowSize := pageSize / layout.Height
	if layout.Planar {
		rowSize = layout.Width
	}
	pages := make([]tiff.Output, source.pages)
	for i := range pages {
		rows := func(dst []byte, y int) { a.samples.store(dst, i*pageSize+y*rowSize, a.stored) }
		pages[i] = tiff.Output{Layout: layout, Fields: source.everyPage, Rows: rows}
	}
	pages[0].Fields = slices.Concat(source.everyPage, source.firstPage)
	if source.description != "" {
		pages[0].Fields = append(pages[0].Fields, tiff.Text(tiff.TagDescription, source.description))
	}
	return tiff.Encoder{BigEndian: source.bigEndian}.Encode(w, pages)
}
