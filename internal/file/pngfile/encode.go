package pngfile

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"github.com/klauspost/compress/flate"

	"github.com/imfilter/imfilter/internal/file/parallel"
)

// Pixels are grey, or RGBA that is not premultiplied, with samples of 1 or 2 bytes, big-endian.
type Pixels struct {
	Width, Height         int
	Channels, SampleBytes int
	// Opaque leaves alpha out of the file.
	Opaque bool
	// Grey leaves the green and blue of RGBA out of the file, and keeps alpha. It overrules Opaque.
	Grey bool
	Row  func(y int) []byte
}

// stripBytes is about the size of a strip's rows. The file does not depend on the number of workers.
const stripBytes = 2 << 20

// Encode writes a file with the chunks before the pixels.
func Encode(w io.Writer, p Pixels, chunks []Chunk, workers int) error {
	colourType, channels := byte(hasColour|hasAlpha), p.Channels
	switch {
	case channels == 1:
		colourType = 0
	case p.Grey:
		colourType, channels = hasAlpha, 2
	case p.Opaque:
		colourType, channels = hasColour, 3
	}
	header := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(p.Width)), uint32(p.Height))
	head := appendChunk([]byte(Signature), "IHDR", append(header, byte(8*p.SampleBytes), colourType, 0, 0, 0))
	for _, c := range chunks {
		head = appendChunk(head, c.Kind, c.Body)
	}
	if _, err := w.Write(head); err != nil {
		return err
	}

	type strip struct {
		chunk []byte
		sum   adler
	}
	pixelBytes := channels * p.SampleBytes
	stripRows := 1 + stripBytes/(1+p.Width*pixelBytes)
	strips := (p.Height + stripRows - 1) / stripRows
	var sum adler
	err := parallel.InOrder(workers, strips, func() func(int) strip {
		k := newPacker(p, pixelBytes)
		return func(index int) strip {
			chunk := openChunk(nil, "IDAT")
			if index == 0 {
				chunk = append(chunk, zlibHeader...)
			}
			top := index * stripRows
			packed, sum := k.pack(top, min(top+stripRows, p.Height))
			return strip{closeChunk(append(chunk, packed...), 0), sum}
		}
	}, func(s strip) error {
		sum = sum.followedBy(s.sum)
		_, err := w.Write(s.chunk)
		return err
	})
	if err != nil {
		return err
	}
	_, err = w.Write(appendEnd(nil, sum))
	return err
}

// method is a way to pack rows.
type method struct {
	filter filter
	level  int
}

// quick suits photographs, where a search for repeats takes several times as long and finds little.
var quick = method{filterPaeth, flate.HuffmanOnly}

const (
	searching = 6
	// thorough is slow on a photograph, but not on a drawing, which also gains most from it.
	thorough = 8
)

// packer is one goroutine's scratch.
type packer struct {
	Pixels
	pixelBytes int
	// row and above have margins.
	row, above, filtered []byte
	packed               bytes.Buffer
	writers              map[int]*flate.Writer
}

func newPacker(p Pixels, pixelBytes int) *packer {
	length := p.Width*pixelBytes + 2*margin
	return &packer{Pixels: p, pixelBytes: pixelBytes, row: make([]byte, length), above: make([]byte, length), writers: map[int]*flate.Writer{}}
}

// pack returns deflate blocks that end on a byte, and stay valid until the next call.
func (k *packer) pack(top, bottom int) ([]byte, adler) {
	m := k.choose(top, bottom)
	k.filtered = k.appendFiltered(k.filtered[:0], m.filter, top, bottom)
	return k.deflate(m.level), adlerOf(k.filtered)
}

// choose tries the methods on a few rows from two places in the strip.
func (k *packer) choose(top, bottom int) method {
	const sampleBytes = 24 << 10
	sampleRows := max(2, sampleBytes/len(k.row))
	middle := (top + bottom) / 2
	sample := func(f filter) {
		k.filtered = k.filtered[:0]
		for _, half := range [][2]int{{top, middle}, {middle, bottom}} {
			first := max((half[0]+half[1]-sampleRows)/2, half[0])
			k.filtered = k.appendFiltered(k.filtered, f, first, min(first+sampleRows, half[1]))
		}
	}
	sample(filterPaeth)
	quickSize := len(k.deflate(quick.level))
	best, bestSize := method{filterPaeth, searching}, len(k.deflate(searching))
	if quickSize <= bestSize+bestSize/20 && k.Height > bottom-top {
		return quick
	}
	for _, f := range []filter{filterUp, filterNone} {
		sample(f)
		if size := len(k.deflate(searching)); size < bestSize {
			best.filter, bestSize = f, size
		}
	}
	switch {
	case quickSize <= bestSize:
		return quick
	case bestSize < len(k.filtered)/16 || k.Height == bottom-top:
		best.level = thorough
	}
	return best
}

func (k *packer) appendFiltered(dst []byte, f filter, top, bottom int) []byte {
	length := k.Width * k.pixelBytes
	dst = slices.Grow(dst, (bottom-top)*(1+length)+margin)
	clear(k.row)
	if top > 0 {
		k.load(top - 1)
	}
	for y := top; y < bottom; y++ {
		k.row, k.above = k.above, k.row
		k.load(y)
		dst = append(dst, byte(f))
		f.apply(dst[len(dst):cap(dst)], k.row, k.above, k.pixelBytes)
		dst = dst[:len(dst)+length]
	}
	return dst
}

// load copies a row as the file holds it. What it writes past a pixel, the next one covers.
func (k *packer) load(y int) {
	le, dst, src := binary.LittleEndian, k.row[margin:], k.Row(y)
	switch {
	case k.Grey && k.pixelBytes == 2:
		for ; len(src) >= 4; dst, src = dst[2:], src[4:] {
			dst[0], dst[1] = src[0], src[3]
		}
	case k.Grey && k.pixelBytes == 4:
		for ; len(src) >= 8; dst, src = dst[4:], src[8:] {
			dst[0], dst[1], dst[2], dst[3] = src[0], src[1], src[6], src[7]
		}
	case k.pixelBytes == 3:
		for ; len(src) >= 8; dst, src = dst[6:], src[8:] {
			pair := le.Uint64(src)
			le.PutUint64(dst, pair&0xffffff|pair>>32<<24)
		}
	case k.pixelBytes == 6:
		for ; len(src) >= 8; dst, src = dst[6:], src[8:] {
			le.PutUint64(dst, le.Uint64(src))
		}
	}
	copy(dst, src)
}

// deflate packs k.filtered. A buffer takes every write, and the levels are valid, so nothing fails.
func (k *packer) deflate(level int) []byte {
	if k.writers[level] == nil {
		k.writers[level], _ = flate.NewWriter(nil, level)
	}
	w := k.writers[level]
	k.packed.Reset()
	w.Reset(&k.packed)
	_, _ = w.Write(k.filtered)
	_ = w.Flush()
	return k.packed.Bytes()
}
