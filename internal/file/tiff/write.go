package tiff

import (
	"cmp"
	"io"
	"math"
	"slices"
)

// Output is a page to write. Each sample must fit the layout's bits.
type Output struct {
	Layout
	Resolution Resolution
	// OmitResolution leaves it to Fields, so that a copy states none where its source did not.
	OmitResolution bool
	// Fields are written beside those that the layout needs, and may replace the resolution.
	Fields []Field
	// Rows fills dst with whole rows from the given one on, counted through all planes. It is
	// called from several goroutines.
	Rows func(dst []byte, first int)
}

// Encoder is the settings for a file.
type Encoder struct {
	// Deflate compresses samples. Without it those of all pages follow one another with no gap,
	// which ImageJ relies on.
	Deflate bool
	// Source may give them a predictor, and with it LZW in place of Deflate.
	Source Prediction
	// Workers is the most goroutines to compress with.
	Workers int
	// BigEndian must be the byte order of the pages' Fields.
	BigEndian bool
	// bigTIFF is also chosen for a file past 4 GB.
	bigTIFF bool
}

// strip is some rows of a page.
type strip struct {
	page        *Output
	first, rows int
	// coded is set once the strip is compressed.
	coded []byte
}

func (s *strip) size() int {
	rowBits := int64(s.page.Width*s.page.interleaved()) * int64(s.page.Bits)
	return cmp.Or(len(s.coded), s.rows*int((rowBits+7)/8))
}

func (o *Output) rowsPerStrip() int {
	const stripSize = 256 << 10
	return min(max(stripSize/o.rowSize(), 1), o.Height)
}

func (o *Output) strips() (strips []*strip) {
	for plane := range o.planes() {
		for y := 0; y < o.Height; y += o.rowsPerStrip() {
			strips = append(strips, &strip{page: o, first: plane*o.Height + y, rows: min(o.rowsPerStrip(), o.Height-y)})
		}
	}
	return strips
}

// Encode writes all directories and then all samples, so that w need not seek.
func (e Encoder) Encode(w io.Writer, pages []Output) error {
	byPage := make([][]*strip, len(pages))
	for i := range pages {
		byPage[i] = pages[i].strips()
	}
	strips := slices.Concat(byPage...)
	if e.Deflate {
		if err := e.compress(strips); err != nil {
			return err
		}
	}
	// The head's length does not depend on the offsets in it.
	head, dataSize := e.head(byPage, 0)
	if uint64(len(head))+dataSize > math.MaxUint32 || slices.ContainsFunc(pages, Output.needsBigTIFF) {
		e.bigTIFF = true
		head, _ = e.head(byPage, 0)
	}
	head, _ = e.head(byPage, uint64(len(head)))
	if _, err := w.Write(head); err != nil {
		return err
	}
	var buffer []byte
	for _, s := range strips {
		data := s.coded
		if data == nil {
			data = e.stored(s, &buffer)
		}
		if _, err := w.Write(data); err != nil {
			return err
		}
	}
	return nil
}

// needsBigTIFF reports whether a field has integers of 64 bits, which only that format knows.
func (o Output) needsBigTIFF() bool {
	return slices.ContainsFunc(o.Fields, func(f Field) bool { return f.directory == nil && f.kind >= typeLong8 })
}

func (e Encoder) dialect() dialect { return dialect{e.BigEndian, e.bigTIFF} }

// head is the header and the directories, for samples that begin at dataStart.
func (e Encoder) head(byPage [][]*strip, dataStart uint64) (head []byte, dataSize uint64) {
	d := e.dialect()
	head = []byte("II")
	if e.BigEndian {
		head = []byte("MM")
	}
	if e.bigTIFF {
		head = append(head, d.field(0, typeShort, '+', 8, 0).Data...)
	} else {
		head = d.appendNumber(head, '*', 2)
	}
	head = d.appendNumber(head, uint64(len(head)+d.wordSize()), d.wordSize())
	for i, strips := range byPage {
		var offsets, sizes []uint64
		for _, s := range strips {
			offsets = append(offsets, dataStart+dataSize)
			sizes = append(sizes, uint64(s.size()))
			dataSize += uint64(s.size())
		}
		head = d.appendDirectory(head, e.fields(strips[0].page, offsets, sizes), i == len(byPage)-1)
	}
	const alignment = 16 // for those who map the samples into memory
	return append(head, make([]byte, -len(head)&(alignment-1))...), dataSize
}

