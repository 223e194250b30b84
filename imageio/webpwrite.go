package imageio

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/draw"
	"io"
	"math/bits"
	"slices"

	"github.com/HugoSmits86/nativewebp"
	"golang.org/x/image/webp"
)

// encodeWebP is lossless for 8 bits.
func encodeWebP(w io.Writer, p *Picture, o Options) error {
	pixels := drawn(image.NewNRGBA(p.Image.Bounds()), p.Image, draw.Src)
	chunks := packedVP8L(pixels)
	if chunks == nil {
		chunks = plainVP8L(pixels)
	}
	const hasXMP, hasEXIF, hasAlpha, hasProfile = 1 << 2, 1 << 3, 1 << 4, 1 << 5
	features := byte(0)
	if p.Profile != nil {
		features |= hasProfile
		chunks = slices.Concat(webpChunk("ICCP", p.Profile), chunks)
	}
	if tags := encodeEXIF(p); tags != nil {
		features |= hasEXIF
		chunks = slices.Concat(chunks, webpChunk("EXIF", tags))
	}
	if p.origin.xmp != nil {
		features |= hasXMP
		chunks = slices.Concat(chunks, webpChunk("XMP ", p.origin.xmp))
	}
	var extended []byte
	if features != 0 {
		if !rowsOf(pixels).opaque(o.Workers) {
			features |= hasAlpha
		}
		right, bottom := pixels.Rect.Dx()-1, pixels.Rect.Dy()-1
		extended = webpChunk("VP8X", []byte{features, 0, 0, 0, byte(right), byte(right >> 8), 0, byte(bottom), byte(bottom >> 8), 0})
	}
	_, err := w.Write(webpChunk("RIFF", slices.Concat([]byte("WEBP"), extended, chunks)))
	return err
}

func webpChunk(kind string, body []byte) []byte {
	header := binary.LittleEndian.AppendUint32([]byte(kind), uint32(len(body)))
	return slices.Concat(header, body, make([]byte, len(body)%2))
}

// packedVP8L is the chunk of pixels, or nil if nativewebp fails. That panics on a few black pixels,
// and does not notice if a code gets too long, so its work is checked.
func packedVP8L(pixels *image.NRGBA) (chunk []byte) {
	defer func() { _ = recover() }()
	var file bytes.Buffer
	if nativewebp.Encode(&file, pixels, nil) != nil {
		return nil
	}
	again, err := webp.Decode(bytes.NewReader(file.Bytes()))
	if back, ok := again.(*image.NRGBA); err != nil || !ok || !bytes.Equal(back.Pix, pixels.Pix) {
		return nil
	}
	return file.Bytes()[webpFileHeader:]
}

// plainVP8L is the chunk of pixels with a code of 8 bits for every level (RFC 9649, section 3).
func plainVP8L(pixels *image.NRGBA) []byte {
	var data []byte
	count := 0
	put := func(value, length int) {
		for i := range length {
			if count == 0 {
				data = append(data, 0)
			}
			data[len(data)-1] |= byte(value>>i&1) << count
			count = (count + 1) % 8
		}
	}
	put(0x2f, 8)
	put(pixels.Rect.Dx()-1, 14)
	put(pixels.Rect.Dy()-1, 14)
	if pixels.Opaque() {
		put(0, 1)
	} else {
		put(1, 1)
	}
	put(0, 3+3) // version 0, and no transform, cache or groups of codes
	for _, symbols := range []int{256 + 24, 256, 256, 256} {
		// The lengths 0 and 8 get a bit each. They come third and twelfth in the format's order.
		put(0, 1)
		put(12-4, 4)
		for _, length := range []int{2: 1, 11: 1} {
			put(length, 3)
		}
		put(0, 1)
		for range 256 {
			put(1, 1)
		}
		put(0, symbols-256)
	}
	put(1, 4) // a single distance, which is never used
	for pixel := range slices.Chunk(pixels.Pix, 4) {
		for _, channel := range []int{1, 0, 2, 3} {
			put(int(bits.Reverse8(pixel[channel])), 8)
		}
	}
	return webpChunk("VP8L", data)
}
