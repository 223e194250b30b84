package jpegfile

import (
	"github.com/imfilter/imfilter/internal/geom"
)

// block is what is known of 8×8 samples. The zero value is flat grey.
type block struct {
	dc int32
	// ac is where the other coefficients lie in a sequential scan, still coded.
	ac span
}

// scanner finds the blocks of a scan that holds DC coefficients.
type scanner struct {
	*scan
	lanes []lane
	// unitsAcross and unitsDown count the units: an MCU, or a block if there is one component.
	unitsAcross, unitsDown int

	data      []byte
	intervals []span
	// rest is what is left of the current interval.
	rest span
	// row is the next row of units.
	row int
	// found counts the sound blocks, and lost the others.
	found, lost int
}

// lane is one component's share of a scan.
type lane struct {
	*component
	// unitWidth and unitHeight are in blocks.
	unitWidth, unitHeight int
	dc, ac                *stepTable
	predictor             int32
}

func (f *File) newScanner(of *scan) *scanner {
	s := &scanner{scan: of}
	s.data, s.intervals = unstuff(of.coded)
	s.unitsAcross = geom.DivideUp(f.Width, blockSide*f.mostAcross)
	s.unitsDown = geom.DivideUp(f.Height, blockSide*f.mostDown)
	for _, part := range of.parts {
		l := lane{component: &f.components[part.component]}
		l.unitWidth, l.unitHeight = l.across, l.down
		if len(of.parts) == 1 {
			l.unitWidth, l.unitHeight = 1, 1
			s.unitsAcross, s.unitsDown = geom.DivideUp(l.width, blockSide), geom.DivideUp(l.height, blockSide)
		}
		if of.high == 0 {
			l.dc = newStepTable(part.dc, dcStep)
		}
		if of.last > 0 {
			l.ac = newStepTable(part.ac, acStep)
		}
		s.lanes = append(s.lanes, l)
	}
	return s
}

// readRows puts the next rows of units at the top of each lane's blocks.
func (s *scanner) readRows(rows int, blocks [][]block) {
	for y := range rows {
		for x := range s.unitsAcross {
			s.restartIfDue(s.row*s.unitsAcross + x)
			for i := range s.lanes {
				l := &s.lanes[i]
				for down := range l.unitHeight {
					row := blocks[i][(y*l.unitHeight+down)*l.stride+x*l.unitWidth:]
					for across := range l.unitWidth {
						s.readBlock(l, &row[across])
					}
				}
			}
		}
		s.row++
	}
}

func (s *scanner) restartIfDue(unit int) {
	if unit > 0 && (s.interval == 0 || unit%s.interval != 0) {
		return
	}
	s.rest = span{}
	if len(s.intervals) > 0 {
		s.rest, s.intervals = s.intervals[0], s.intervals[1:]
	}
	for i := range s.lanes {
		s.lanes[i].predictor = 0
	}
}

// readBlock goes on past a wrong code, as the codes soon fall back into step.
func (s *scanner) readBlock(l *lane, b *block) {
	if s.rest.start >= s.rest.end {
		s.lost++
		return
	}
	window := peek(s.data, s.rest.start)
	if s.high > 0 { // one more bit of each DC coefficient
		b.dc |= int32(window>>63) << s.low
		s.rest.start++
		return
	}

	dc := l.dc.find(window)
	sound := dc.effect != effectInvalid
	if sound {
		l.predictor += extend(window>>(64-dc.bits), dc.effect)
	}
	ac := span{start: s.rest.start + uint64(dc.bits)}
	ac.end = ac.start
	if l.ac != nil {
		var whole bool
		ac.end, whole = skipAC(s.data, ac.start, l.ac)
		sound = sound && whole
	}
	s.rest.start = ac.end

	switch {
	case ac.end > s.rest.end:
		s.lost++
	case !sound:
		b.dc = l.predictor << s.low
		s.lost++
	default:
		*b = block{l.predictor << s.low, ac}
		s.found++
	}
}

// extend is the signed value in the lowest size bits (F.2.2.1).
func extend(bits uint64, size uint8) int32 {
	all := int32(1)<<size - 1
	value := int32(bits) & all
	if value <= all/2 {
		return value - all
	}
	return value
}

func skipAC(data []byte, at uint64, table *stepTable) (end uint64, whole bool) {
	covered := 1
	for covered < blockSize {
		// A window holds the code of a second symbol too, however long the first is.
		window := peek(data, at)
		first := table.find(window)
		at += uint64(first.bits)
		covered += int(first.effect)
		if covered >= blockSize {
			break
		}
		second := table.find(window << (first.bits % 64))
		at += uint64(second.bits)
		covered += int(second.effect)
	}
	return at, covered == blockSize || covered > effectEnd && covered < effectInvalid
}
