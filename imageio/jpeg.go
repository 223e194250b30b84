package imageio

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/draw"
	"image/jpeg"
	"io"
	"slices"
)

const (
	exifTag    = "Exif\x00\x00"
	profileTag = "ICC_PROFILE\x00"
	// profileSegment is what a segment holds beside its length, tag, number and count.
	profileSegment = 0xffff - 2 - len(profileTag) - 2

	markerApp1, markerApp2, markerScan = 0xe1, 0xe2, 0xda
)

func inspectJPEG(data []byte) (meta metadata, _ error) {
	var parts [256][]byte
	count := 0
	for rest := data[2:]; len(rest) >= 4; {
		marker, length := rest[1], int(binary.BigEndian.Uint16(rest[2:]))
		if rest[0] != 0xff || marker == 0xff || marker == 0 {
			rest = rest[1:] // padding
			continue
		}
		if marker == markerScan || length < 2 || 2+length > len(rest) {
			break
		}
		body := rest[4 : 2+length]
		rest = rest[2+length:]
		switch marker {
		case markerApp1:
			if bytes.HasPrefix(body, []byte(exifTag)) && meta.orientation == 0 {
				meta.orientation = exifOrientation(body)
			}
		case markerApp2:
			if part, ok := bytes.CutPrefix(body, []byte(profileTag)); ok && len(part) >= 2 {
				parts[part[0]], count = part[2:], int(part[1])
			}
		case 0xc3, 0xc7:
			return meta, unsupported("lossless JPEG")
		case 0xc9, 0xca, 0xcb:
			return meta, unsupported("JPEG with arithmetic coding")
		}
	}
	meta.brokenProfile = slices.ContainsFunc(parts[1:1+count], func(part []byte) bool { return part == nil })
	if !meta.brokenProfile {
		meta.profile = slices.Concat(parts[1 : 1+count]...)
	}
	return meta, nil
}

func encodeJPEG(w io.Writer, p *Picture, o Options) error {
	parts := slices.Collect(slices.Chunk(p.Profile, profileSegment))
	var segments []byte
	for i, part := range parts {
		segments = binary.BigEndian.AppendUint16(append(segments, 0xff, markerApp2), uint16(0xffff-profileSegment+len(part)))
		segments = append(append(append(segments, profileTag...), byte(i+1), byte(len(parts))), part...)
	}
	return jpeg.Encode(&inserter{w, 2, segments}, overWhite(p.Image), &jpeg.Options{Quality: o.Quality})
}

// overWhite is an opaque image of 8 bits.
func overWhite(img image.Image) image.Image {
	if rgba, ok := img.(*image.RGBA); ok && rgba.Opaque() {
		return img
	}
	if isGray(img) {
		return drawn(image.NewGray(img.Bounds()), img, draw.Src)
	}
	return drawn(drawn(image.NewRGBA(img.Bounds()), image.White, draw.Src), img, draw.Over)
}
