package imageio

import (
	"bytes"
	"encoding/binary"
)

const tagOrientation = 274

const entrySize = 12

// directory is a page of a TIFF file. The zero value has no tags, and no next page.
type directory struct {
	file, entries []byte
	order         binary.ByteOrder
	start, next   uint32
}

func firstDirectory(file []byte) directory {
	d := directory{file: file, order: binary.LittleEndian}
	if len(file) < 8 {
		return directory{}
	}
	if file[0] == 'M' {
		d.order = binary.BigEndian
	}
	d.next = d.order.Uint32(file[4:])
	return d.following()
}

// span is that part of the file, or nil if the file does not have all of it.
func (d directory) span(offset, length uint64) []byte {
	if offset+length > uint64(len(d.file)) {
		return nil
	}
	return d.file[offset : offset+length]
}

func (d directory) following() directory {
	start := uint64(d.next)
	count := d.span(start, 2)
	if count == nil || start == 0 {
		return directory{}
	}
	d.entries, d.start, d.next = d.span(start+2, entrySize*uint64(d.order.Uint16(count))), d.next, 0
	if next := d.span(start+2+uint64(len(d.entries)), 4); next != nil && d.entries != nil {
		d.next = d.order.Uint32(next)
	}
	return d
}

// values are a tag's bytes, and how many of them make a value.
func (d directory) values(tag uint16) (data []byte, size uint64) {
	for entry := d.entries; len(entry) > 0; entry = entry[entrySize:] {
		if d.order.Uint16(entry) != tag {
			continue
		}
		const short, long = 3, 4
		switch size = 1; d.order.Uint16(entry[2:]) {
		case short:
			size = 2
		case long:
			size = 4
		}
		length := size * uint64(d.order.Uint32(entry[4:]))
		if length <= 4 {
			return entry[8 : 8+length], size
		}
		return d.span(uint64(d.order.Uint32(entry[8:])), length), size
	}
	return nil, 0
}

// number is a tag's first value, or 0.
func (d directory) number(tag uint16) int {
	switch data, size := d.values(tag); {
	case len(data) == 0:
		return 0
	case size == 4:
		return int(d.order.Uint32(data))
	case size == 2:
		return int(d.order.Uint16(data))
	default:
		return int(data[0])
	}
}

func exifOrientation(exif []byte) int {
	return firstDirectory(bytes.TrimPrefix(exif, []byte(exifTag))).number(tagOrientation)
}
