package jpegfile

import (
	"image"
	"io"
	"math/bits"

	"github.com/imfilter/imfilter/internal/file/parallel"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
)

// LongestSide is the most that libjpeg reads, though the header could say 65535.
const LongestSide = 65500

// coder writes the blocks of one component.
type coder struct {
	quantizer *simd.Quantizer
	dc, ac    *[256]code
}

// encoder writes a picture a row of units at a time. A restart marker after each row makes the
// rows independent, so the file is the same for any number of workers.
type encoder struct {
	pix                   []byte
	stride, width, height int
	// pixelBytes is 1 for grey, and 4 for colour.
	pixelBytes int
	components []componentCoding
	coders     [len(Coding{})]coder
	layout
}

// EncodeGray writes a file with the apps. The sides are from 1 to [LongestSide].
func EncodeGray(w io.Writer, img *image.Gray, apps []App, c Coding, workers int) error {
	e := encoder{pix: img.Pix, stride: img.Stride, width: img.Rect.Dx(), height: img.Rect.Dy(), pixelBytes: 1}
	e.components, e.layout = []componentCoding{{1, 1, c[0].steps}}, greyLayout
	return e.encode(w, apps, workers)
}

// EncodeRGB is like [EncodeGray]. It ignores alpha.
func EncodeRGB(w io.Writer, img *image.RGBA, apps []App, c Coding, workers int) error {
	e := encoder{pix: img.Pix, stride: img.Stride, width: img.Rect.Dx(), height: img.Rect.Dy(), pixelBytes: 4}
	e.components, e.layout = c[:], colourLayout(&c)
	return e.encode(w, apps, workers)
}

// huffmanSlot is 0 for luma, and 1 for chroma.
func huffmanSlot(component int) byte { return byte(min(component, 1)) }

func (e *encoder) encode(w io.Writer, apps []App, workers int) error {
	t := standardTables(defaultQuality)
	for i, c := range e.components {
		slot := huffmanSlot(i)
		e.coders[i] = coder{simd.NewQuantizer(c.steps[:]), t.huffman[0][slot].codes(), t.huffman[1][slot].codes()}
	}
	write := func(data []byte) error {
		_, err := w.Write(data)
		return err
	}
	if err := write(e.header(&t, apps)); err != nil {
		return err
	}
	rows := geom.DivideUp(e.height, e.unitHeight)
	stripRows := geom.DivideUp(stripUnits, geom.DivideUp(e.width, e.laneWidth()))
	return parallel.InOrder(workers, geom.DivideUp(rows, stripRows), func() func(int) []byte {
		lastSize, s := 0, e.newScratch()
		return func(strip int) []byte {
			out := make([]byte, 0, lastSize+lastSize/4)
			for row := strip * stripRows; row < min((strip+1)*stripRows, rows); row++ {
				marker := byte(markerRestart + row%restartMarkers)
				if row == rows-1 {
					marker = markerEnd
				}
				out = append(e.appendRow(out, row*e.unitHeight, s), 0xff, marker)
			}
			lastSize = len(out)
			return out
		}
	}, write)
}

func (e *encoder) header(t *tables, apps []App) []byte {
	file := []byte{0xff, markerStart}
	for _, app := range apps {
		file = appendSegment(file, byte(markerApp+app.Number), app.Body)
	}
	frame, count := byte(markerBaseline), byte(len(e.components))
	inFrame, inScan := []byte{count}, []byte{count}
	for i, c := range e.components {
		// Red shares blue's table if it can.
		slot := i
		if i == 2 && c.steps == e.components[1].steps {
			slot = 1
		} else {
			file = appendSegment(file, markerQuantizer, c.steps.table(byte(slot)))
		}
		if c.steps.isWide() {
			frame = markerExtended
		}
		id := byte(i + 1)
		inFrame = append(inFrame, id, byte(c.across<<4|c.down), byte(slot))
		inScan = append(inScan, id, huffmanSlot(i)<<4|huffmanSlot(i))
	}
	file = appendSegment(file, frame, []byte{8}, bigEndian(e.height), bigEndian(e.width), inFrame)
	for slot := range min(count, 2) {
		file = appendSegment(file, markerHuffman, []byte{slot}, t.huffman[0][slot], []byte{0x10 | slot}, t.huffman[1][slot])
	}
	file = appendSegment(file, markerInterval, bigEndian(geom.DivideUp(e.width, e.unitWidth)))
	return appendSegment(file, markerScan, inScan, []byte{0, blockSize - 1, 0})
}

// scratch holds a group of simd.Cell lanes, side by side in the picture.
type scratch struct {
	samples
	blocks []simd.Coefficients
	padded []byte
}

func (e *encoder) newScratch() *scratch {
	return &scratch{
		blocks: make([]simd.Coefficients, len(e.blocks)),
		padded: make([]byte, simd.Cell*e.laneWidth()*e.unitHeight*e.pixelBytes),
	}
}

func (e *encoder) appendRow(out []byte, top int, s *scratch) []byte {
	w := bitWriter{out: out}
	var previousDC [len(Coding{})]int32
	unitBlocks := len(e.blocks) / e.laneUnits
	for left := 0; left < e.width; left += simd.Cell * e.laneWidth() {
		pix, stride := e.group(left, top, s.padded)
		e.load(&s.samples, pix, stride)
		for i, b := range e.blocks {
			s.units[b.place/unitsBlocks].Transform(&s.blocks[i], b.place%unitsBlocks, e.coders[b.component].quantizer)
		}
		blocksLeft := geom.DivideUp(e.width-left, e.unitWidth) * unitBlocks
		for lane := 0; lane < simd.Cell && blocksLeft > 0; lane++ {
			for i, b := range e.blocks[:min(len(e.blocks), blocksLeft)] {
				e.coders[b.component].put(&w, &s.blocks[i], lane, &previousDC[b.component])
			}
			blocksLeft -= len(e.blocks)
		}
	}
	return w.finish()
}

// group is the pixels from a corner on. Past the picture's edge, the last ones are repeated in padded.
func (e *encoder) group(left, top int, padded []byte) (pix []byte, stride int) {
	width := simd.Cell * e.laneWidth()
	inside := min(width, e.width-left)
	if inside == width && top+e.unitHeight <= e.height {
		return e.pix[top*e.stride+left*e.pixelBytes:], e.stride
	}
	stride = width * e.pixelBytes
	outside := geom.DivideUp(inside, e.unitWidth)*e.unitWidth - inside // the units after that are not written
	for y := range e.unitHeight {
		row := e.pix[min(top+y, e.height-1)*e.stride+left*e.pixelBytes:][:inside*e.pixelBytes]
		padded = append(padded[:y*stride], row...)
		for range outside {
			padded = append(padded, row[len(row)-e.pixelBytes:]...)
		}
	}
	return padded[:e.unitHeight*stride], stride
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
