// Package exif reads and writes EXIF, which is a TIFF file's header and directories.
//
// What is written is built anew from the tags that describe the picture. No byte that a tag does
// not own is copied, so no thumbnail survives, wherever it lay.
package exif

import (
	"encoding/binary"
	"slices"
)

// Tag is the number of a field.
type Tag uint16

// The tags of the first directory that callers ask for.
const (
	Orientation    Tag = 274
	XResolution    Tag = 282
	YResolution    Tag = 283
	ResolutionUnit Tag = 296
	XMP            Tag = 700
)

// The tags that point to directories.
const (
	photoDirectory   Tag = 34665
	gpsDirectory     Tag = 34853
	interopDirectory Tag = 40965
)

// kind is the type of a field's values.
type kind uint16

const (
	kindByte     kind = 1
	kindShort    kind = 3
	kindLong     kind = 4
	kindRational kind = 5
	kindUTF8     kind = 129
)

// shape is the bytes of a number, and the numbers in a value. Both are 0 for a type that EXIF lacks.
func (k kind) shape() (numberSize, numbers int) {
	switch k {
	case kindByte, 2, 6, 7, kindUTF8: // also text, signed and undefined bytes
		return 1, 1
	case kindShort, 8:
		return 2, 1
	case kindLong, 9, 11: // also signed, and float
		return 4, 1
	case kindRational, 10:
		return 4, 2
	case 12: // double
		return 8, 1
	}
	return 0, 0
}

// field has either values or a directory.
type field struct {
	tag    Tag
	kind   kind
	values []byte
	below  directory
}

type directory []field

// byteOrder reads and appends.
type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

// Tags are those of the first directory, and of the directories for the photograph and its
// position. The zero value has none.
type Tags struct {
	// Dropped names what was meant to be read with the tags, and is not among them.
	Dropped []string

	bigEndian bool
	first     directory
}

func (t *Tags) order() byteOrder {
	if t.bigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

func (d directory) find(tag Tag) field {
	if i := slices.IndexFunc(d, func(f field) bool { return f.tag == tag }); i >= 0 {
		return d[i]
	}
	return field{}
}

// without is a copy.
func (d directory) without(tags ...Tag) directory {
	return slices.DeleteFunc(slices.Clone(d), func(f field) bool { return slices.Contains(tags, f.tag) })
}

// Bytes are the values of a tag in the first directory, or nil.
func (t *Tags) Bytes(tag Tag) []byte { return t.first.find(tag).values }

// Number is the first value of a tag in the first directory, or 0.
func (t *Tags) Number(tag Tag) float64 {
	switch f, order := t.first.find(tag), t.order(); {
	case f.kind == kindShort:
		return float64(order.Uint16(f.values))
	case f.kind == kindLong:
		return float64(order.Uint32(f.values))
	case f.kind == kindRational && order.Uint32(f.values[4:]) != 0:
		return float64(order.Uint32(f.values)) / float64(order.Uint32(f.values[4:]))
	}
	return 0
}
