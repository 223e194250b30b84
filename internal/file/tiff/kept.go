package tiff

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// fate is what becomes of a field when its page gets other samples. Unless a table here says
// otherwise it is kept, so that tags we have never heard of are too.
type fate int

const (
	kept fate = iota
	// stale fields describe the old storage or the old samples.
	stale
	// private ones may say where a picture was taken, and are kept on request.
	private
	// privateDirectory is likewise, and points to more fields.
	privateDirectory
)

func fateOf(tag Tag) fate {
	switch tag {
	case tagWidth, tagHeight, tagBits, tagCompression, tagPhotometric, tagFillOrder, tagSamples, tagPlanar,
		tagStripOffsets, tagRowsPerStrip, tagStripSizes, tagTileWidth, tagTileHeight, tagTileOffsets, tagTileSizes,
		tagPredictor, tagExtraSamples, tagSampleFormat, tagGroup3, tagJPEGTables, tagDepth, tagSubPages,
		263, 264, 265, // dithering
		288, 289, // free space
		293, 326, 327, 328, 400, // fax coding
		512, 513, 514, 515, 517, 518, 519, 520, 521, 529, 530, 531, 532, // JPEG coding and YCbCr
		32995, 32996, 32998, // SGI's layout
		280, 281, 340, 341, // the least and the greatest sample
		TagPhotoshop, 37724, // Photoshop's thumbnail and layers
		37500, 40965, 42016: // within EXIF: the maker's note with its previews, a pointer, and the picture's ID
		return stale
	case TagXMP, TagIPTC:
		return private
	case 34665, 34853: // EXIF and GPS
		return privateDirectory
	}
	return kept
}

// pointingTags hold places in the old file, in structures of their own.
var pointingTags = map[Tag]string{
	33628: "MetaMorph's metadata", 33629: "MetaMorph's metadata", 33630: "MetaMorph's metadata", 33631: "MetaMorph's metadata",
	34412: "Zeiss's LSM metadata", 65426: "Hamamatsu's NDPI index", 33560: "Olympus's SIS metadata",
}

// Kept is the page's fields that still hold once its samples are changed and stored anew, with
// EXIF, GPS, XMP and IPTC only if withPrivate is set. lost names what holds, but cannot be carried over.
func (p *Page) Kept(withPrivate bool) (fields []Field, lost []string) {
	if p.hasSubPages() {
		lost = append(lost, "a page in a sub-directory (SubIFDs)")
	}
	for entry := range slices.Chunk(p.entries, p.file.entrySize()) {
		tag := Tag(p.file.number(entry[:2]))
		fate := fateOf(tag)
		if fate == stale || fate != kept && !withPrivate {
			continue
		}
		f, err := p.sharedValues(entry)
		if err == nil && fate == privateDirectory {
			f, err = p.file.innerDirectory(f)
		}
		switch {
		case err != nil || f.kind.size() == 0:
			lost = append(lost, fmt.Sprintf("the damaged tag %d", tag))
		case pointingTags[tag] != "":
			lost = append(lost, pointingTags[tag])
		case f.directory == nil && (f.kind == typeOffset || f.kind == typeOffset8):
			lost = append(lost, fmt.Sprintf("the directory of tag %d", tag))
		case f.count() > 0:
			fields = append(fields, f)
		}
	}
	return fields, lost
}

// sharedValues reads all of an entry's values. Pages may point to the same ones, so each is
// read once, and in sum they are bounded by the file's size.
func (p *Page) sharedValues(entry []byte) (Field, error) {
	file := p.file
	if f, found := file.kept[string(entry)]; found {
		return f, nil
	}
	if file.keptSize > 2*file.source.Size() {
		return Field{}, damaged("its fields overlap")
	}
	f, err := p.values(entry, math.MaxUint64)
	if err == nil && len(f.Data) > file.wordSize() {
		file.kept[string(entry)] = f
		file.keptSize += int64(len(f.Data))
	}
	return f, err
}

// pointedTo is the directory at a field's i-th offset.
func (f *File) pointedTo(pointer Field, i int) (*Page, error) {
	if i >= pointer.count() {
		return nil, damaged("tag %d points nowhere", pointer.Tag)
	}
	entries, _, err := f.readDirectory(f.whole(pointer, i))
	return &Page{file: f, entries: entries}, err
}

// innerDirectory gives the pointer the fields that it leads to, but for further pointers.
func (f *File) innerDirectory(pointer Field) (Field, error) {
	inner, err := f.pointedTo(pointer, 0)
	if err != nil {
		return pointer, err
	}
	f.keptSize += int64(len(inner.entries))
	if f.keptSize > 2*f.source.Size() {
		return pointer, damaged("its directories overlap")
	}
	fields, _ := inner.Kept(false)
	slices.SortStableFunc(fields, func(a, b Field) int { return cmp.Compare(a.Tag, b.Tag) })
	pointer.directory = append([]Field{}, fields...)
	return pointer, nil
}

// hasSubPages reports whether the page's first sub-directory is more than an overview.
func (p *Page) hasSubPages() bool {
	pointer, _ := p.Field(tagSubPages, 1) // what cannot be read counts as missing
	sub, err := p.file.pointedTo(pointer, 0)
	return err == nil && sub.Number(tagSubfileType, 0)&reducedPage == 0 && sub.Number(tagWidth, 0) >= p.Width
}

// IsGeoTIFF reports whether the page says where it lies on the Earth.
func (p *Page) IsGeoTIFF() bool {
	const pixelScale, tiePoints, transformation, keys, polynomials = 33550, 33922, 34264, 34735, 50844
	return slices.ContainsFunc([]Tag{pixelScale, tiePoints, transformation, keys, polynomials}, p.has)
}