// fields are all of a page's, in order.
func (e Encoder) fields(page *Output, offsets, sizes []uint64) []Field {
	d := e.dialect()
	short := func(tag Tag, value, count int) Field {
		return d.field(tag, typeShort, slices.Repeat([]uint64{uint64(value)}, count)...)
	}
	fields := []Field{
		d.field(tagWidth, typeLong, uint64(page.Width)),
		d.field(tagHeight, typeLong, uint64(page.Height)),
		short(tagBits, page.Bits, page.Samples),
		short(tagPhotometric, int(page.Photometric), 1),
		short(tagSamples, page.Samples, 1),
		d.field(tagRowsPerStrip, typeLong, uint64(page.rowsPerStrip())),
		d.field(tagStripOffsets, d.offsetType(), offsets...),
		d.field(tagStripSizes, d.offsetType(), sizes...),
	}
	scheme := e.schemeFor(page.Layout)
	fields = append(fields, short(tagCompression, scheme.compression, 1))
	if scheme.predictor != noPredictor {
		fields = append(fields, short(tagPredictor, scheme.predictor, 1))
	}
	if page.Planar {
		fields = append(fields, short(tagPlanar, 2, 1))
	}
	if page.Format != Unsigned {
		fields = append(fields, short(tagSampleFormat, int(page.Format), page.Samples))
	}
	if extra := page.Samples - page.Photometric.Colours(); extra > 0 {
		kinds := make([]uint64, extra)
		kinds[page.BeforeAlpha] = uint64(page.Alpha)
		for i, kind := range []byte(page.AfterAlpha) {
			kinds[page.BeforeAlpha+1+i] = uint64(kind)
		}
		fields = append(fields, d.field(tagExtraSamples, typeShort, kinds...))
	}
	fields = append(fields, page.Fields...)

	resolution, unit := cmp.Or(page.Resolution, Resolution{1, 1, true}), inch
	hasOwn := slices.ContainsFunc(page.Fields, func(f Field) bool { return f.Tag == TagXResolution })
	if resolution.Unitless && !hasOwn { // a resolution with no unit beside it is in inches
		unit = noUnit
	}
	defaults := []Field{short(tagPlanar, 1, 1)}
	if !page.OmitResolution {
		defaults = append(defaults, d.rational(TagXResolution, resolution.X), d.rational(TagYResolution, resolution.Y), short(TagResolutionUnit, unit, 1))
	}
	// Of each tag, the first field stays. tifffile and others write two descriptions.
	fields = append(fields, defaults...)
	slices.SortStableFunc(fields, func(a, b Field) int { return cmp.Compare(a.Tag, b.Tag) })
	return slices.CompactFunc(fields, func(a, b Field) bool { return a.Tag == b.Tag && a.Tag != TagDescription })
}

// appendDirectory also appends the values that do not fit their entries, each at an even offset.
func (d dialect) appendDirectory(file []byte, fields []Field, last bool) []byte {
	word := d.wordSize()
	start := len(file)
	entries := d.appendNumber(nil, uint64(len(fields)), d.countSize())
	file = append(file, make([]byte, len(entries)+len(fields)*d.entrySize()+word)...)
	for _, f := range fields {
		if f.directory != nil {
			inner := f.directory
			f = d.field(f.Tag, d.offsetType(), uint64(len(file)))
			file = d.appendDirectory(file, inner, true)
		}
		entries = d.appendNumber(entries, uint64(f.Tag), 2)
		entries = d.appendNumber(entries, uint64(f.kind), 2)
		entries = d.appendNumber(entries, uint64(f.count()), word)
		if len(f.Data) <= word {
			entries = append(entries, f.Data...)
			entries = append(entries, make([]byte, word-len(f.Data))...)
			continue
		}
		entries = d.appendNumber(entries, uint64(len(file)), word)
		file = append(file, f.Data...)
		file = append(file, make([]byte, len(file)%2)...)
	}
	if !last {
		entries = d.appendNumber(entries, uint64(len(file)), word)
	}
	copy(file[start:], entries)
	return file
}
