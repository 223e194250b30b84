package tiff

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
)

// File is the list of a TIFF's pages. Their samples are read on demand.
type File struct {
	// Pages has at least one. Thumbnails, overviews and masks are left out.
	Pages []*Page
	// Masks counts those that were left out, since unlike thumbnails they cannot be made again.
	Masks int
	// Broken is why the list ends early, if it does.
	Broken error

	dialect
	source *io.SectionReader
	// kept has the values that [Page.Kept] has read, by their entry, and keptSize is their sum.
	kept     map[string]Field
	keptSize int64
}

// BigEndian is the byte order of the file's fields.
func (f *File) BigEndian() bool { return f.bigEndian }

// Open reads the directories. It allocates in proportion to the file's size.
func Open(source *io.SectionReader) (*File, error) {
	f := &File{source: source, kept: map[string]Field{}}
	next, err := f.readHeader()
	if err != nil {
		return nil, err
	}
	// Directories that overlap would add up to more than the file.
	seen, room := map[uint64]bool{}, source.Size()
	for next != 0 && !seen[next] && f.Broken == nil {
		page := &Page{file: f, Directory: len(seen)}
		seen[next] = true
		page.entries, next, f.Broken = f.readDirectory(next)
		room -= int64(len(page.entries))
		switch {
		case f.Broken != nil, len(page.entries) == 0:
		case room < 0:
			f.Broken = damaged("its directories overlap")
		case page.has(tagDNGVersion), len(f.Pages) == 0 && page.isAccessory() && page.has(tagSubPages):
			return nil, unsupported("camera raw")
		case page.Number(tagSubfileType, 0)&(reducedPage|maskPage) == maskPage:
			f.Masks++
		case !page.isAccessory():
			page.Err = page.readLayout()
			f.Pages = append(f.Pages, page)
		}
	}
	if len(f.Pages) == 0 {
		return nil, cmp.Or(f.Broken, errors.New("the TIFF file has no pages, or only thumbnails"))
	}
	return f, nil
}

// DeclaredSize is that of the first page, or zero unless its directory is within head.
func DeclaredSize(head []byte) (width, height int) {
	file, err := Open(io.NewSectionReader(bytes.NewReader(head), 0, int64(len(head))))
	if err != nil || file.Pages[0].Err != nil {
		return 0, 0
	}
	return file.Pages[0].Width, file.Pages[0].Height
}

func (f *File) readHeader() (firstDirectory uint64, err error) {
	head, err := f.read(0, 8)
	if err != nil {
		return 0, err
	}
	if !HasSignature(head) {
		return 0, errors.New("the file is not a TIFF")
	}
	f.bigEndian = head[0] == 'M'
	f.bigTIFF = f.number(head[2:4]) == '+'
	word, err := f.read(uint64(f.wordSize()), uint64(f.wordSize()))
	return f.number(word), err
}

func (f *File) readDirectory(offset uint64) (entries []byte, next uint64, err error) {
	counter, err := f.read(offset, uint64(f.countSize()))
	if err != nil {
		return nil, 0, err
	}
	count := f.number(counter)
	if count > math.MaxUint16 {
		return nil, 0, damaged("a directory has %d entries", count)
	}
	offset += uint64(len(counter))
	entries, err = f.read(offset, count*uint64(f.entrySize()))
	if err != nil {
		return nil, 0, err
	}
	// Some writers of single pages end the file without the link.
	link, err := f.read(offset+uint64(len(entries)), uint64(f.wordSize()))
	if errors.Is(err, errCutShort) && len(f.Pages) == 0 {
		return entries, 0, nil
	}
	return entries, f.number(link), err
}

// remaining is the number of bytes from offset to the end of the file.
func (f *File) remaining(offset uint64) uint64 {
	size := uint64(f.source.Size())
	return size - min(offset, size)
}

func (f *File) read(offset, length uint64) ([]byte, error) {
	if length > min(f.remaining(offset), math.MaxInt) {
		return nil, errCutShort
	}
	data := make([]byte, length)
	return data, f.readInto(data, offset)
}

func (f *File) readInto(data []byte, offset uint64) error {
	if uint64(len(data)) > f.remaining(offset) {
		return errCutShort
	}
	n, err := f.source.ReadAt(data, int64(offset))
	switch {
	case n == len(data):
		return nil
	case errors.Is(err, io.EOF):
		return errCutShort
	}
	return err
}

// Page is one image of a file.
type Page struct {
	// Layout is only valid without Err, which says why the page cannot be read.
	Layout
	Err error
	// Directory is its number in the file, in which thumbnails, overviews and masks count.
	Directory int

	file    *File
	entries []byte
	// shift is added to the offset of each strip.
	shift uint64
	storage
}

