package imageio

import (
	"bytes"
	"math"

	"github.com/imfilter/imfilter/internal/file/exif"
)

// EXIF's units of resolution.
const exifNoUnit, exifInch, exifCentimetre = 1, 2, 3

// readEXIF also takes the tag of JPEG's segment, which some writers put in other formats.
func readEXIF(data []byte) exif.Tags { return exif.Parse(bytes.TrimPrefix(data, []byte(exifTag))) }

func (m *metadata) orientation() int { return int(min(m.tags.Number(exif.Orientation), 9)) }

func (m *metadata) resolution() Resolution {
	x, y := m.tags.Number(exif.XResolution), m.tags.Number(exif.YResolution)
	switch m.tags.Number(exif.ResolutionUnit) {
	case exifNoUnit:
		return aspectOnly(x, y)
	case exifCentimetre:
		return perCentimetre(x, y)
	}
	return Resolution{X: x, Y: y}
}

func fitsEXIF(r Resolution) bool {
	return roundInto(math.MaxUint32, r.X*exif.Denominator, r.Y*exif.Denominator)
}

// encodeEXIF is p's tags with its resolution, or nil if it has neither.
func encodeEXIF(p *Picture) []byte {
	tags, unit := p.origin.tags, uint16(exifInch)
	if p.Resolution.Unitless {
		unit = exifNoUnit
	}
	if p.Resolution.known() && fitsEXIF(p.Resolution) {
		tags.AddResolution(p.Resolution.X, p.Resolution.Y, unit)
	}
	return tags.Encode()
}
