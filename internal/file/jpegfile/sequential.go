package jpegfile

import (
	"bytes"
	"slices"
	"sync"

	"github.com/imfilter/imfilter/internal/file/parallel"
	"github.com/imfilter/imfilter/internal/geom"
)

// stripUnits is about how many units make a strip: enough to outweigh the setting up of a decoder.
const stripUnits = 1024

// readSequential fills the planes of a file whose blocks each come whole in one scan.
func (f *File) readSequential(planes []plane, workers int) (count tally, err error) {
	seen := make([]bool, len(f.components))
	for i := range f.scans {
		parts := f.scans[i].parts
		if slices.ContainsFunc(parts, func(p scanPart) bool { return seen[p.component] }) {
			continue
		}
		s := f.newScanner(&f.scans[i])
		if err := s.readStrips(planes, workers); err != nil {
			return count, err
		}
		count.add(s)
		for _, part := range parts {
			seen[part.component] = true
		}
	}
	count.incomplete = count.incomplete || slices.Contains(seen, false)
	return count, nil
}

// readStrips lets the workers take turns at finding a strip's blocks, which can only be done
// in order, and is quick. Each then decodes the strip that it found.
func (s *scanner) readStrips(planes []plane, workers int) error {
	stripRows := min(geom.DivideUp(stripUnits, s.unitsAcross), s.unitsDown)
	var turn sync.Mutex
	findNext := func(blocks [][]block) (firstRow int) {
		turn.Lock()
		defer turn.Unlock()
		firstRow = s.row
		s.readRows(min(stripRows, s.unitsDown-s.row), blocks)
		return firstRow
	}
	return parallel.Strips(workers, geom.DivideUp(s.unitsDown, stripRows), func() func(int) error {
		var file []byte
		blocks := make([][]block, len(s.lanes))
		for i := range s.lanes {
			blocks[i] = make([]block, stripRows*s.lanes[i].unitHeight*s.lanes[i].stride)
		}
		return func(int) error {
			firstRow := findNext(blocks)
			for i, part := range s.parts {
				c, unitHeight := s.lanes[i].component, blockSide*s.lanes[i].unitHeight
				top := firstRow * unitHeight
				file = s.appendStrip(file[:0], c, min(stripRows*unitHeight, c.height-top), part.ac, blocks[i])
				if err := planes[part.component][top:].decodeGrey(bytes.NewReader(file)); err != nil {
					return err
				}
				clear(blocks[i])
			}
			return nil
		}
	})
}

func (s *scanner) appendStrip(file []byte, c *component, height int, ac huffmanSpec, blocks []block) []byte {
	ac = ac.withEndOfBlock()
	noAC := ac.codes()[endOfBlock]
	file = appendGreyHeader(file, markerExtended, c, height)
	file = appendGreyScanHeader(file, ac, s.scan)
	file = appendBlocks(file, c, height, blocks, func(w *bitWriter, coded span) {
		if coded.start == coded.end {
			w.putCode(noAC)
		}
		w.copyBits(s.data, coded)
	})
	return append(file, 0xff, markerEnd)
}