// find gives the first entries with that tag. Writers neither always sort them, nor keep them unique.
func (p *Page) find(tag Tag, most int) (found [][]byte) {
	for entry := range slices.Chunk(p.entries, p.file.entrySize()) {
		if Tag(p.file.number(entry[:2])) == tag && len(found) < most {
			found = append(found, entry)
		}
	}
	return found
}

func (p *Page) has(tag Tag) bool { return len(p.find(tag, 1)) > 0 }

// values reads an entry's first values.
func (p *Page) values(entry []byte, most uint64) (Field, error) {
	d := p.file.dialect
	f := Field{Tag: Tag(d.number(entry[:2])), kind: fieldType(d.number(entry[2:4]))}
	count, word := d.number(entry[4:4+d.wordSize()]), entry[4+d.wordSize():]
	count = min(count, 1<<56)
	size := uint64(f.kind.size())
	if count*size <= uint64(len(word)) {
		f.Data = word[:min(count, most)*size]
		return f, nil
	}
	var err error
	f.Data, err = p.file.read(d.number(word), min(count, most)*size)
	return f, err
}

// Field has the first values of a tag, and none if it is missing.
func (p *Page) Field(tag Tag, most uint64) (Field, error) {
	entries := p.find(tag, 1)
	if len(entries) == 0 {
		return Field{}, nil
	}
	return p.values(entries[0], most)
}

// Fields are those with the tags that can be read. Of one tag there may be two.
func (p *Page) Fields(tags ...Tag) (fields []Field) {
	for _, tag := range tags {
		for _, entry := range p.find(tag, 2) {
			f, err := p.values(entry, math.MaxUint64)
			if err == nil && f.count() > 0 {
				fields = append(fields, f)
			}
		}
	}
	return fields
}

// Number is a tag's first value, up to the largest int32, or else the fallback.
func (p *Page) Number(tag Tag, fallback int) int {
	f, err := p.Field(tag, 1)
	if err != nil || f.count() == 0 {
		return fallback
	}
	return int(min(p.file.whole(f, 0), math.MaxInt32))
}

// The bits of the tag NewSubfileType.
const reducedPage, maskPage = 1, 4

func (p *Page) isAccessory() bool { return p.Number(tagSubfileType, 0)&(reducedPage|maskPage) != 0 }

// Resolution is zero if the page has none, or only the 1 by 1 that stands for none.
func (p *Page) Resolution() Resolution {
	// What cannot be read counts as missing.
	x, _ := p.Field(TagXResolution, 1)
	y, _ := p.Field(TagYResolution, 1)
	r := Resolution{X: p.file.real(x), Y: p.file.real(y)}
	switch p.Number(TagResolutionUnit, inch) {
	case inch:
	case centimetre:
		r.X, r.Y = r.X*2.54, r.Y*2.54
	default:
		r.Unitless = true
	}
	valid := r.X > 0 && r.Y > 0 && !math.IsInf(r.X+r.Y, 0)
	if !valid || r == (Resolution{1, 1, true}) {
		return Resolution{}
	}
	return r
}

// ColorMap has red, green and blue for each index, from 0 to 65535.
func (p *Page) ColorMap() ([][3]uint16, error) {
	count := 1 << min(p.Bits, 16)
	f, err := p.Field(TagColorMap, 3<<16)
	if err != nil {
		return nil, err
	}
	stored := f.count() / 3
	if stored == 0 {
		return nil, damaged("it has no palette")
	}
	// Some writers store 8-bit values, and libtiff guesses the same.
	scale := uint64(257)
	for i := range 3 * stored {
		if p.file.whole(f, i) > 255 {
			scale = 1
		}
	}
	colours := make([][3]uint16, count)
	for i := range min(count, stored) {
		for c := range 3 {
			colours[i][c] = uint16(scale * p.file.whole(f, c*stored+i))
		}
	}
	return colours, nil
}

// Following is the n-th page after p in a stack that has only one directory, as ImageJ writes
// past 4 GB: the samples of each page follow those of the last.
func (p *Page) Following(n int) (*Page, error) {
	if p.compression != uncompressed || p.tiled || p.Bits%8 != 0 || !p.Addressable() {
		return nil, damaged("its description has more pages than the file")
	}
	if uint64(n) >= p.file.remaining(0)/uint64(p.Size()) {
		return nil, errCutShort
	}
	next := *p
	next.shift = uint64(n) * uint64(p.Size())
	return &next, nil
}
