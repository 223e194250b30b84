package pngfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/png"
	"io"
	"math"
	"slices"
	"sync"

	"github.com/klauspost/compress/flate"
)

// Flaw is what is wrong with a file that still shows a picture.
type Flaw int

// The flaws. Where pixels are missing, their samples are 0.
const (
	NoFlaw Flaw = iota
	MissingPixels
	// WrongChecksum means that the chunks' checksums or the stream's vouch for the pixels, but not both.
	WrongChecksum
)

var errDamagedPixels = errors.New("the PNG's pixels are damaged")

// Decode returns the picture as package image/png does.
func (f *File) Decode() (image.Image, Flaw, error) {
	head := appendChunk([]byte(Signature), "IHDR", f.chunks["IHDR"])
	for _, kind := range []string{"PLTE", "tRNS"} {
		if f.chunks[kind] != nil && f.shapesPixels(kind) {
			head = appendChunk(head, kind, f.chunks[kind])
		}
	}
	head = appendChunk(head, "IDAT", zlibHeader)
	if _, err := png.DecodeConfig(bytes.NewReader(head)); err != nil {
		return nil, NoFlaw, err
	}

	const queued = 8
	pieces := &queue{current: head, waiting: make(chan []byte, queued), spare: make(chan []byte, queued+2), done: make(chan struct{})}
	var flaw Flaw
	var inflateErr error
	var inflater sync.WaitGroup
	inflater.Go(func() {
		defer close(pieces.waiting)
		flaw, inflateErr = f.inflate(pieces)
	})
	img, err := func() (image.Image, error) {
		defer close(pieces.done)
		return png.Decode(pieces)
	}()
	inflater.Wait()
	if inflateErr != nil {
		return nil, NoFlaw, inflateErr
	}
	return img, flaw, err
}

// inflate sends just as many bytes as the rows take, in stored blocks, and then the file's end.
func (f *File) inflate(to *queue) (flaw Flaw, err error) {
	packed := bytes.NewReader(slices.Concat(f.packed...))
	var header [2]byte
	if _, err := io.ReadFull(packed, header[:]); err != nil {
		return flaw, err
	}
	rows := flate.NewReader(packed)
	var sum adler
	total := f.filteredLength()
	for left := total; left > 0; {
		length := uint16(min(left, math.MaxUint16))
		piece := append(openChunk(to.buffer(), "IDAT"), 0, byte(length), byte(length>>8), ^byte(length), ^byte(length>>8))
		piece = piece[:len(piece)+int(length)]
		block := piece[len(piece)-int(length):]
		n, err := io.ReadFull(rows, block)
		switch {
		case err == nil:
		case f.doubtful || !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF):
			return flaw, errDamagedPixels
		case left == total && n == 0:
			return flaw, io.ErrUnexpectedEOF
		default:
			clear(block[n:])
			flaw = MissingPixels
		}
		sum = sum.followedBy(adlerOf(block))
		if !to.send(closeChunk(piece, 0)) {
			return flaw, nil
		}
		left -= uint64(length)
	}
	to.send(appendEnd(nil, sum))

	// The stream's checksum counts only where it follows at once: surplus data may have no end.
	var stated [4]byte
	_, surplusErr := io.ReadFull(rows, stated[:1])
	_, sumErr := io.ReadFull(packed, stated[:])
	checked := errors.Is(surplusErr, io.EOF) && sumErr == nil
	right := checked && binary.BigEndian.Uint32(stated[:]) == sum.value()
	switch {
	case f.doubtful && !right:
		return flaw, errDamagedPixels
	case flaw == NoFlaw && (f.doubtful || checked && !right):
		return WrongChecksum, nil
	}
	return flaw, nil
}

// filteredLength counts the bytes of all rows, each with its filter's number.
func (f *File) filteredLength() (length uint64) {
	header := f.chunks["IHDR"]
	channels := map[byte]uint64{0: 1, hasColour: 3, hasColour | hasPalette: 1, hasAlpha: 2, hasColour | hasAlpha: 4}[header[colourTypeAt]]
	type pass struct{ left, top, stepX, stepY uint64 }
	passes := []pass{{0, 0, 1, 1}}
	if header[interlaceAt] != 0 {
		passes = []pass{{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}}
	}
	for _, p := range passes {
		width := (uint64(f.Width) + p.stepX - 1 - p.left) / p.stepX
		height := (uint64(f.Height) + p.stepY - 1 - p.top) / p.stepY
		if width > 0 {
			length += height * (1 + (width*channels*uint64(header[depthAt])+7)/8)
		}
	}
	return length
}

// queue is a pipe that lets its writer run ahead.
type queue struct {
	waiting, spare chan []byte
	// done is closed when the reader stops.
	done    chan struct{}
	current []byte
	read    int
}

// pieceCapacity holds a chunk with a stored block of the greatest length.
const pieceCapacity = 12 + 5 + math.MaxUint16

func (q *queue) buffer() []byte {
	select {
	case used := <-q.spare:
		return used[:0]
	default:
		return make([]byte, 0, pieceCapacity)
	}
}

func (q *queue) send(piece []byte) (taken bool) {
	select {
	case q.waiting <- piece:
		return true
	case <-q.done:
		return false
	}
}

func (q *queue) Read(p []byte) (int, error) {
	if q.read == len(q.current) {
		if cap(q.current) >= pieceCapacity && len(q.spare) < cap(q.spare) {
			q.spare <- q.current
		}
		q.current, q.read = <-q.waiting, 0
	}
	if q.current == nil {
		return 0, io.EOF
	}
	n := copy(p, q.current[q.read:])
	q.read += n
	return n, nil
}
