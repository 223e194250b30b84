package jpegfile

import (
	"errors"
	"image"
	"image/jpeg"
	"io"
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
)

// largestDC is beyond what samples of 8 bits give. It keeps a damaged file's differences to 12 bits.
const largestDC = 2047

// plainDC has a code of four bits for each size of difference. A file's own table may lack
// some, since its blocks come in another order.
var (
	plainDC      = huffmanSpec{0, 0, 0, 13, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}
	plainDCCodes = plainDC.codes()
)

// appendGreyHeader begins a file that holds some rows of one component.
func appendGreyHeader(file []byte, frame byte, c *component, height int) []byte {
	file = append(file, 0xff, markerStart)
	file = appendSegment(file, markerQuantizer, c.quantizer)
	file = appendSegment(file, frame, []byte{8}, bigEndian(height), bigEndian(c.width), []byte{1, 1, 0x11, 0})
	return appendSegment(file, markerHuffman, []byte{0x00}, plainDC)
}

// appendGreyScanHeader sets the AC table too, unless ac is nil.
func appendGreyScanHeader(file []byte, ac huffmanSpec, s *scan) []byte {
	if ac != nil {
		file = appendSegment(file, markerHuffman, []byte{0x10}, ac)
	}
	return appendSegment(file, markerScan, []byte{1, 1, 0, s.first, s.last, s.high<<4 | s.low})
}

// appendBlocks codes the blocks of height rows of c, row by row. putAC follows each DC coefficient.
func appendBlocks(file []byte, c *component, height int, blocks []block, putAC func(*bitWriter, span)) []byte {
	w := bitWriter{out: file}
	previous := int32(0)
	for y := range geom.DivideUp(height, blockSide) {
		for _, b := range blocks[y*c.stride:][:geom.DivideUp(c.width, blockSide)] {
			dc := min(max(b.dc, -largestDC), largestDC)
			w.putValue(plainDCCodes, 0, dc-previous)
			previous = dc
			putAC(&w, b.ac)
		}
	}
	return w.finish()
}

// plane is a component's rows of samples.
type plane [][]byte

// greyPlane is what shows where nothing is read.
func greyPlane(c *component) plane {
	return slices.Repeat(plane{slices.Repeat([]byte{128}, c.width)}, c.height)
}

// decodeGrey puts a grey file's rows at the top of p.
func (p plane) decodeGrey(file io.Reader) error {
	img, err := jpeg.Decode(file)
	if err != nil {
		return err
	}
	grey, ok := img.(*image.Gray)
	if !ok {
		return errors.New("a component of the JPEG is not grey")
	}
	for y := range grey.Rect.Dy() {
		p[y] = grey.Pix[y*grey.Stride:][:grey.Rect.Dx()]
	}
	return nil
}
