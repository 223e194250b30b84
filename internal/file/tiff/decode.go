package tiff

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image"
	"io"
	"math/bits"
	"slices"

	"github.com/klauspost/compress/zstd"

	"github.com/imfilter/imfilter/internal/file/endian"
	"github.com/imfilter/imfilter/internal/file/parallel"
)

// Decoder reads the samples of pages, and keeps its buffers between them.
type Decoder struct {
	// JPEG decodes a whole JPEG file of at most so many pixels. Without it, that compression is refused.
	JPEG func(file []byte, maxPixels int64) (image.Image, error)
	// Workers is the most goroutines that share the compressed blocks of a large page.
	Workers int
	// DamagedRows counts those of faxes that were replaced with the row above.
	DamagedRows int
	// Absent is the sample that fills the blocks that a sparse file leaves out. Empty means 0.
	Absent []byte

	coded, packed, tile, row []byte
	inflater                 io.Reader
	zstd                     *zstd.Decoder
}

// block is a strip or a tile, without the rows below the page.
type block struct {
	offset, size uint64
	rows         int
}

// blockList is where the blocks lie: plane by plane, and in each from left to right and down.
type blockList struct {
	page           *Page
	offsets, sizes Field
	across, down   int
}

func blocksIn(length, blockLength int) int { return (length-1)/blockLength + 1 }

func (p *Page) blocks() (blockList, error) {
	list := blockList{page: p, across: blocksIn(p.Width, p.blockWidth), down: blocksIn(p.Height, p.blockHeight)}
	count := list.across * list.down * p.planes()
	offsetsTag, sizesTag := tagStripOffsets, tagStripSizes
	if p.has(tagTileOffsets) {
		offsetsTag, sizesTag = tagTileOffsets, tagTileSizes
	}
	var offsetsErr, sizesErr error
	list.offsets, offsetsErr = p.Field(offsetsTag, uint64(count))
	list.sizes, sizesErr = p.Field(sizesTag, uint64(count))
	if err := cmp.Or(offsetsErr, sizesErr); err != nil {
		return list, err
	}
	if list.offsets.count() < count {
		return list, damaged("a page has %d strips or tiles, and needs %d", list.offsets.count(), count)
	}
	return list, nil
}

func (l *blockList) at(i int) block {
	p := l.page
	top := i / l.across % l.down * p.blockHeight
	b := block{offset: p.file.whole(l.offsets, i) + p.shift, rows: min(p.blockHeight, p.Height-top)}
	if i < l.sizes.count() {
		b.size = p.file.whole(l.sizes, i)
	}
	return b
}

// isSparse tells a block that GDAL left out, since it has no data.
func (b block) isSparse() bool { return b.offset == 0 && b.size == 0 }

// packedRowSize is the number of bytes in a block's row once it is decompressed.
func (p *Page) packedRowSize() int {
	return int((int64(p.blockWidth*p.interleaved())*int64(p.Bits) + 7) / 8)
}

// Check finds a page whose data is plainly not in the file, before memory is allocated for it.
// The page must be Addressable.
func (p *Page) Check() error {
	list, err := p.blocks()
	if err != nil {
		return err
	}
	for i := range list.offsets.count() {
		b, least := list.at(i), 1
		if p.compression == uncompressed {
			least = b.rows * p.packedRowSize()
		}
		if !b.isSparse() && p.file.remaining(b.offset) < uint64(least) {
			return errCutShort
		}
	}
	return nil
}

// Decode fills dst, which has the page's Size.
func (d *Decoder) Decode(dst []byte, p *Page) error {
	list, err := p.blocks()
	if err != nil {
		return err
	}
	const smallestShared = 1 << 20
	// JPEG and fax report their damage, which one decoder must collect.
	if d.Workers > 1 && len(dst) >= smallestShared && p.IsCompressed() && !p.IsJPEG() && !p.isFax() {
		return parallel.Strips(d.Workers, list.offsets.count(), func() func(int) error {
			own := &Decoder{Absent: d.Absent}
			return func(i int) error { return own.place(dst, &list, i) }
		})
	}
	for i := range list.offsets.count() {
		if err := d.place(dst, &list, i); err != nil {
			return err
		}
	}
	return nil
}

// place decodes the i-th block into its part of the page.
func (d *Decoder) place(dst []byte, list *blockList, i int) error {
	p, b := list.page, list.at(i)
	rowSize, blockRowSize := p.rowSize(), p.blockWidth*p.interleaved()*p.SampleSize()
	plane, top := i/(list.across*list.down), i/list.across%list.down*p.blockHeight
	rows := dst[(plane*p.Height+top)*rowSize:][:b.rows*rowSize]
	if p.blockWidth == p.Width {
		return d.decodeBlock(rows, p, b)
	}
	tile := resize(&d.tile, b.rows*blockRowSize)
	if err := d.decodeBlock(tile, p, b); err != nil {
		return err
	}
	left := i % list.across * blockRowSize
	for y := range b.rows {
		copy(rows[y*rowSize+left:(y+1)*rowSize], tile[y*blockRowSize:][:blockRowSize])
	}
	return nil
}

func resize(buffer *[]byte, length int) []byte {
	*buffer = slices.Grow((*buffer)[:0], length)[:length]
	return *buffer
}

func (d *Decoder) decodeBlock(dst []byte, p *Page, b block) error {
	if b.isSparse() {
		clear(dst)
		for filled := copy(dst, d.Absent); filled > 0 && filled < len(dst); {
			filled += copy(dst[filled:], dst[:filled])
		}
		return nil
	}
	size := p.SampleSize()
	isPacked := p.isPacked()
	stored := dst
	if isPacked {
		stored = resize(&d.packed, b.rows*p.packedRowSize())
	}
	if err := d.readBlock(stored, p, b); err != nil {
		return err
	}
	rowSize := len(dst) / b.rows
	for y := range b.rows {
		row := dst[y*rowSize:][:rowSize]
		switch {
		case isPacked:
			unpack(row, stored[y*p.packedRowSize():], p.Bits)
		case p.predictor == floatPredictor:
			undoFloatPredictor(row, resize(&d.row, rowSize), size, p.interleaved())
		case p.file.bigEndian:
			endian.Swap(row, size)
		}
		if p.predictor == differences {
			accumulate(row, size, p.interleaved())
		}
	}
	return nil
}

// readBlock fills dst with the block's decompressed bytes.
func (d *Decoder) readBlock(dst []byte, p *Page, b block) error {
	coded := dst
	if p.compression != uncompressed {
		// Sizes may be missing, or too large. No scheme grows its data this much.
		most := min(16*uint64(len(dst))+1<<20, p.file.remaining(b.offset), 1<<(bits.UintSize-1)-1)
		coded = resize(&d.coded, int(min(cmp.Or(b.size, most), most)))
	} else if b.size != 0 && b.size < uint64(len(dst)) && b.rows < p.Height {
		// The size of a single strip is often wrong, and libtiff ignores it too.
		return damaged("a strip or tile has %d bytes, and needs %d", b.size, len(dst))
	}
	if err := p.file.readInto(coded, b.offset); err != nil {
		return err
	}
	if p.reversedBits && p.compression != jpegCoded {
		for i, value := range coded {
			coded[i] = bits.Reverse8(value)
		}
	}
	err := d.decompress(dst, bytes.NewBuffer(coded), p)
	switch {
	case err == nil || errors.Is(err, errors.ErrUnsupported):
		return err
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return errCutShort
	}
	return fmt.Errorf("the TIFF file is damaged: %w", err)
}
