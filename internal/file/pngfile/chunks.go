// Package pngfile reads and writes PNG on more than one core.
//
// Reading leaves the pixels to package image/png, which gets a sound file made of the chunks that
// it needs, while another goroutine inflates for it. Writing filters and deflates strips side by side.
package pngfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"
)

// Signature begins every PNG file.
const Signature = "\x89PNG\r\n\x1a\n"

// The bits of the header's colour type.
const (
	hasPalette = 1 << iota
	hasColour
	hasAlpha
)

// The places in the header's body.
const (
	depthAt, colourTypeAt, interlaceAt = 8, 9, 12
	headerLength                       = 13
)

// Chunk is a part of a file.
type Chunk struct {
	Kind string
	Body []byte
}

// File is a PNG's chunks.
type File struct {
	Width, Height int
	// Damaged are the kinds of chunk that were left out for a wrong checksum.
	Damaged []string
	// Texts are the sound tEXt, zTXt and iTXt chunks.
	Texts []Chunk

	// chunks has the first of each kind but IDAT and the texts.
	chunks map[string][]byte
	// packed are the bodies of the IDAT chunks.
	packed [][]byte
	// doubtful is set if one of those has a wrong checksum.
	doubtful bool
	// otherFrames counts the animation's frames that begin after the pixels.
	otherFrames int
}

// Parse reads data, which begins with the signature, as far as it goes.
func Parse(data []byte) (*File, error) {
	f := &File{chunks: map[string][]byte{}}
	for rest := data[len(Signature):]; len(rest) >= 8; {
		length, kind := uint64(binary.BigEndian.Uint32(rest)), string(rest[4:8])
		if kind == "IEND" {
			break
		}
		if length+12 > uint64(len(rest)) {
			if kind == "IDAT" {
				f.packed = append(f.packed, rest[8:min(8+length, uint64(len(rest)))])
			}
			break
		}
		body, stated := rest[8:8+length], binary.BigEndian.Uint32(rest[8+length:])
		sound := checksum(kind, body) == stated
		if !sound && checksum("tRNS", body) == stated {
			kind = "tRNS" // with its name damaged, it would pass for a chunk that does not matter
		}
		if err := f.take(Chunk{kind, body}, sound); err != nil {
			return nil, err
		}
		rest = rest[12+length:]
	}

	header := f.chunks["IHDR"]
	if f.packed == nil {
		return nil, io.ErrUnexpectedEOF
	}
	if len(header) != headerLength {
		return nil, errors.New("the PNG has no header")
	}
	width, height := binary.BigEndian.Uint32(header), binary.BigEndian.Uint32(header[4:])
	if max(width, height) > math.MaxInt32 {
		return nil, fmt.Errorf("the picture's size is %d×%d", width, height)
	}
	f.Width, f.Height = int(width), int(height)
	return f, nil
}

// Size is what the header says, or zero if head, the start of a file, has no sound one.
func Size(head []byte) (width, height int) {
	const bodyAt = len(Signature) + 8
	if len(head) < bodyAt+headerLength+4 {
		return 0, 0
	}
	header := head[bodyAt:][:headerLength]
	if checksum("IHDR", header) != binary.BigEndian.Uint32(head[bodyAt+headerLength:]) {
		return 0, 0
	}
	side := func(at int) int { return int(min(binary.BigEndian.Uint32(header[at:]), math.MaxInt32)) }
	return side(0), side(4)
}

func checksum(kind string, body []byte) uint32 {
	return crc32.Update(crc32.ChecksumIEEE([]byte(kind)), crc32.IEEETable, body)
}

func (f *File) take(c Chunk, sound bool) error {
	switch {
	case c.Kind == "IDAT":
		f.packed = append(f.packed, c.Body)
		f.doubtful = f.doubtful || !sound
	case c.Kind == "fcTL":
		if f.packed != nil {
			f.otherFrames++
		}
	case sound && (c.Kind == "tEXt" || c.Kind == "zTXt" || c.Kind == "iTXt"):
		f.Texts = append(f.Texts, c)
	case f.chunks[c.Kind] != nil:
	case sound:
		f.chunks[c.Kind] = c.Body
	case c.Kind == "IHDR" || f.shapesPixels(c.Kind):
		return fmt.Errorf("the PNG's %s chunk is damaged", c.Kind)
	case len(f.Damaged) < 64 && !slices.Contains(f.Damaged, c.Kind):
		f.Damaged = append(f.Damaged, c.Kind)
	}
	return nil
}

// shapesPixels reports whether the pixels depend on a chunk of that kind. Some writers leave a
// palette or a transparent colour in files where they have no effect.
func (f *File) shapesPixels(kind string) bool {
	header := f.chunks["IHDR"]
	if len(header) != headerLength {
		return false
	}
	return kind == "PLTE" && header[colourTypeAt]&hasPalette != 0 || kind == "tRNS" && header[colourTypeAt]&hasAlpha == 0
}

// Chunk is the body of the first sound chunk of that kind, or nil.
func (f *File) Chunk(kind string) []byte { return f.chunks[kind] }

// IsGrey reports whether the file stores grey, with or without transparency.
func (f *File) IsGrey() bool { return f.chunks["IHDR"][colourTypeAt]&hasColour == 0 }

// OtherFrames counts an animation's frames beside the picture that Decode returns.
func (f *File) OtherFrames() int { return f.otherFrames }

// openChunk appends the start of a chunk, whose body the caller appends.
func openChunk(file []byte, kind string) []byte { return append(append(file, 0, 0, 0, 0), kind...) }

// closeChunk completes the chunk that begins at start.
func closeChunk(file []byte, start int) []byte {
	binary.BigEndian.PutUint32(file[start:], uint32(len(file)-start-8))
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[start+4:]))
}

func appendChunk(file []byte, kind string, body []byte) []byte {
	return closeChunk(append(openChunk(file, kind), body...), len(file))
}

// zlibHeader announces deflate with a window of 32 KB.
var zlibHeader = []byte{0x78, 0x9c}

// appendEnd closes the zlib stream with an empty last block, and then the file.
func appendEnd(file []byte, sum adler) []byte {
	file = appendChunk(file, "IDAT", binary.BigEndian.AppendUint32([]byte{1, 0, 0, 0xff, 0xff}, sum.value()))
	return appendChunk(file, "IEND", nil)
}
