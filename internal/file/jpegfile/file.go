package jpegfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
)

const (
	blockSide = 8
	blockSize = blockSide * blockSide
	// mostScans bounds the time for a file, as each scan goes over the whole picture.
	mostScans = 500
)

// File is a picture's headers, and its scans as they are coded.
type File struct {
	Width, Height int
	Apps          []App
	// Rest is what follows the picture.
	Rest []byte

	progressive, ended bool
	components         []component
	// mostAcross and mostDown are the largest sampling factors.
	mostAcross, mostDown int
	scans                []scan
}

type component struct {
	id byte
	// across and down count its blocks in a unit of an interleaved scan.
	across, down  int
	width, height int
	// stride counts the blocks in a row, with those that only fill the last unit.
	stride        int
	quantizerSlot byte
	// quantizer is the table in force at the component's first scan: its precision, then its values.
	quantizer []byte
}

type scan struct {
	parts []scanPart
	// first and last are the coefficients that it holds. Their bits from low up to high are
	// new, or all from low on if high is 0.
	first, last, high, low byte
	// interval counts the units between restart markers, if there are any.
	interval int
	coded    []byte
}

type scanPart struct {
	component int
	dc, ac    huffmanSpec
}

// tables are what the segments so far have set.
type tables struct {
	quantizers [4][]byte
	huffman    [2][4]huffmanSpec
	interval   int
}

// VariantError is a kind of JPEG that image/jpeg has no means to decode.
type VariantError struct {
	Name string
	// Remedy is a command that converts it.
	Remedy string
}

func (e *VariantError) Error() string { return e.Name + " is not supported" }

func damaged(part string) error { return fmt.Errorf("the JPEG's %s is damaged", part) }

// Parse reads the headers of the picture that data begins with. It allocates nothing by the
// declared size.
func Parse(data []byte) (*File, error) {
	f := &File{}
	// Frames of Motion JPEG leave out their Huffman tables, and mean the standard ones.
	current := tables{huffman: standardTables(defaultQuality).huffman}
	walk := segments{rest: bytes.TrimPrefix(data, []byte{0xff, markerStart})}
	for s, ok := walk.next(); ok; s, ok = walk.next() {
		err := f.take(s, &current)
		if err != nil && len(f.scans) == 0 {
			return nil, err
		}
		if err != nil {
			break // the scans so far still make a picture
		}
	}
	f.Rest, f.ended = walk.rest, walk.ended
	switch {
	case len(f.scans) > mostScans:
		return nil, fmt.Errorf("the JPEG has more than %d scans", mostScans)
	case len(f.scans) > 0:
		return f, nil
	case f.ended:
		return nil, errors.New("the JPEG has no pixels")
	}
	return nil, io.ErrUnexpectedEOF
}

// Size is what the frame header says, or zero if head, the start of a file, has no sound one.
func Size(head []byte) (width, height int) {
	var f File
	walk := segments{rest: bytes.TrimPrefix(head, []byte{0xff, markerStart})}
	for s, ok := walk.next(); ok && f.components == nil; s, ok = walk.next() {
		if f.take(s, &tables{}) != nil {
			return 0, 0
		}
	}
	return f.Width, f.Height
}

// Channels is the number of components.
func (f *File) Channels() int { return len(f.components) }

// App is what follows the tag in the first segment of that number and tag, or nil.
func (f *File) App(number int, tag string) []byte {
	for _, app := range f.Apps {
		body, found := bytes.CutPrefix(app.Body, []byte(tag))
		if found && app.Number == number {
			return body
		}
	}
	return nil
}

func (f *File) take(s segment, current *tables) error {
	switch s.marker {
	case markerBaseline, markerExtended, markerProgressive:
		return f.takeFrame(s)
	case 0xc3, 0xcb:
		return &VariantError{"lossless JPEG", "ffmpeg -i in.jpg out.png"}
	case 0xf7:
		return &VariantError{"JPEG-LS", "ffmpeg -i in.jls out.png"}
	case 0xc9, 0xca:
		return &VariantError{"JPEG with arithmetic coding", "jpegtran -copy all in.jpg > out.jpg"}
	case 0xc5, 0xc6, 0xc7, 0xcd, 0xce, 0xcf, 0xde:
		return &VariantError{"hierarchical JPEG", "the reference software of ISO/IEC 10918-7"}
	case markerScan:
		return f.takeScan(s, current)
	}
	if s.marker&0xf0 == markerApp {
		f.Apps = append(f.Apps, App{int(s.marker - markerApp), s.body})
	}
	return current.take(s)
}

