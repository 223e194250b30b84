package imageio

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
)

// EXIF is the header and first directory of a TIFF file. These are the tags and types used here.
const (
	tagOrientation    = 274
	tagXResolution    = 282
	tagYResolution    = 283
	tagResolutionUnit = 296

	exifShort, exifLong, exifRational    = 3, 4, 5
	exifNoUnit, exifInch, exifCentimetre = 1, 2, 3

	exifHeaderSize, exifEntrySize = 8, 12
)

// exif has no tags if it is the zero value.
type exif struct {
	data, entries []byte
	order         binary.ByteOrder
}

func readEXIF(data []byte) exif {
	e := exif{data: bytes.TrimPrefix(data, []byte(exifTag)), order: binary.LittleEndian}
	if len(e.data) < exifHeaderSize {
		return exif{}
	}
	if e.data[0] == 'M' {
		e.order = binary.BigEndian
	}
	directory := e.from(e.data[4:])
	if len(directory) < 2 {
		return exif{}
	}
	count := min(int(e.order.Uint16(directory)), (len(directory)-2)/exifEntrySize)
	e.entries = directory[2:][:count*exifEntrySize]
	return e
}

// from is the data from the offset in field on.
func (e exif) from(field []byte) []byte {
	return e.data[min(uint64(e.order.Uint32(field)), uint64(len(e.data))):]
}

// number is a tag's value, or 0.
func (e exif) number(tag uint16) float64 {
	for entry := range slices.Chunk(e.entries, exifEntrySize) {
		if e.order.Uint16(entry) != tag {
			continue
		}
		switch value := entry[8:]; e.order.Uint16(entry[2:]) {
		case exifShort:
			return float64(e.order.Uint16(value))
		case exifLong:
			return float64(e.order.Uint32(value))
		case exifRational:
			if pair := e.from(value); len(pair) >= 8 && e.order.Uint32(pair[4:]) != 0 {
				return float64(e.order.Uint32(pair)) / float64(e.order.Uint32(pair[4:]))
			}
		}
	}
	return 0
}

func (e exif) orientation() int { return int(min(e.number(tagOrientation), 9)) }

func (e exif) resolution() Resolution {
	x, y := e.number(tagXResolution), e.number(tagYResolution)
	switch e.number(tagResolutionUnit) {
	case exifNoUnit:
		return aspectOnly(x, y)
	case exifCentimetre:
		return perCentimetre(x, y)
	}
	return Resolution{X: x, Y: y}
}

// exifDenominator is that of the resolutions that are written.
const exifDenominator = 1000

func fitsEXIF(r Resolution) bool {
	return roundInto(math.MaxUint32, r.X*exifDenominator, r.Y*exifDenominator)
}

// resolutionEXIF says nothing but r.
func resolutionEXIF(r Resolution) []byte {
	const entries = 3
	const valuesAt = exifHeaderSize + 2 + entries*exifEntrySize + 4
	unit := uint32(exifInch)
	if r.Unitless {
		unit = exifNoUnit
	}
	data := []byte{'I', 'I', '*', 0, exifHeaderSize, 0, 0, 0, entries, 0}
	for _, word := range []uint32{
		tagXResolution | exifRational<<16, 1, valuesAt,
		tagYResolution | exifRational<<16, 1, valuesAt + 8,
		tagResolutionUnit | exifShort<<16, 1, unit,
		0, // no directory follows
		uint32(math.Round(r.X * exifDenominator)), exifDenominator,
		uint32(math.Round(r.Y * exifDenominator)), exifDenominator,
	} {
		data = binary.LittleEndian.AppendUint32(data, word)
	}
	return data
}
