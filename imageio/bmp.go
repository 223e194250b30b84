package imageio

import (
	"encoding/binary"
	"io"

	"github.com/jsummers/gobmp"
)

// BMP goes through gobmp, since x/image refuses RLE, OS/2 and 16-bit files, and writes no
// alpha that other programs see.

// inspectBMP finds a run-length coded file that is cut short, which gobmp takes for whole.
func inspectBMP(data []byte) (meta metadata, _ error) {
	const pixelsAt, headerSize, compression, pixelBytes, rle8, rle4 = 10, 14, 30, 34, 1, 2
	if len(data) < pixelBytes+4 {
		return meta, nil
	}
	field := func(offset int) int64 { return int64(binary.LittleEndian.Uint32(data[offset:])) }
	coded := field(headerSize) >= 40 && (field(compression) == rle8 || field(compression) == rle4)
	if coded && field(pixelsAt)+field(pixelBytes) > int64(len(data)) {
		return meta, io.ErrUnexpectedEOF
	}
	return meta, nil
}

func encodeBMP(w io.Writer, p *Picture, _ Options) error {
	var options gobmp.EncoderOptions
	options.SupportTransparency(true)
	return gobmp.EncodeWithOptions(w, p.Image, &options)
}
