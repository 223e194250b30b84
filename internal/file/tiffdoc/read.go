package tiffdoc

import (
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/describe"
	"github.com/imfilter/imfilter/internal/file/tiff"
)

// Options are the settings for reading.
type Options struct {
	// Limit is the most samples in all pages together.
	Limit int64
	// CountsPixels has the samples of a picture's pixel count as one.
	CountsPixels bool
	// OneArray joins all series. Volumes does so only if they are single pages.
	OneArray, Volumes bool
	// KeepPrivate keeps EXIF, GPS, XMP and IPTC.
	KeepPrivate bool
	// Workers is the most goroutines to use; 0 means GOMAXPROCS.
	Workers int
	// JPEG is [tiff.Decoder.JPEG].
	JPEG func(file []byte, maxPixels int64) (image.Image, error)
}

// reader fills a document.
type reader struct {
	*Document
	Options
	file    *tiff.File
	decoder tiff.Decoder
	// bySource has each of the file's pages once it is read.
	bySource []*page
}

// Read does not use source after it returns. A page that cannot be read is an error, but for a
// later one that stands by itself, which is lost with all after it.
func Read(source *io.SectionReader, o Options) (*Document, error) {
	file, err := tiff.Open(source)
	if err != nil {
		return nil, err
	}
	if err := file.Pages[0].Err; err != nil {
		return nil, err
	}
	r := reader{
		Document: &Document{bigEndian: file.BigEndian(), compressed: file.Pages[0].IsCompressed(), prediction: file.Pages[0].Prediction()},
		Options:  o, file: file, decoder: tiff.Decoder{JPEG: o.JPEG, Workers: atMost(o.Workers)}, bySource: make([]*page, len(file.Pages)),
	}
	groups := r.arrange(file)
	if r.ome != nil && slices.ContainsFunc(r.ome.Series, hasGaps) {
		if o.Volumes {
			return nil, errors.New("a series lacks some of the planes that its OME-XML lists, so it is no volume: it can only be filtered page by page")
		}
		if o.OneArray {
			r.lose("the axes of a series that lacks some planes")
		}
	}
	isStack := o.OneArray || o.Volumes || r.ome != nil || !arePages(groups)
	// Past 4 GB, ImageJ leaves a link that leads nowhere after its only directory.
	hasOneDirectory := len(file.Pages) == 1 && groups[0].Pages > 1
	if file.Broken != nil && !hasOneDirectory {
		if isStack {
			return nil, onPage(len(file.Pages), file.Broken)
		}
		r.lose(fmt.Sprintf("all from page %d on (%v)", len(file.Pages)+1, file.Broken))
	}
	if o.OneArray || o.Volumes && arePages(groups) {
		groups = []group{joined(file, groups)}
	}
	if err := r.checkSizes(groups); err != nil {
		return nil, err
	}
	for i, g := range groups {
		err := r.readSeries(g)
		if err != nil && (isStack || i == 0) {
			return nil, err
		}
		if err != nil {
			r.lose(fmt.Sprintf("all from page %d on (%v)", i+1, err))
			break
		}
	}
	r.listPages()
	if file.Masks > 0 {
		r.lose("the internal mask")
	}
	r.DamagedRows = r.decoder.DamagedRows
	return r.Document, nil
}

// checkSizes comes before any memory is allocated for samples.
func (r *reader) checkSizes(groups []group) error {
	total := 0.0
	for _, g := range groups {
		first := r.file.Pages[g.members[0]]
		if first.Err != nil {
			break
		}
		if err := array.CheckShape(g.Shape, typeOf(first.Layout), math.MaxInt64); err != nil {
			return err
		}
		count := float64(array.Product(g.Shape))
		if r.CountsPixels && hasWhite(first.Layout) && first.Samples <= first.Photometric.Colours()+1 {
			count /= float64(first.Samples)
		}
		total += count
	}
	if total > float64(r.Limit) {
		return fmt.Errorf("%w: its pages have %.6g million samples or pixels, and the limit is %.6g", array.ErrTooLarge, total/1e6, float64(r.Limit)/1e6)
	}
	return nil
}

// pageOf is a group's i-th, once it is known to be in the file, and like the first.
func (r *reader) pageOf(g group, i int) (*tiff.Page, error) {
	first := r.file.Pages[g.members[0]]
	var p *tiff.Page
	var err error
	if i < len(g.members) {
		p = r.file.Pages[g.members[i]]
		err = p.Err
	} else {
		p, err = first.Following(i)
	}
	switch {
	case err != nil:
		return nil, err
	case p.Layout != first.Layout:
		return nil, fmt.Errorf("it differs in size or type from the first (%d×%d and %d×%d), so they make no array", p.Width, p.Height, first.Width, first.Height)
	case !p.Addressable():
		return nil, fmt.Errorf("%w for this machine", array.ErrTooLarge)
	}
	return p, p.Check()
}

// numberIn is the place in the file of a group's i-th page.
func numberIn(g group, i int) int {
	if i < len(g.members) {
		return g.members[i]
	}
	return i
}

