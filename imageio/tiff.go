package imageio

import (
	"io"
	"math"

	"golang.org/x/image/tiff"
)

// The tags of TIFF 6.0.
const (
	tagSubfileType  = 254
	tagCompression  = 259
	tagPhotometric  = 262
	tagFillOrder    = 266
	tagSamples      = 277
	tagPlanar       = 284
	tagSampleFormat = 339
	tagProfile      = 34675
)

var tiffCodec = codec{
	decode:      inspected(inspectTIFF, tiff.DecodeConfig, single(tiff.Decode)),
	encode:      encodeTIFF,
	longestSide: math.MaxUint16,
}

func (d directory) isThumbnail() bool { return d.number(tagSubfileType)&1 != 0 }

func inspectTIFF(data []byte) (meta metadata, _ error) {
	first := firstDirectory(data)
	switch {
	case first.isThumbnail():
		return meta, unsupported("camera raw, or a TIFF that begins with a thumbnail,")
	case first.number(tagPlanar) == 2 && first.number(tagSamples) > 1:
		return meta, unsupported("TIFF with separate planes") // x/image would misread it
	case first.number(tagSampleFormat) > 1:
		return meta, unsupported("TIFF with signed or floating-point samples")
	case first.number(tagCompression) == 6, first.number(tagCompression) == 7:
		return meta, unsupported("TIFF with JPEG compression")
	case first.number(tagFillOrder) == 2 && first.number(tagCompression) != 3 && first.number(tagCompression) != 4:
		return meta, unsupported("TIFF with reversed bits") // x/image heeds that in faxes only
	case first.number(tagPhotometric) > 3:
		return meta, unsupported("TIFF in CMYK, YCbCr or Lab")
	}
	meta.orientation = first.number(tagOrientation)
	meta.profile, _ = first.values(tagProfile)
	// Pages that overlap or run in a circle would add up to more than the file.
	seen, room := map[uint32]bool{first.start: true}, len(data)
	for page := first; page.next != 0 && !seen[page.next] && room > 0; room -= len(page.entries) {
		seen[page.next] = true
		if page = page.following(); len(page.entries) > 0 && !page.isThumbnail() {
			meta.skipped++
		}
	}
	return meta, nil
}

func encodeTIFF(w io.Writer, p *Picture, _ Options) error {
	return tiff.Encode(w, p.Image, &tiff.Options{Compression: tiff.Deflate})
}
