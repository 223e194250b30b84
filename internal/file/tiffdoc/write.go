package tiffdoc

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/describe"
	"github.com/imfilter/imfilter/internal/file/tiff"
	"github.com/imfilter/imfilter/internal/file/xmp"
)

// Of is the document that tifffile would make of an array.
func Of(a *array.Array, noData *float64) (*Document, error) {
	shape, channels := a.Pages()
	y := len(shape) - 2
	l := tiff.Layout{Height: shape[y], Width: shape[y+1], Samples: channels, Bits: 8 * a.Stored.Size, Format: tiff.Unsigned, Photometric: tiff.BlackIsZero}
	if max(l.Width, l.Height) >= math.MaxInt32 || channels > math.MaxUint16 {
		return nil, fmt.Errorf("the shape %v is too large for TIFF: save as .npy", a.Shape)
	}
	for format, kind := range sampleKinds {
		if kind == a.Stored.Kind {
			l.Format = format
		}
	}
	if channels == 3 || channels == 4 {
		l.Photometric = tiff.RGB
	}
	if channels == 4 {
		l.Alpha = tiff.Straight
	}
	s := &Series{Array: a, NoData: noData, layout: l}
	for i := range array.Product(shape[:y]) {
		s.pages = append(s.pages, &page{series: s, index: i})
	}
	s.pages[0].fields = []tiff.Field{tiff.Text(tiff.TagDescription, `{"shape": [`+array.CommaSeparated(a.Shape)+`]}`)}
	return &Document{Series: []*Series{s}, pages: s.pages}, nil
}

// Output is a document that is ready to be written.
type Output struct {
	// Lost names what the source said, and the output cannot.
	Lost []string

	encoder tiff.Encoder
	pages   []tiff.Output
}

// Uncompressed is the same output, for a reader in this process.
func (o Output) Uncompressed() *Output {
	o.encoder.Deflate = false
	return &o
}

// Write compresses on up to so many goroutines; 0 means GOMAXPROCS.
func (o *Output) Write(w io.Writer, workers int) error {
	o.encoder.Workers = atMost(workers)
	return o.encoder.Encode(w, o.pages)
}

// Output leaves the document as it is. gain is the filter's response to a constant 1, by which
// offsets are multiplied, or NaN if it has no one such.
func (d *Document) Output(gain float64) *Output {
	if slices.ContainsFunc(d.Series, func(s *Series) bool { return s.offsetIsStale }) {
		gain = math.NaN()
	}
	w := writer{Document: *d, gain: gain, bilevel: d.isBilevel()}
	w.lost = slices.Clone(d.lost)
	out := &Output{encoder: tiff.Encoder{Deflate: d.compressed, Source: d.prediction, BigEndian: d.bigEndian}}
	for _, p := range d.pages {
		out.pages = append(out.pages, w.page(p))
	}
	out.Lost = w.lost
	return out
}

// isBilevel reports whether all pages that had one bit are still black and white. They are
// decided together, so that a stack stays one.
func (d *Document) isBilevel() bool {
	isGrey := func(level uint8) bool { return level != 0 && level != math.MaxUint8 }
	return !slices.ContainsFunc(d.Series, func(s *Series) bool {
		return s.widened && slices.ContainsFunc(array.Samples[uint8](s.Array), isGrey)
	})
}

// writer makes the pages of an output.
type writer struct {
	Document
	gain    float64
	bilevel bool
}

func (w *writer) layoutOf(s *Series) tiff.Layout {
	l := s.layout
	if s.widened && w.bilevel {
		l.Bits = 1
	}
	if l.Photometric == tiff.Palette && l.Format == tiff.Float {
		l.Photometric = tiff.BlackIsZero
	}
	return l
}

func (w *writer) page(p *page) tiff.Output {
	s := p.series
	out := tiff.Output{Layout: w.layoutOf(s), OmitResolution: s.pages[0].source != nil}
	rowSize := out.Width * out.Samples
	if out.Planar {
		rowSize = out.Width
	}
	narrows := s.widened && w.bilevel
	out.Rows = func(dst []byte, y int) {
		s.Store(dst, p.index*s.pageSize()+y*rowSize)
		if narrows {
			for i := range dst {
				dst[i] &= 1
			}
		}
	}
	if s.NoData != nil && s.NoData != s.declared {
		out.Fields = []tiff.Field{tiff.Text(tiff.TagNoData, describe.FormatNoData(*s.NoData))}
	}
	for _, f := range p.fields {
		if f = w.field(f, p); len(f.Data) > 0 {
			out.Fields = append(out.Fields, f)
		}
	}
	return out
}

