package imageio

import (
	"bytes"
	"compress/lzw"
	"encoding/binary"
	"image"
	"image/draw"
	"image/gif"
	"io"
	"math"
	"slices"
	"time"
)

var gifCodec = codec{
	decode:          decodeGIF,
	encode:          amended(encodeGIF, addToGIF),
	declaredSize:    gifSize,
	longestSide:     math.MaxUint16,
	holds:           framesOfOneSize,
	holdsResolution: func(Resolution) bool { return false },
}

// tick is the unit of a GIF's delays.
const tick = 10 * time.Millisecond

// The bytes that begin a GIF's blocks, and its extensions.
const (
	gifExtension, gifPatch, gifTrailer = 0x21, 0x2c, 0x3b
	gifControl, gifApplication         = 0xf9, 0xff
)

// storedGIF is a file's blocks. Package image/gif refuses many files that browsers show.
type storedGIF struct {
	screen    image.Rectangle
	patches   []storedPatch
	loopCount int
	xmp       []byte
	// cut is set if the file ends within a block.
	cut bool
}

// storedPatch is the part of a frame that differs from what the last one left.
type storedPatch struct {
	bounds      image.Rectangle
	palette     []byte
	transparent int
	interlaced  bool
	disposal    byte
	delay       time.Duration
	literalBits int
	packed      []byte
}

// gifParser reads zeros past the end of the file.
type gifParser struct {
	rest []byte
	cut  bool
}

func (r *gifParser) take(n int) []byte {
	taken := r.rest[:min(n, len(r.rest))]
	r.rest = r.rest[len(taken):]
	if len(taken) < n {
		r.cut = true
		return slices.Concat(taken, make([]byte, n-len(taken)))
	}
	return taken
}

func (r *gifParser) point() image.Point {
	pair := r.take(4)
	return image.Pt(int(binary.LittleEndian.Uint16(pair)), int(binary.LittleEndian.Uint16(pair[2:])))
}

// palette is the one that the flags announce, or else fallback.
func (r *gifParser) palette(flags byte, fallback []byte) []byte {
	if flags&0x80 == 0 {
		return fallback
	}
	return r.take(3 << (flags&7 + 1))
}

// data joins sub-blocks, as far as the file has them.
func (r *gifParser) data() (joined []byte) {
	for length := int(r.take(1)[0]); length > 0; length = int(r.take(1)[0]) {
		joined = append(joined, r.take(min(length, len(r.rest)))...)
	}
	return joined
}

func parseGIF(data []byte) storedGIF {
	r := gifParser{rest: data[len("GIF89a"):]}
	file := storedGIF{screen: image.Rectangle{Max: r.point()}, loopCount: -1}
	shared := r.palette(r.take(3)[0], nil)
	next := storedPatch{transparent: -1}
	for len(r.rest) > 0 {
		switch r.take(1)[0] {
		case gifTrailer:
			return file
		case gifExtension:
			if file.xmp == nil {
				file.xmp = gifXMP(r.rest)
			}
			label := r.take(1)[0]
			file.takeExtension(label, r.data(), &next)
			file.cut = r.cut
		case gifPatch:
			corner := r.point()
			next.bounds = image.Rectangle{Max: r.point()}.Add(corner)
			flags := r.take(1)[0]
			next.interlaced, next.palette = flags&0x40 != 0, r.palette(flags, shared)
			next.literalBits = int(r.take(1)[0])
			file.cut = r.cut
			next.packed = r.data()
			if !file.cut {
				file.patches = append(file.patches, next)
			}
			next = storedPatch{transparent: -1}
		case 0: // a block that was ended twice
		default:
			// Before the first frame this is padding. Later, only a control block is a sure sign of more.
			if len(file.patches) > 0 {
				control := bytes.Index(r.rest, []byte{gifExtension, gifControl, 4})
				if control < 0 {
					return file
				}
				r.rest = r.rest[control:]
			}
		}
	}
	return file
}

