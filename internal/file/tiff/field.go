package tiff

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
)

// dialect is how a file writes its numbers.
type dialect struct {
	bigEndian, bigTIFF bool
}

// wordSize is that of an offset, and of the room for values in an entry.
func (d dialect) wordSize() int {
	if d.bigTIFF {
		return 8
	}
	return 4
}

func (d dialect) offsetType() fieldType {
	if d.bigTIFF {
		return typeLong8
	}
	return typeLong
}

// countSize is that of the number of entries, with which a directory begins.
func (d dialect) countSize() int {
	if d.bigTIFF {
		return 8
	}
	return 2
}

func (d dialect) entrySize() int { return 4 + 2*d.wordSize() }

// number reads all of data, which has at most 8 bytes.
func (d dialect) number(data []byte) uint64 {
	var wide [8]byte
	copy(wide[:], data)
	if d.bigEndian {
		slices.Reverse(wide[:len(data)])
	}
	return binary.LittleEndian.Uint64(wide[:])
}

func (d dialect) appendNumber(data []byte, value uint64, size int) []byte {
	var wide [8]byte
	binary.LittleEndian.PutUint64(wide[:], value)
	if d.bigEndian {
		slices.Reverse(wide[:size])
	}
	return append(data, wide[:size]...)
}

// Field is a tag with its values, in the byte order of its file. The zero Field has no values.
type Field struct {
	Tag  Tag
	Data []byte
	kind fieldType
	// directory is set instead of Data if the field points to one, as that of EXIF does.
	directory []Field
}

// Text is a field of characters.
func Text(tag Tag, text string) Field {
	return Field{Tag: tag, Data: append([]byte(text), 0), kind: typeText}
}

// Opaque is a field of bytes that TIFF gives no meaning.
func Opaque(tag Tag, data []byte) Field { return Field{Tag: tag, Data: data, kind: typeUndefined} }

// Text is a field's characters, without the zeros that end them.
func (f Field) Text() string { return strings.TrimRight(string(f.Data), "\x00") }

func (d dialect) field(tag Tag, kind fieldType, values ...uint64) Field {
	f := Field{Tag: tag, kind: kind}
	for _, value := range values {
		f.Data = d.appendNumber(f.Data, value, kind.size())
	}
	return f
}

func (f Field) count() int { return len(f.Data) / max(f.kind.size(), 1) }

// whole is the i-th of a field's whole numbers.
func (d dialect) whole(f Field, i int) uint64 {
	return d.number(f.Data[i*f.kind.size():][:f.kind.size()])
}

// real is a field's first value, of any type, or 0.
func (d dialect) real(f Field) float64 {
	switch {
	case f.count() == 0:
		return 0
	case f.kind == typeRational || f.kind == typeSignedRatio:
		return float64(d.number(f.Data[:4])) / float64(d.number(f.Data[4:8]))
	case f.kind == typeFloat:
		return float64(math.Float32frombits(uint32(d.whole(f, 0))))
	case f.kind == typeDouble:
		return math.Float64frombits(d.whole(f, 0))
	}
	return float64(d.whole(f, 0))
}

// rational has about nine digits of a positive value.
func (d dialect) rational(tag Tag, value float64) Field {
	value = min(max(value, 1e-9), math.MaxUint32)
	below := 1.0
	for value*below != math.Round(value*below) && below < 1e9 && value*below*10 <= math.MaxUint32 {
		below *= 10
	}
	f := d.field(tag, typeLong, uint64(math.Round(value*below)), uint64(below))
	f.kind = typeRational
	return f
}
