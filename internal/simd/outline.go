package simd

import (
	"math/bits"
	"unsafe"
)

const (
	// GroupSize is the number of places in a PlaceGroup.
	GroupSize = 64
	// PlaceLimit is above the row and the column of any of them.
	PlaceLimit = 256
	// LongestOutline is the most rows and columns of an Outline.
	LongestOutline = 2 * (16*lookupParts - 1)

	lookupParts = 6
)

// PlaceGroup is the places of some samples that follow each other in sorted order.
type PlaceGroup struct{ Columns, Rows [GroupSize]uint8 }

// Outline is a window whose rows are centred runs, and whose lower half mirrors its upper half.
type Outline struct {
	height, width int
	// halves has half the length of each run, rounded up, from the middle row outwards, and then zeros.
	// They come in parts of 16, each repeated to fill a vector.
	halves [lookupParts][4][16]uint8
	parts  int
}

// NewOutline takes the length of the run in each row.
func NewOutline(runs []int, width int) *Outline {
	height := len(runs)
	require(height > 0 && width > 0 && max(height, width) <= LongestOutline, "no such outline")
	o := &Outline{height: height, width: width, parts: max((height+1)/2/16+1, 2)}
	for distance, run := range runs[height/2:] {
		for i := range o.halves[0] {
			o.halves[distance/16][i][distance%16] = uint8((run + 1) / 2)
		}
	}
	return o
}

// Seekers is the state of a row of windows, with an element for each.
type Seekers struct {
	// Pivots are numbers of groups, and Counts how many places of earlier groups lie in the window.
	Pivots, Counts []uint16
	// Ranks are those to look for, among the places in the window.
	Ranks []uint16
	// Outside has a bit for each place of the pivot's group that does not lie in the window.
	Outside []uint64
}

// Seek moves each pivot to the group that holds the place of the window's rank, or else to the
// last group. It does so for n windows from number left on. Window x has its corner at (top, x).
func (o *Outline) Seek(groups []PlaceGroup, s *Seekers, top, left, n int) {
	end := left + n
	require(n > 0 && min(top, left) >= 0 && top+o.height <= PlaceLimit && end-1+o.width <= PlaceLimit, "no such windows")
	require(len(groups) > 0 && min(len(s.Pivots), len(s.Counts), len(s.Ranks), len(s.Outside)) >= end, "rows too short")
	done := seekVector(&groups[0].Columns[0], len(groups)-1, (*byte)(unsafe.Pointer(&o.halves)), o.parts,
		uint8(top+(o.height-1)/2), uint8(top+o.height/2), uint8(left+(o.width-1)/2), uint8(left+o.width/2),
		&s.Pivots[left], &s.Counts[left], &s.Ranks[left], &s.Outside[left], n)
	for x := left; x < end && !done; x++ {
		o.seekGo(groups, s, top, x)
	}
}

func (o *Outline) seekGo(groups []PlaceGroup, s *Seekers, top, x int) {
	pivot, count, rank := min(int(s.Pivots[x]), len(groups)-1), int(s.Counts[x]), int(s.Ranks[x])
	inside := func() int {
		s.Outside[x] = o.outside(&groups[pivot], top, x)
		return bits.OnesCount64(^s.Outside[x])
	}
	for count > rank && pivot > 0 {
		pivot--
		count -= inside()
	}
	for n := inside(); count+n <= rank && pivot < len(groups)-1; n = inside() {
		count += n
		pivot++
	}
	s.Pivots[x], s.Counts[x] = uint16(pivot), uint16(count)
}

func (o *Outline) outside(g *PlaceGroup, top, left int) (outside uint64) {
	distance := func(at uint8, first, length int) int {
		return max(int(at)-(first+length/2), first+(length-1)/2-int(at))
	}
	for i := range GroupSize {
		down := min(distance(g.Rows[i], top, o.height), 16*lookupParts-1)
		if distance(g.Columns[i], left, o.width) >= int(o.halves[down/16][0][down%16]) {
			outside |= 1 << i
		}
	}
	return outside
}
