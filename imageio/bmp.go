package imageio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/jsummers/gobmp"
)

// BMP goes through gobmp, since x/image refuses RLE, OS/2 and 16-bit files, and writes no
// alpha that other programs see.
var bmpCodec = codec{
	decode:          decodeBMP,
	encode:          encodeBMP,
	declaredSize:    sizeBy(gobmp.DecodeConfig),
	longestSide:     46340,
	holdsResolution: func(r Resolution) bool { return !r.Unitless && fitsMetric(r) },
}

// The places of the fields in a file with the usual header of 40 bytes, or a longer one.
const (
	bmpPixelsAt, bmpHeaderSize, bmpCompression, bmpPixelBytes, bmpXDensity, bmpYDensity = 10, 14, 30, 34, 38, 42
)

func decodeBMP(data []byte, o Options) (*Picture, error) {
	field := func(offset int) int64 {
		if offset+4 > len(data) {
			return 0
		}
		return int64(binary.LittleEndian.Uint32(data[offset:]))
	}
	size, err := gobmp.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	if err := checkSize(size, 1, o.MaxPixels); err != nil {
		return nil, err
	}
	if field(bmpPixelsAt) >= int64(len(data)) {
		return nil, io.ErrUnexpectedEOF
	}

	const rle8, rle4 = 1, 2
	usual := field(bmpHeaderSize) >= 40
	coded := usual && (field(bmpCompression) == rle8 || field(bmpCompression) == rle4)
	img, err := gobmp.Decode(bytes.NewReader(data))
	cut := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
	if cut && !coded {
		// The padding is enough for rows of 32 bits a pixel.
		img, err = gobmp.Decode(io.MultiReader(bytes.NewReader(data), io.LimitReader(zeros{}, 4*int64(size.Width)*int64(size.Height))))
	}
	if err != nil {
		return nil, err
	}
	// gobmp takes runs that are cut short for whole.
	if cut || coded && field(bmpPixelsAt)+field(bmpPixelBytes) > int64(len(data)) {
		o.Warn(missingPixels)
	}
	p := Still(img)
	if usual {
		p.Resolution = perMetre(float64(int32(field(bmpXDensity))), float64(int32(field(bmpYDensity))))
	}
	return p, nil
}

type zeros struct{}

func (zeros) Read(p []byte) (int, error) {
	clear(p)
	return len(p), nil
}

func encodeBMP(w io.Writer, p *Picture, _ Options) error {
	var options gobmp.EncoderOptions
	options.SupportTransparency(true)
	x, y, _ := p.Resolution.metric()
	options.SetDensity(int(x), int(y))
	return gobmp.EncodeWithOptions(w, p.Image, &options)
}
