package jpegfile

import (
	"image"
	"io"
	"math/bits"

	"github.com/imfilter/imfilter/internal/file/parallel"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// coder writes blocks of luma, or of chroma.
type coder struct {
	quantizer *simd.Quantizer
	dc, ac    *[256]code
}

// encoder writes a picture a row of units at a time. A restart marker after each row makes the
// rows independent, so the file is the same for any number of workers.
type encoder struct {
	pix                   []byte
	stride, width, height int
	// pixelBytes is 1 for grey, whose unit is a block, and 4 for colour, whose unit is 2×2 blocks.
	pixelBytes, unitSide int
	luma, chroma         coder
}

// EncodeGray writes a baseline file with the apps. The quality is from 1 to 100, and the
// sides from 1 to 65535.
func EncodeGray(w io.Writer, img *image.Gray, apps []App, quality, workers int) error {
	e := encoder{pix: img.Pix, stride: img.Stride, width: img.Rect.Dx(), height: img.Rect.Dy(), pixelBytes: 1, unitSide: blockSide}
	return e.encode(w, apps, quality, workers)
}

// EncodeRGB is like [EncodeGray], with chroma at half size each way. It ignores alpha.
func EncodeRGB(w io.Writer, img *image.RGBA, apps []App, quality, workers int) error {
	e := encoder{pix: img.Pix, stride: img.Stride, width: img.Rect.Dx(), height: img.Rect.Dy(), pixelBytes: 4, unitSide: simd.UnitSide}
	return e.encode(w, apps, quality, workers)
}

func (e *encoder) encode(w io.Writer, apps []App, quality, workers int) error {
	t := standardTables(quality)
	for slot, c := range []*coder{&e.luma, &e.chroma} {
		*c = coder{simd.NewQuantizer(t.quantizers[slot][1:]), t.huffman[0][slot].codes(), t.huffman[1][slot].codes()}
	}
	write := func(data []byte) error {
		_, err := w.Write(data)
		return err
	}
	if err := write(e.header(&t, apps)); err != nil {
		return err
	}
	rows := geom.DivideUp(e.height, e.unitSide)
	stripRows := geom.DivideUp(stripUnits, geom.DivideUp(e.width, e.unitSide))
	return parallel.InOrder(workers, geom.DivideUp(rows, stripRows), func() func(int) []byte {
		lastSize, s := 0, new(scratch)
		return func(strip int) []byte {
			out := make([]byte, 0, lastSize+lastSize/4)
			for row := strip * stripRows; row < min((strip+1)*stripRows, rows); row++ {
				marker := byte(markerRestart + row%restartMarkers)
				if row == rows-1 {
					marker = markerEnd
				}
				out = append(e.appendRow(out, row*e.unitSide, s), 0xff, marker)
			}
			lastSize = len(out)
			return out
		}
	}, write)
}

func (e *encoder) header(t *tables, apps []App) []byte {
	// Each component has an id, and then its sampling and quantizer, or its Huffman tables.
	slots, inFrame, inScan := 1, []byte{1, 1, 0x11, 0}, []byte{1, 1, 0x00}
	if e.pixelBytes > 1 {
		slots, inFrame, inScan = 2, []byte{3, 1, 0x22, 0, 2, 0x11, 1, 3, 0x11, 1}, []byte{3, 1, 0x00, 2, 0x11, 3, 0x11}
	}
	file := []byte{0xff, markerStart}
	for _, app := range apps {
		file = appendSegment(file, byte(markerApp+app.Number), app.Body)
	}
	for slot := range byte(slots) {
		file = appendSegment(file, markerQuantizer, []byte{slot}, t.quantizers[slot][1:])
	}
	file = appendSegment(file, markerBaseline, []byte{8}, bigEndian(e.height), bigEndian(e.width), inFrame)
	for slot := range byte(slots) {
		file = appendSegment(file, markerHuffman, []byte{slot}, t.huffman[0][slot], []byte{0x10 | slot}, t.huffman[1][slot])
	}
	file = appendSegment(file, markerInterval, bigEndian(geom.DivideUp(e.width, e.unitSide)))
	return appendSegment(file, markerScan, inScan, []byte{0, blockSize - 1, 0})
}

// scratch holds a group of simd.Cell units, side by side in the picture.
type scratch struct {
	units  simd.Units
	blocks [6]simd.Coefficients
	padded [4 * simd.Cell * simd.UnitSide * simd.UnitSide]byte
}

func (e *encoder) appendRow(out []byte, top int, s *scratch) []byte {
	// These are for each block of a unit.
	coders, components := []*coder{&e.luma}, []int{0}
	if e.pixelBytes > 1 {
		coders, components = []*coder{&e.luma, &e.luma, &e.luma, &e.luma, &e.chroma, &e.chroma}, []int{0, 0, 0, 0, 1, 2}
	}
	w := bitWriter{out: out}
	var previousDC [3]int32
	for left := 0; left < e.width; left += simd.Cell * e.unitSide {
		pix, stride := e.group(left, top, s.padded[:0])
		if e.pixelBytes == 1 {
			loadGrey(&s.units, pix, stride)
		} else {
			s.units.SplitColours(pix, stride)
		}
		for i, c := range coders {
			s.units.Transform(&s.blocks[i], i, c.quantizer)
		}
		for lane := range min(simd.Cell, geom.DivideUp(e.width-left, e.unitSide)) {
			for i, c := range coders {
				c.put(&w, &s.blocks[i], lane, &previousDC[components[i]])
			}
		}
	}
	return w.finish()
}

// group is the pixels from a corner on. Past the picture's edge, the last ones are repeated in padded.
func (e *encoder) group(left, top int, padded []byte) (pix []byte, stride int) {
	width := simd.Cell * e.unitSide
	inside := min(width, e.width-left)
	if inside == width && top+e.unitSide <= e.height {
		return e.pix[top*e.stride+left*e.pixelBytes:], e.stride
	}
	stride = width * e.pixelBytes
	for y := range e.unitSide {
		row := e.pix[min(top+y, e.height-1)*e.stride+left*e.pixelBytes:][:inside*e.pixelBytes]
		padded = append(padded[:y*stride], row...)
		for range -inside & (e.unitSide - 1) { // the units after this one are not written
			padded = append(padded, row[len(row)-e.pixelBytes:]...)
		}
	}
	return padded[:e.unitSide*stride], stride
}

func loadGrey(dst *simd.Units, pix []byte, stride int) {
	for y := range blockSide {
		row := (*[simd.Cell * blockSide]byte)(pix[y*stride:])
		for x := range blockSide {
			cell := &dst[y*simd.UnitSide+x]
			for lane := range cell {
				cell[lane] = float32(int(row[lane*blockSide+x]) - 128)
			}
		}
	}
}

// put writes one lane's block.
func (c *coder) put(w *bitWriter, block *simd.Coefficients, lane int, previousDC *int32) {
	dc := block.Values[0][lane]
	w.putValue(c.dc, 0, dc-*previousDC)
	*previousDC = dc
	last := uint(0)
	for rest := bits.Reverse64(block.Present(lane)) &^ 1; rest != 0; rest &= rest - 1 {
		k := uint(bits.TrailingZeros64(rest)) % blockSize
		zeros := k - last - 1
		for ; zeros >= 16; zeros -= 16 {
			w.putCode(c.ac[sixteenZeros])
		}
		w.putValue(c.ac, zeros, block.Values[k][lane])
		last = k
	}
	if last < blockSize-1 {
		w.putCode(c.ac[endOfBlock])
	}
}
