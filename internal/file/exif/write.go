package exif

import (
	"bytes"
	"cmp"
	"math"
	"slices"
)

const entrySize = 12

// Encode returns a block of EXIF, or nil if there are no tags.
func (t *Tags) Encode() []byte {
	if t.IsEmpty() {
		return nil
	}
	w := writer{Tags: t, to: t.order(), file: []byte("II*\x00\x00\x00\x00\x00")}
	if t.bigEndian {
		w.file = []byte("MM\x00*\x00\x00\x00\x00")
	}
	first := w.directory(w.entries(t.first), 0)
	w.to.PutUint32(w.file[4:], first)
	return w.file
}

// AppendToTIFF gives the first page of a sound TIFF file a new directory at the file's end, with
// the tags and the XMP beside its own. It fails if that takes the offsets of a BigTIFF.
func (t *Tags) AppendToTIFF(file, xmp []byte) (longer []byte, ok bool) {
	target := Tags{bigEndian: file[0] == 'M'}
	w := writer{Tags: t, to: target.order(), file: file}
	if w.to.Uint16(file[2:]) != '*' {
		return file, false
	}
	old := file[w.to.Uint32(file[4:]):]
	own := old[2:][:entrySize*int(w.to.Uint16(old))]
	next := w.to.Uint32(old[2+len(own):])

	added := t.first
	if xmp != nil {
		added = append(slices.Clip(added), field{tag: XMP, kind: kindByte, values: xmp})
	}
	entries := append(slices.Collect(slices.Chunk(own, entrySize)), w.entries(added)...)
	first := w.directory(entries, next)
	if uint64(len(w.file)) > math.MaxUint32 {
		return file, false
	}
	w.to.PutUint32(w.file[4:], first)
	return w.file, true
}

// writer appends values before the directory that points to them.
type writer struct {
	*Tags
	to   byteOrder
	file []byte
}

// place appends data at an even offset, and returns that.
func (w *writer) place(data []byte) uint32 {
	w.file = append(w.file, make([]byte, len(w.file)%2)...)
	offset := uint32(len(w.file))
	w.file = append(w.file, data...)
	return offset
}

// directory sorts the entries, and keeps the first of each tag.
func (w *writer) directory(entries [][]byte, next uint32) (offset uint32) {
	slices.SortStableFunc(entries, func(a, b []byte) int { return cmp.Compare(w.to.Uint16(a), w.to.Uint16(b)) })
	entries = slices.CompactFunc(entries, func(a, b []byte) bool { return w.to.Uint16(a) == w.to.Uint16(b) })
	return w.place(slices.Concat(w.to.AppendUint16(nil, uint16(len(entries))), slices.Concat(entries...), w.to.AppendUint32(nil, next)))
}

func (w *writer) entries(d directory) (entries [][]byte) {
	const word = 4
	for _, f := range d {
		values := w.reordered(f)
		if f.below != nil {
			values = w.to.AppendUint32(nil, w.directory(w.entries(f.below), 0))
		}
		numberSize, numbers := f.kind.shape()
		entry := w.to.AppendUint16(w.to.AppendUint16(nil, uint16(f.tag)), uint16(f.kind))
		entry = w.to.AppendUint32(entry, uint32(len(values)/(numberSize*numbers)))
		if len(values) > word {
			values = w.to.AppendUint32(nil, w.place(values))
		}
		entries = append(entries, slices.Concat(entry, values, make([]byte, word-len(values))))
	}
	return entries
}

// reordered is a field's values in the byte order of the file.
func (w *writer) reordered(f field) []byte {
	if w.to == w.order() {
		return f.values
	}
	values := bytes.Clone(f.values)
	numberSize, _ := f.kind.shape()
	// A comment may name UTF-16 as its encoding, whose order is that of the file too.
	numbers, isUTF16 := bytes.CutPrefix(values, []byte("UNICODE\x00"))
	if isUTF16 {
		numberSize = 2
	}
	for number := range slices.Chunk(numbers, numberSize) {
		slices.Reverse(number)
	}
	return values
}
