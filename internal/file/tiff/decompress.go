package tiff

import (
	"bytes"
	gifLZW "compress/lzw"
	"errors"
	"image"
	"image/draw"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/tiff/lzw"

	"github.com/imfilter/imfilter/internal/file/fax"
)

// decompress fills dst, and passes over any surplus.
func (d *Decoder) decompress(dst []byte, coded *bytes.Buffer, p *Page) error {
	switch p.compression {
	case packBitsCoded:
		return unpackBits(dst, coded)
	case lzwCoded:
		return unLZW(dst, coded)
	case deflated, oldDeflated:
		return d.inflate(dst, coded)
	case zstdCoded:
		return d.unZstd(dst, coded.Bytes())
	case faxHuffman, faxGroup3, faxGroup4:
		damagedRows, err := fax.Decode(dst, coded.Bytes(), p.faxScheme(), p.blockWidth)
		d.DamagedRows += damagedRows
		return err
	case jpegCoded:
		return d.unJPEG(dst, coded.Bytes(), p)
	}
	return nil
}

func (p *Page) faxScheme() fax.Scheme {
	switch {
	case p.compression == faxHuffman:
		return fax.Huffman
	case p.compression == faxGroup4:
		return fax.Group4
	case p.Number(tagGroup3, 0)&1 != 0:
		return fax.Group3TwoD
	}
	return fax.Group3
}

func unpackBits(dst []byte, coded *bytes.Buffer) error {
	for len(dst) > 0 {
		header, err := coded.ReadByte()
		if err != nil {
			return err
		}
		var run []byte
		switch n := int(int8(header)); {
		case n >= 0:
			run = dst[:min(n+1, len(dst))]
			_, err = io.ReadFull(coded, run)
		case n > -128:
			run = dst[:min(1-n, len(dst))]
			var value byte
			value, err = coded.ReadByte()
			for i := range run {
				run[i] = value
			}
		}
		if err != nil {
			return err
		}
		dst = dst[len(run):]
	}
	return nil
}

func unLZW(dst []byte, coded *bytes.Buffer) error {
	var r io.Reader
	// Before TIFF 6.0 the codes were packed as in GIF, which the opening clear code gives away.
	if head := coded.Bytes(); len(head) >= 2 && head[0] == 0 && head[1]&1 != 0 {
		r = gifLZW.NewReader(coded, gifLZW.LSB, 8)
	} else {
		r = lzw.NewReader(coded, lzw.MSB, 8)
	}
	_, err := io.ReadFull(r, dst)
	return err
}

func (d *Decoder) inflate(dst []byte, coded *bytes.Buffer) error {
	var err error
	if used, ok := d.inflater.(zlib.Resetter); ok {
		err = used.Reset(coded, nil)
	} else {
		d.inflater, err = zlib.NewReader(coded)
	}
	if err != nil {
		d.inflater = nil
		return err
	}
	if _, err := io.ReadFull(d.inflater, dst); err != nil {
		return err
	}
	// Only a read past the end compares the checksum.
	var past [1]byte
	if _, err := d.inflater.Read(past[:]); errors.Is(err, zlib.ErrChecksum) {
		return err
	}
	return nil
}

func (d *Decoder) unZstd(dst, coded []byte) error {
	if d.zstd == nil {
		const windowOfTheHighestLevel = 128 << 20
		var err error
		d.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(windowOfTheHighestLevel))
		if err != nil {
			return err
		}
	}
	// Given a bytes.Buffer, it would decode all of it at once, however large.
	if err := d.zstd.Reset(bytes.NewReader(coded)); err != nil {
		return err
	}
	_, err := io.ReadFull(d.zstd, dst)
	return err
}

// wholeJPEG joins a block with the tables that the page's blocks share.
func (p *Page) wholeJPEG(coded []byte) ([]byte, error) {
	const start, end = "\xff\xd8", "\xff\xd9"
	const adobeSaysRGB = "\xff\xee\x00\x0eAdobe\x00\x64\x00\x00\x00\x00\x00"
	shared, err := p.Field(tagJPEGTables, 1<<16)
	head := []byte(start)
	if Photometric(p.Number(tagPhotometric, int(yCbCr))) == RGB && !p.Planar {
		head = append(head, adobeSaysRGB...)
	}
	tables := bytes.TrimSuffix(bytes.TrimPrefix(shared.Data, []byte(start)), []byte(end))
	return slices.Concat(head, tables, bytes.TrimPrefix(coded, []byte(start))), err
}

func (d *Decoder) unJPEG(dst, coded []byte, p *Page) error {
	if d.JPEG == nil {
		return unsupported("JPEG compression in an array")
	}
	file, err := p.wholeJPEG(coded)
	if err != nil {
		return err
	}
	samples := p.interleaved()
	wanted := image.Rect(0, 0, p.blockWidth, len(dst)/samples/p.blockWidth)
	const mostSpareRows = 4096
	img, err := d.JPEG(file, int64(p.blockWidth)*min(int64(p.blockHeight), int64(wanted.Dy())+mostSpareRows))
	if err != nil {
		return err
	}
	if !wanted.In(img.Bounds()) {
		return errors.New("a JPEG is smaller than its strip or tile")
	}
	row := image.NewRGBA(image.Rect(0, 0, p.blockWidth, 1))
	for y := range wanted.Dy() {
		draw.Draw(row, row.Rect, img, image.Pt(0, y), draw.Src)
		for pixel := range slices.Chunk(row.Pix, 4) {
			dst = dst[copy(dst, pixel[:samples]):]
		}
	}
	return nil
}
