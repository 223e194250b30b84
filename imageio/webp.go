package imageio

import (
	"bytes"
	"encoding/binary"
	"image"
	"io"

	"golang.org/x/image/webp"
)

var webpCodec = codec{
	decode:          decodeWebP,
	encode:          encodeWebP,
	declaredSize:    sizeBy(webp.DecodeConfig),
	longestSide:     16383, // libwebp's limit
	holdsProfile:    true,
	holdsResolution: fitsEXIF,
}

const webpFileHeader, webpChunkHeader = 12, 8

func decodeWebP(data []byte, o Options) (*Picture, error) {
	var m metadata
	var profile []byte
	for rest := data[webpFileHeader:]; len(rest) >= webpChunkHeader; {
		length := binary.LittleEndian.Uint32(rest[4:])
		if uint64(length) > uint64(len(rest)-webpChunkHeader) {
			break
		}
		switch body := rest[webpChunkHeader:][:length]; string(rest[:4]) {
		case "ANIM":
			return nil, unsupported("animated WebP")
		case "EXIF":
			m.tags = readEXIF(body)
		case "XMP ":
			m.xmp = bytes.Clone(body)
		case "ICCP":
			profile = body
		}
		rest = rest[min(webpChunkHeader+int(length+length%2), len(rest)):]
	}
	size, err := webp.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	if err := checkSize(size, 1, o.MaxPixels); err != nil {
		return nil, err
	}
	img, err := webpPixels(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	p := &Picture{Frame: Frame{Image: img, Resolution: m.resolution()}, Profile: profile, origin: origin{metadata: m}}
	p.turnUpright(m.orientation())
	return p, nil
}

func webpPixels(r io.Reader) (image.Image, error) {
	img, err := webp.Decode(r)
	switch p := img.(type) {
	case *image.YCbCr:
		return fromVideoRange(p), nil
	case *image.NYCbCrA:
		out := fromVideoRange(&p.YCbCr)
		for i := range len(out.Pix) / 4 {
			out.Pix[4*i+3] = p.A[p.AOffset(i%out.Rect.Dx(), i/out.Rect.Dx())]
		}
		return out, nil
	}
	return img, err
}

// fromVideoRange converts lossy WebP's 4:2:0 samples, in which black is 16 and white 235 as
// in BT.601. Package image would take them for JPEG's 0 to 255, and lose contrast.
func fromVideoRange(p *image.YCbCr) *image.NRGBA {
	const (
		red, blue = 0.299, 0.114 // their shares of luma
		green     = 1 - red - blue
	)
	level := func(v float32) byte { return byte(min(max(v+0.5, 0), 255)) }
	// Chroma lies between the pixels: each takes three parts of the nearest and one of the next.
	next := func(i, length int) int { return min(max(i/2+i%2*2-1, 0), (length-1)/2) }
	size, out := p.Rect.Size(), image.NewNRGBA(p.Rect)
	for y := range size.Y {
		nearRow, farRow := y/2*p.CStride, next(y, size.Y)*p.CStride
		for x := range size.X {
			near, far := x/2, next(x, size.X)
			chroma := func(c []byte) float32 {
				sum := 9*int(c[nearRow+near]) + 3*int(c[nearRow+far]) + 3*int(c[farRow+near]) + int(c[farRow+far])
				return (float32(sum)/16 - 128) * (255.0 / 224)
			}
			luma := (float32(p.Y[y*p.YStride+x]) - 16) * (255.0 / 219)
			r, b := 2*(1-red)*chroma(p.Cr), 2*(1-blue)*chroma(p.Cb)
			*(*[4]byte)(out.Pix[y*out.Stride+4*x:]) = [4]byte{level(luma + r), level(luma - (red*r+blue*b)/green), level(luma + b), 255}
		}
	}
	return out
}