func (f *storedGIF) takeExtension(label byte, body []byte, next *storedPatch) {
	const loopTag = len("NETSCAPE2.0\x01")
	switch {
	case label == gifControl && len(body) >= 4:
		next.disposal, next.delay = body[0]>>2&7, time.Duration(binary.LittleEndian.Uint16(body[1:]))*tick
		if body[0]&1 != 0 {
			next.transparent = int(body[3])
		}
	case label == gifApplication && len(body) >= loopTag+2:
		if tag := string(body[:loopTag]); tag == "NETSCAPE2.0\x01" || tag == "ANIMEXTS1.0\x01" {
			f.loopCount = int(binary.LittleEndian.Uint16(body[loopTag:]))
		}
	}
}

// shownScreen grows to hold the first frame, and cuts off the others, as in browsers.
func (f *storedGIF) shownScreen() image.Rectangle {
	if len(f.patches) == 0 {
		return f.screen
	}
	corner := f.patches[0].bounds.Max
	return image.Rect(0, 0, max(f.screen.Dx(), corner.X), max(f.screen.Dy(), corner.Y))
}

func gifSize(head []byte) (width, height int) {
	stored := parseGIF(head)
	return stored.shownScreen().Dx(), stored.shownScreen().Dy()
}

// decodeGIF plays the animation, since a stored frame is only what changed.
func decodeGIF(data []byte, o Options) (*Picture, error) {
	stored := parseGIF(data)
	if len(stored.patches) == 0 {
		return nil, io.ErrUnexpectedEOF
	}
	screen := stored.shownScreen()
	if err := checkSize(image.Config{Width: screen.Dx(), Height: screen.Dy()}, len(stored.patches), o.MaxPixels); err != nil {
		return nil, err
	}

	frames, canvas := make([]Frame, len(stored.patches)), image.NewNRGBA(screen)
	missing := stored.cut
	for i, patch := range stored.patches {
		shown := &image.NRGBA{Pix: slices.Clone(canvas.Pix), Stride: canvas.Stride, Rect: screen}
		found, whole := patch.drawOn(shown)
		if i == 0 && !found && !whole {
			return nil, io.ErrUnexpectedEOF
		}
		missing = missing || !whole
		frames[i] = Frame{Image: shown, Delay: patch.delay}
		if patch.disposal != gif.DisposalPrevious {
			copy(canvas.Pix, shown.Pix)
		}
		if patch.disposal == gif.DisposalBackground {
			draw.Draw(canvas, patch.bounds, image.Transparent, image.Point{}, draw.Src) // as browsers do
		}
		if len(frames) == 1 {
			frames[0].Image = grayIfPossible(shown)
		}
	}
	if missing {
		o.Warn(missingPixels)
	}
	p := &Picture{Frame: frames[0], Later: frames[1:], LoopCount: stored.loopCount}
	p.origin.xmp = bytes.Clone(stored.xmp)
	return p, nil
}

// drawOn reports whether the patch had any pixels, and all of them.
func (p *storedPatch) drawOn(canvas *image.NRGBA) (found, whole bool) {
	if p.bounds.Empty() {
		return false, true
	}
	// An index past the palette is black, and without a palette each is a grey.
	var colours [paletteSize][4]byte
	for i := range colours {
		colours[i] = [4]byte{3: 255}
		if p.palette == nil {
			colours[i] = [4]byte{byte(i), byte(i), byte(i), 255}
		}
		if 3*i < len(p.palette) {
			copy(colours[i][:3], p.palette[3*i:])
		}
	}
	type pass struct{ first, step int }
	passes := []pass{{0, 1}}
	if p.interlaced {
		passes = []pass{{0, 8}, {4, 8}, {2, 4}, {1, 2}}
	}

	indices := lzw.NewReader(bytes.NewReader(p.packed), lzw.LSB, p.literalBits)
	row, visible := make([]byte, p.bounds.Dx()), p.bounds.Intersect(canvas.Rect)
	for _, pass := range passes {
		for y := p.bounds.Min.Y + pass.first; y < p.bounds.Max.Y; y += pass.step {
			n, err := io.ReadFull(indices, row)
			found = found || n > 0
			for x, index := range row[:min(n, visible.Dx())] {
				if int(index) != p.transparent && y < visible.Max.Y {
					*(*[4]byte)(canvas.Pix[canvas.PixOffset(visible.Min.X+x, y):]) = colours[index]
				}
			}
			if err != nil {
				return found, false
			}
		}
	}
	return found, true
}