func (r *reader) readSeries(g group) error {
	first := r.file.Pages[g.members[0]]
	s := &Series{layout: first.Layout, dialect: g.dialect, upright: uprightTurn(first.Number(tiff.TagOrientation, 1))}
	for i := range g.Pages {
		source, err := r.pageOf(g, i)
		if err != nil {
			return onPage(numberIn(g, i), err)
		}
		s.pages = append(s.pages, &page{series: s, index: i, source: source})
	}
	s.Array = array.Allocate(g.Shape, typeOf(first.Layout))
	s.declared, s.Hole = r.noDataOf(first)
	s.NoData = s.declared
	s.Axes, s.Interleaved = g.Axes, strings.HasSuffix(g.Axes, "XS")
	r.decoder.Absent = nil
	if s.declared != nil {
		r.decoder.Absent = make([]byte, s.Stored.Size)
		s.Stored.Put(r.decoder.Absent, *s.declared)
	}
	if s.Hole.Bits != 0 {
		binary.LittleEndian.PutUint64(r.decoder.Absent, s.Hole.Bits)
	}
	for i, p := range s.pages {
		if err := r.readSamples(p); err != nil {
			return onPage(numberIn(g, i), err)
		}
	}
	r.unroundNoData(s)
	r.readFields(s, g)
	r.Series = append(r.Series, s)
	return nil
}

func (r *reader) readSamples(p *page) (err error) {
	s := p.series
	if s.layout.Photometric == tiff.Palette && !indicesAreData(s.pages[0].source, s.dialect) {
		if p.palette, err = p.source.ColorMap(); err != nil {
			return err
		}
	}
	size := s.pageSize()
	return s.Load(p.index*size, size, func(dst []byte) error { return r.decoder.Decode(dst, p.source) })
}

func (s *Series) pageSize() int { return s.layout.Width * s.layout.Height * s.layout.Samples }

func (r *reader) readFields(s *Series, g group) {
	for i, member := range g.members {
		p := s.pages[i]
		var lost []string
		p.fields, lost = p.source.Kept(r.KeepPrivate)
		r.lose(lost...)
		r.bySource[member] = p
	}
	first := s.pages[0]
	if g.misfit {
		first.fields = slices.DeleteFunc(first.fields, describesStack)
		r.lose("the description of a stack that the pages do not make")
	}
	shared := first.source.Fields(tiff.TagOrientation, tiff.TagXResolution, tiff.TagYResolution, tiff.TagResolutionUnit, tiff.TagColorMap)
	for _, p := range s.pages[len(g.members):] {
		p.fields = shared
		r.bySource = append(r.bySource, p)
	}
}

func describesStack(f tiff.Field) bool {
	if f.Tag != tiff.TagDescription {
		return false
	}
	kind := describe.KindOf(f.Text())
	return kind == describe.ImageJ || kind == describe.Tifffile
}

// listPages puts those that were read in the file's order.
func (r *reader) listPages() {
	next := 0
	for _, p := range r.bySource {
		if p == nil {
			return
		}
		r.pages = append(r.pages, p)
		for ; next < p.source.Directory; next++ {
			r.dropped = append(r.dropped, next)
		}
		next = p.source.Directory + 1
	}
}

// noDataOf is nil if no sample of the page can be missing. Writers of stacks often declare the
// value on the first page alone.
func (r *reader) noDataOf(p *tiff.Page) (*float64, describe.Wide) {
	first := r.file.Pages[0]
	fields := p.Fields(tiff.TagNoData)
	if len(fields) == 0 && p.Layout == first.Layout {
		fields = first.Fields(tiff.TagNoData)
	}
	if len(fields) == 0 {
		return nil, describe.Wide{}
	}
	if wide, ok := describe.ParseWide(fields[0].Text(), numberOf(p.Layout)); ok {
		return &wide.Value, wide
	}
	value, held, err := describe.ParseNoData(fields[0].Text(), numberOf(p.Layout))
	if err != nil {
		r.lose(fmt.Sprintf("the meaning of missing samples (%v)", err))
	}
	if !held {
		return nil, describe.Wide{}
	}
	return &value, describe.Wide{}
}

// unroundNoData takes -3.40282e+38 and its like for the end of float32's range if samples lie
// there, as GDAL does. Many writers print that number with too few digits.
func (r *reader) unroundNoData(s *Series) {
	if s.declared == nil || s.Stored != array.Float32 {
		return
	}
	const sixDigits = 3.40282e38
	said, samples := float32(*s.declared), array.Samples[float32](s.Array)
	end := float32(math.Copysign(math.MaxFloat32, *s.declared))
	if size := max(said, -said); size >= sixDigits && size < math.MaxFloat32 && slices.Contains(samples, end) {
		if slices.Contains(samples, said) {
			r.lose(fmt.Sprintf("the meaning of missing samples (they are both %v and %v)", said, end))
			return
		}
		*s.declared = float64(end)
	}
}

// uprightTurn undoes a value of the tag Orientation.
func uprightTurn(orientation int) array.Turn {
	among := func(values ...int) bool { return slices.Contains(values, orientation) }
	return array.Turn{ReverseX: among(2, 3, 7, 8), ReverseY: among(3, 4, 6, 7), Transpose: among(5, 6, 7, 8)}
}
