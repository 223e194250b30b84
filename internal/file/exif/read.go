package exif

import (
	"bytes"
	"fmt"
	"slices"
)

const (
	description Tag = 270
	makerNote   Tag = 37500
	padding     Tag = 59932

	headerSize = 8
	// mostFields is far beyond what a camera writes. It bounds the time for a directory.
	mostFields = 1000

	damagedPart = "a damaged part of the EXIF"
)

// describes reports whether a tag of the first directory is about the picture. Most there are about
// how pixels are stored, and some hold a preview or layers.
func describes(tag Tag) bool {
	const (
		document, maker, model, page                      = 269, 271, 272, 285
		transfer, software, date, artist, computer        = 301, 305, 306, 315, 316
		whitePoint, primaries, rating, percent, copyright = 318, 319, 18246, 18249, 33432
		windowsTitle, windowsSubject                      = 40091, 40095
	)
	switch tag {
	case Orientation, XResolution, YResolution, ResolutionUnit, XMP, description, document, maker, model, page,
		transfer, software, date, artist, computer, whitePoint, primaries, rating, percent, copyright:
		return true
	}
	return tag >= windowsTitle && tag <= windowsSubject
}

// Parse reads a block of EXIF as far as it is sound. The result does not refer to data.
func Parse(data []byte) Tags {
	r := newReader(data)
	// Below this are TIFF's own tags for storage, which mean nothing beside other pixels.
	const firstPrivate = 32768
	for _, tag := range r.foreign {
		if tag >= firstPrivate && tag != padding {
			r.drop(fmt.Sprintf("EXIF's tag %d", tag))
		}
	}
	return r.Tags
}

// ParseTIFF is like Parse for the first page of a TIFF or BigTIFF file, whose other tags are not EXIF.
func ParseTIFF(file []byte) Tags {
	t := newReader(file).Tags
	// OME, ImageJ and tifffile describe the file's pages here, and may name the file.
	for _, start := range []string{"<", "ImageJ=", "{"} {
		if bytes.HasPrefix(t.Bytes(description), []byte(start)) {
			t.first = t.first.without(description)
		}
	}
	return t
}

type reader struct {
	Tags
	data []byte
	// word is the size of an offset, and counter that of a directory's number of entries.
	word, counter uint64
	// room is what may still be copied, since values that overlap would add up to more than the data.
	room uint64
	// foreign are the tags that were left out of the first directory.
	foreign []Tag
}

func newReader(data []byte) *reader {
	r := &reader{data: data, word: 4, counter: 2, room: uint64(len(data))}
	if len(data) == 0 {
		return r
	}
	r.bigEndian = data[0] == 'M'
	if r.number(r.at(2, 2)) == '+' {
		r.word, r.counter = 8, 8
	}
	r.first = r.directory(r.number(r.at(r.word, r.word)), 0)
	return r
}

func (r *reader) drop(what string) {
	if !slices.Contains(r.Dropped, what) {
		r.Dropped = append(r.Dropped, what)
	}
}

// at is nil past the end of the data.
func (r *reader) at(offset, length uint64) []byte {
	if size := uint64(len(r.data)); offset > size || length > size-offset {
		return nil
	}
	return r.data[offset:][:length]
}

func (r *reader) number(data []byte) (value uint64) {
	for i := range data {
		if !r.bigEndian {
			i = len(data) - 1 - i
		}
		value = value<<8 | uint64(data[i])
	}
	return value
}

// directory reads the one that the tag parent points to, or the first if that is 0.
func (r *reader) directory(offset uint64, parent Tag) (d directory) {
	counter := r.at(offset, r.counter)
	count := r.number(counter)
	if counter == nil || offset < headerSize {
		r.drop(damagedPart)
		return nil
	}
	entrySize := 4 + 2*r.word
	for i := range count {
		entry := r.at(offset+r.counter+i*entrySize, entrySize)
		if entry == nil || i == mostFields {
			r.drop(damagedPart)
			break
		}
		if tag := Tag(r.number(entry[:2])); d.find(tag).kind != 0 {
			continue // of a repeated tag, the first counts
		}
		if f := r.field(entry, parent); len(f.values) > 0 || len(f.below) > 0 {
			d = append(d, f)
		}
	}
	return d
}

// field is empty if the entry is left out.
func (r *reader) field(entry []byte, parent Tag) field {
	tag, word := Tag(r.number(entry[:2])), entry[4+r.word:]
	k, count := kind(r.number(entry[2:4])), r.number(entry[4:4+r.word])
	switch {
	case parent == 0 && (tag == photoDirectory || tag == gpsDirectory), parent == photoDirectory && tag == interopDirectory:
		if k == kindLong {
			word = word[:4] // in a BigTIFF too
		}
		return field{tag: tag, kind: kindLong, below: r.directory(r.number(word), tag)}
	case parent == 0 && !describes(tag):
		r.foreign = append(r.foreign, tag)
	case tag == makerNote:
		// Each maker has a format of its own, with offsets that would be wrong in another place.
		r.drop("EXIF's maker note, which may hold a preview,")
	case tag == padding, tag == photoDirectory, tag == gpsDirectory, tag == interopDirectory:
	default:
		values := r.values(k, count, word)
		if tag == XMP || !holdsPicture(values) {
			return field{tag: tag, kind: k, values: values}
		}
		r.drop(fmt.Sprintf("EXIF's tag %d, which holds a picture,", tag))
	}
	return field{}
}

func (r *reader) values(k kind, count uint64, word []byte) []byte {
	numberSize, numbers := k.shape()
	length := min(count, 1<<32) * uint64(numberSize*numbers)
	values := word[:min(length, r.word)]
	if length > r.word {
		values = r.at(r.number(word), length)
	}
	if numbers == 0 || values == nil || length > r.room {
		r.drop(damagedPart)
		return nil
	}
	r.room -= length
	return bytes.Clone(values)
}

// holdsPicture looks for JPEG and PNG. A few numbers may look like either by chance, but are too short.
func holdsPicture(values []byte) bool {
	const smallestPicture = 64
	return len(values) >= smallestPicture && (bytes.Contains(values, []byte("\xff\xd8\xff")) || bytes.Contains(values, []byte("\x89PNG")))
}
