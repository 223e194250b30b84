package jpegfile

import (
	"io"
	"slices"

	"github.com/imfilter/imfilter/internal/file/parallel"
	"github.com/imfilter/imfilter/internal/geom"
)

// readProgressive fills the planes of a file whose scans each add detail. Only DC scans can mix
// components, so a component's grey file is one new DC scan and its AC scans as they are.
func (f *File) readProgressive(planes []plane, workers int) (count tally, err error) {
	blocks := make([][]block, len(f.components))
	for i, c := range f.components {
		blocks[i] = make([]block, c.stride*c.down*geom.DivideUp(f.Height, blockSide*f.mostDown))
	}
	for i := range f.scans {
		if f.scans[i].last > 0 {
			continue
		}
		s := f.newScanner(&f.scans[i])
		var ofLanes [][]block
		for _, part := range s.parts {
			ofLanes = append(ofLanes, blocks[part.component])
		}
		s.readRows(s.unitsDown, ofLanes)
		count.add(s)
	}

	whole := make([]bool, len(f.components))
	err = parallel.Strips(workers, len(f.components), func() func(int) error {
		return func(index int) (err error) {
			whole[index], err = f.readComponent(index, blocks[index], planes[index])
			return err
		}
	})
	// A writer may leave detail out, but then it says that the file ends.
	count.incomplete = count.incomplete || slices.Contains(whole, false) || !f.ended && !f.hasEveryBit()
	return count, err
}

// readComponent leaves out a damaged scan and those after it, which build on it.
func (f *File) readComponent(index int, blocks []block, into plane) (whole bool, err error) {
	c := &f.components[index]
	if c.quantizer == nil {
		return false, nil // it is in no scan
	}
	dc := appendGreyHeader(nil, markerProgressive, c, c.height)
	dc = appendGreyScanHeader(dc, nil, &scan{})
	dc = appendBlocks(dc, c, c.height, blocks, func(*bitWriter, span) {})
	pieces := [][]byte{appendSegment(dc, markerComment)}
	for _, s := range f.scans {
		if s.last > 0 && s.parts[0].component == index {
			piece := appendSegment(nil, markerInterval, bigEndian(s.interval))
			piece = appendGreyScanHeader(piece, s.parts[0].ac, &s)
			piece = append(piece, s.coded...)
			// With a marker at its end, the decoder cannot read on into the next piece before it fails.
			pieces = append(pieces, appendSegment(piece, markerComment))
		}
	}

	end := []byte{0xff, markerEnd}
	file := &pieceReader{pieces: append(slices.Clone(pieces), end)}
	err = into.decodeGrey(file)
	if err == nil {
		return true, nil
	}
	sound := pieces[:min(file.current, len(pieces))]
	return false, into.decodeGrey(&pieceReader{pieces: append(sound, end)})
}

// pieceReader reads no more than one piece at a time, so current tells how far its reader got.
type pieceReader struct {
	pieces  [][]byte
	current int
}

func (r *pieceReader) Read(p []byte) (int, error) {
	if len(r.pieces[r.current]) == 0 {
		if r.current == len(r.pieces)-1 {
			return 0, io.EOF
		}
		r.current++
	}
	n := copy(p, r.pieces[r.current])
	r.pieces[r.current] = r.pieces[r.current][n:]
	return n, nil
}

// hasEveryBit reports whether the scans bring every coefficient down to its last bit.
func (f *File) hasEveryBit() bool {
	done := make([]bool, len(f.components)*blockSize)
	for _, s := range f.scans {
		for _, part := range s.parts {
			for k := int(s.first); k <= int(s.last) && s.low == 0; k++ {
				done[part.component*blockSize+k] = true
			}
		}
	}
	return !slices.Contains(done, false)
}