// field is f for the new samples. It has no data if it is to be left out.
func (w *writer) field(f tiff.Field, p *page) tiff.Field {
	s := p.series
	switch f.Tag {
	case tiff.TagNoData:
		if s.NoData != s.declared {
			return tiff.Field{}
		}
	case tiff.TagColorMap:
		if s.layout.Photometric == tiff.Palette && s.layout.Format == tiff.Float {
			w.lose("the palette, which floats cannot have")
		}
		if p.isRetyped(w.layoutOf(s)) || s.reshaped {
			return tiff.Field{}
		}
	case tiff.TagXMP:
		var dropped []string
		f.Data, dropped = xmp.CleanAsStored(bytes.TrimRight(f.Data, "\x00"))
		for _, name := range dropped {
			w.lose(strings.TrimSuffix(name, ","))
		}
	case tiff.TagDescription:
		return withText(f, w.description(f.Text(), p))
	case tiff.TagGDALMetadata:
		return withText(f, w.gdalMetadata(f.Text()))
	case tiff.TagImageJSizes:
		f.Data, _ = w.imageJMetadata(p)
	case tiff.TagImageJData:
		_, f.Data = w.imageJMetadata(p)
	}
	return f
}

func withText(f tiff.Field, text string) tiff.Field {
	switch text {
	case f.Text():
		return f
	case "":
		return tiff.Field{}
	}
	return tiff.Text(f.Tag, text)
}

func (p *page) isRetyped(to tiff.Layout) bool {
	return p.source != nil && numberOf(p.source.Layout) != numberOf(to)
}

func (w *writer) description(text string, p *page) string {
	switch describe.KindOf(text) {
	case describe.ImageJ:
		toFloat := p.isRetyped(p.series.layout) && p.source.Format != tiff.Float && !p.series.widened
		return w.withGain(func(gain float64) (string, []string) { return describe.ImageJRewritten(text, gain, toFloat) })
	case describe.Tifffile:
		if p.series.reshaped {
			return withShape(text, p)
		}
		return describe.TifffileRewritten(text)
	case describe.OMEXML:
		return w.omeXML(p)
	}
	return text
}

// imageJMetadata has no display ranges once the samples have left them, so that ImageJ finds new ones.
func (w *writer) imageJMetadata(p *page) (sizes, data []byte) {
	for _, f := range p.fields {
		switch f.Tag {
		case tiff.TagImageJSizes:
			sizes = f.Data
		case tiff.TagImageJData:
			data = f.Data
		}
	}
	if w.gain == 1 || math.IsNaN(w.gain) {
		return sizes, data
	}
	return describe.ImageJWithoutRanges(sizes, data)
}

func (w *writer) gdalMetadata(text string) string {
	return w.withGain(func(gain float64) (string, []string) {
		rewritten, err := describe.GDALMetadata(text, gain)
		if err != nil {
			return "", []string{fmt.Sprintf("GDAL's metadata (%v)", err)}
		}
		return rewritten, nil
	})
}

// withGain rewrites a text that may hold an offset. With no one gain, that is left as it was.
func (w *writer) withGain(rewrite func(gain float64) (string, []string)) string {
	gain := w.gain
	if math.IsNaN(gain) {
		gain = 1
	}
	rewritten, lost := rewrite(gain)
	w.lose(lost...)
	if math.IsNaN(w.gain) {
		half, _ := rewrite(0.5)
		if twice, _ := rewrite(2); half != twice {
			w.lose("the meaning of the samples' offset, which does not fit this filter's results")
		}
	}
	return rewritten
}

// omeXML is "" but on the first page, since any other copy may name the input.
func (w *writer) omeXML(p *page) string {
	if w.ome == nil && p != w.pages[0] {
		w.lose("the OME-XML of a later page")
	}
	if w.ome == nil || p != w.pages[0] {
		return ""
	}
	change := describe.OMEChange{Dropped: w.dropped}
	for _, s := range w.Series {
		if l := w.layoutOf(s); s.pages[0].isRetyped(l) {
			change.Sample = numberOf(l)
		}
	}
	differs := func(s *Series) bool { return numberOf(w.layoutOf(s)) != change.Sample }
	if change.Sample != (describe.Number{}) && slices.ContainsFunc(w.Series, differs) {
		w.lose("the OME-XML, as only some series have a new type")
		return ""
	}
	text, lost := w.ome.Rewritten(change)
	w.lose(lost...)
	return text
}

// withShape is tifffile's description with the series' new shape, which only its first page has.
func withShape(text string, p *page) string {
	var said map[string]any
	if p.index > 0 || json.Unmarshal([]byte(text), &said) != nil {
		return ""
	}
	said["shape"], said["axes"] = p.series.Shape, p.series.Axes
	delete(said, "truncated")
	rewritten, _ := json.Marshal(said) // it holds only what JSON does
	return string(rewritten)
}