func (t *tables) take(s segment) error {
	switch s.marker {
	case markerQuantizer:
		for rest := s.body; len(rest) > 0; {
			precision, slot := rest[0]>>4, rest[0]&15
			length := 1 + blockSize<<min(precision, 1)
			if precision > 1 || slot > 3 || len(rest) < length {
				return damaged("quantization table")
			}
			t.quantizers[slot] = append([]byte{precision << 4}, rest[1:length]...)
			rest = rest[length:]
		}
	case markerHuffman:
		for rest := s.body; len(rest) > 0; {
			class, slot := rest[0]>>4, rest[0]&15
			spec := leadingSpec(rest[1:])
			if class > 1 || slot > 3 || spec == nil {
				return damaged("Huffman table")
			}
			t.huffman[class][slot] = spec
			rest = rest[1+len(spec):]
		}
	case markerInterval:
		if len(s.body) != 2 {
			return damaged("restart interval")
		}
		t.interval = int(binary.BigEndian.Uint16(s.body))
	}
	return nil
}

func (f *File) takeFrame(s segment) error {
	const fixed, each = 6, 3
	if f.components != nil || len(s.body) <= fixed || len(s.body) != fixed+each*int(s.body[5]) {
		return damaged("frame header")
	}
	f.progressive = s.marker == markerProgressive
	f.Height = int(binary.BigEndian.Uint16(s.body[1:]))
	f.Width = int(binary.BigEndian.Uint16(s.body[3:]))
	switch bits, count := s.body[0], s.body[5]; {
	case bits != 8:
		return &VariantError{fmt.Sprintf("JPEG of %d bits", bits), "ffmpeg -i in.jpg out.png"}
	case count == 2 || count > 4:
		return &VariantError{fmt.Sprintf("JPEG with %d components", count), "the program that wrote it"}
	case f.Height == 0:
		return &VariantError{"JPEG that gives its height after the pixels (DNL)", "the reference software of ISO/IEC 10918-7"}
	}
	for entry := range slices.Chunk(s.body[fixed:], each) {
		c := component{id: entry[0], across: int(entry[1] >> 4), down: int(entry[1] & 15), quantizerSlot: entry[2]}
		if f.Width == 0 || min(c.across, c.down) < 1 || max(c.across, c.down) > 4 || c.quantizerSlot > 3 {
			return damaged("frame header")
		}
		f.mostAcross, f.mostDown = max(f.mostAcross, c.across), max(f.mostDown, c.down)
		f.components = append(f.components, c)
	}
	for i := range f.components {
		c := &f.components[i]
		c.width = geom.DivideUp(f.Width*c.across, f.mostAcross)
		c.height = geom.DivideUp(f.Height*c.down, f.mostDown)
		c.stride = geom.DivideUp(f.Width, blockSide*f.mostAcross) * c.across
	}
	return nil
}

func (f *File) takeScan(s segment, current *tables) error {
	const fixed, each = 4, 2
	if len(s.body) <= fixed || len(s.body) != fixed+each*int(s.body[0]) {
		return damaged("scan header")
	}
	entries, band := s.body[1:len(s.body)-3], s.body[len(s.body)-3:]
	found := scan{last: blockSize - 1, interval: current.interval, coded: s.coded}
	if f.progressive {
		found.first, found.last, found.high, found.low = band[0], band[1], band[2]>>4, band[2]&15
		dcOnly := found.last == 0
		if found.first > found.last || found.last >= blockSize || found.low > 13 || !dcOnly && (found.first == 0 || len(entries) > each) {
			return damaged("scan header")
		}
	}
	for entry := range slices.Chunk(entries, each) {
		index, dcSlot, acSlot := f.componentFor(entry[0], found.parts), entry[1]>>4, entry[1]&15
		if index < 0 || max(dcSlot, acSlot) > 3 {
			return damaged("scan header")
		}
		part := scanPart{index, current.huffman[0][dcSlot], current.huffman[1][acSlot]}
		if part.dc == nil && found.first == 0 && found.high == 0 || part.ac == nil && found.last > 0 {
			return errors.New("the JPEG lacks a Huffman table")
		}
		c := &f.components[index]
		if c.quantizer == nil {
			c.quantizer = current.quantizers[c.quantizerSlot]
		}
		if c.quantizer == nil {
			return errors.New("the JPEG lacks a quantization table")
		}
		found.parts = append(found.parts, part)
	}
	f.scans = append(f.scans, found)
	return nil
}

// componentFor passes over those already taken, since some writers give them all one id.
func (f *File) componentFor(id byte, taken []scanPart) int {
	for index, c := range f.components {
		if c.id == id && !slices.ContainsFunc(taken, func(p scanPart) bool { return p.component == index }) {
			return index
		}
	}
	return -1
}
