package jpegfile

import (
	"encoding/binary"
	"image"
	"io"

	"github.com/imfilter/imfilter/imageio/internal/parallel"
)

// coder writes blocks of luma, or of chroma.
type coder struct {
	reciprocals [blockSize]int64
	dc, ac      *[256]code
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
	e := encoder{pix: img.Pix, stride: img.Stride, width: img.Rect.Dx(), height: img.Rect.Dy(), pixelBytes: 4, unitSide: 2 * blockSide}
	return e.encode(w, apps, quality, workers)
}

func (e *encoder) encode(w io.Writer, apps []App, quality, workers int) error {
	t := standardTables(quality)
	for slot, c := range []*coder{&e.luma, &e.chroma} {
		*c = coder{reciprocals(t.quantizers[slot][1:]), t.huffman[0][slot].codes(), t.huffman[1][slot].codes()}
	}
	write := func(data []byte) error {
		_, err := w.Write(data)
		return err
	}
	if err := write(e.header(&t, apps)); err != nil {
		return err
	}
	rows := divideUp(e.height, e.unitSide)
	stripRows := divideUp(stripUnits, divideUp(e.width, e.unitSide))
	return parallel.InOrder(workers, divideUp(rows, stripRows), func() func(int) []byte {
		lastSize := 0
		return func(strip int) []byte {
			out := make([]byte, 0, lastSize+lastSize/4)
			for row := strip * stripRows; row < min((strip+1)*stripRows, rows); row++ {
				marker := byte(markerRestart + row%restartMarkers)
				if row == rows-1 {
					marker = markerEnd
				}
				out = append(e.appendRow(out, row*e.unitSide), 0xff, marker)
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
	file = appendSegment(file, markerInterval, bigEndian(divideUp(e.width, e.unitSide)))
	return appendSegment(file, markerScan, inScan, []byte{0, blockSize - 1, 0})
}

func (e *encoder) appendRow(out []byte, top int) []byte {
	w := bitWriter{out: out}
	var luma [4]samples
	var blue, red samples
	var lumaDC, blueDC, redDC int32
	for left := 0; left < e.width; left += e.unitSide {
		pix, stride := e.unit(left, top)
		if e.pixelBytes == 1 {
			loadGrey(&luma[0], pix, stride)
			lumaDC = e.luma.put(&w, &luma[0], lumaDC)
			continue
		}
		loadColour(&luma, &blue, &red, pix, stride)
		for i := range luma {
			lumaDC = e.luma.put(&w, &luma[i], lumaDC)
		}
		blueDC = e.chroma.put(&w, &blue, blueDC)
		redDC = e.chroma.put(&w, &red, redDC)
	}
	return w.finish()
}

// unit is the pixels from a corner on. Past the picture's edge, the last ones are repeated.
func (e *encoder) unit(left, top int) (pix []byte, stride int) {
	if left+e.unitSide <= e.width && top+e.unitSide <= e.height {
		return e.pix[top*e.stride+left*e.pixelBytes:], e.stride
	}
	pix = make([]byte, 0, e.unitSide*e.unitSide*e.pixelBytes)
	for y := range e.unitSide {
		row := e.pix[min(top+y, e.height-1)*e.stride:]
		for x := range e.unitSide {
			pix = append(pix, row[min(left+x, e.width-1)*e.pixelBytes:][:e.pixelBytes]...)
		}
	}
	return pix, e.unitSide * e.pixelBytes
}

func loadGrey(dst *samples, pix []byte, stride int) {
	for y := range blockSide {
		for x, level := range pix[y*stride:][:blockSide] {
			dst[y*blockSide+x] = (int32(level) - 128) << sampleBits
		}
	}
}

// loadColour converts 16×16 pixels by JFIF's formulas, with 16 bits after the point.
func loadColour(luma *[4]samples, blue, red *samples, pix []byte, stride int) {
	const (
		redShare, greenShare, blueShare = 19595, 38470, 7471
		// These are 0.5/(1 − blue's share) and 0.5/(1 − red's share).
		blueScale, redScale = 36984, 46745
		middle              = 128 << sampleBits
	)
	// A pair of pixels is worked on at once, each in half of a uint64.
	const pairMask = 0xff_0000_00ff
	for y := range blockSide {
		upperRow, lowerRow := (*[64]byte)(pix[2*y*stride:]), (*[64]byte)(pix[(2*y+1)*stride:])
		for x := range blockSide {
			upper, lower := binary.LittleEndian.Uint64(upperRow[8*x:]), binary.LittleEndian.Uint64(lowerRow[8*x:])
			upperLuma := upper&pairMask*redShare + upper>>8&pairMask*greenShare + upper>>16&pairMask*blueShare
			lowerLuma := lower&pairMask*redShare + lower>>8&pairMask*greenShare + lower>>16&pairMask*blueShare
			at := y%4*2*blockSide + x%4*2
			dst := (*[blockSide + 2]int32)(luma[y/4*2+x/4][at:])
			dst[0], dst[1] = int32(uint32(upperLuma)>>8)-middle, int32(upperLuma>>40)-middle
			dst[blockSide], dst[blockSide+1] = int32(uint32(lowerLuma)>>8)-middle, int32(lowerLuma>>40)-middle

			// These are sums over the four pixels, with the same bits after the point as luma.
			lumas := upperLuma + lowerLuma
			lumaSum := int64(uint32(lumas+lumas>>32) >> 8)
			redsAndBlues := upper&0x00ff00ff_00ff00ff + lower&0x00ff00ff_00ff00ff
			redsAndBlues += redsAndBlues >> 32
			redSum, blueSum := int64(uint16(redsAndBlues))<<sampleBits, int64(uint16(redsAndBlues>>16))<<sampleBits
			blue[y*blockSide+x] = int32((blueSum - lumaSum) * blueScale >> 18)
			red[y*blockSide+x] = int32((redSum - lumaSum) * redScale >> 18)
		}
	}
}

// put transforms and writes a block, and returns its DC coefficient.
func (c *coder) put(w *bitWriter, s *samples, previousDC int32) int32 {
	s.transform()
	quantized := func(k int) int32 {
		return int32((int64(s[zigzag[k]%blockSize])*c.reciprocals[k] + 1<<(reciprocalBits-1)) >> reciprocalBits)
	}
	dc := quantized(0)
	w.putValue(c.dc, 0, dc-previousDC)
	last := 0
	for k := 1; k < blockSize; k++ {
		value := quantized(k)
		if value == 0 {
			continue
		}
		zeros := uint(k - last - 1)
		for ; zeros >= 16; zeros -= 16 {
			w.putCode(c.ac[sixteenZeros])
		}
		w.putValue(c.ac, zeros, value)
		last = k
	}
	if last < blockSize-1 {
		w.putCode(c.ac[endOfBlock])
	}
	return dc
}
