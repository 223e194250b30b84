package fft

import (
	"math"
	"slices"
	"sort"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/simd"
	"github.com/imfilter/imfilter/internal/sweep"
)

// A tile has the axes of a pass and one more, before Y, on which it takes segments of the same
// rows. That gives a grid of few rows enough for a transform, and a very wide kernel, cut into
// segments likewise, short ones.
const (
	segments = geom.Y
	down     = geom.Y + 1
	across   = geom.X + 1
	axes     = geom.MaxAxes + 1
)

// lengths has one for each axis of a tile.
type lengths [axes]int

// withSegments adds that axis.
func withSegments(p geom.Point, count int) (l lengths) {
	copy(l[:segments], p[:])
	l[segments], l[down], l[across] = count, p[geom.Y], p[geom.X]
	return l
}

// position is where a row of a box with these lengths begins.
func (l *lengths) position(row int) (at lengths) {
	for axis := down; row > 0; axis-- {
		at[axis], row = row%l[axis], row/l[axis]
	}
	return at
}

// number is the reverse of position.
func (l *lengths) number(at *lengths) (row int) {
	for axis, length := range l[:across] {
		row = row*length + at[axis]
	}
	return row
}

// rows is the number in a box with these lengths.
func (l *lengths) rows() int {
	count := 1
	for _, length := range l[:across] {
		count *= length
	}
	return count
}

// Shape is a size of tile, with the kernel's size on the same axes.
type Shape struct {
	tile, kernel lengths
}

const (
	// A kernel wider than widestKernel is cut into segments of kernelSegment weights.
	widestKernel, kernelSegment = 4096, 256
	// fewRows is the height of grid up to which a tile may need segments.
	fewRows = 256
	// cachedBytes is how much of a tile and its spectrum stays in the second cache, beside the
	// rows that pass through it.
	cachedBytes = simd.L2Bytes * 3 / 4
	// modestBytes is the scratch beyond which a smaller tile is worth some time.
	modestBytes = 5 << 20
	// tileStart is the effort of a tile beyond that of its samples, in samples.
	tileStart = 1024
)

// outputs is how many a tile gives on an axis. Across, that is in each segment.
func (s *Shape) outputs(axis int) int {
	if axis == across && s.kernel[segments] > 1 {
		return s.kernel[across]
	}
	return s.tile[axis] - s.kernel[axis] + 1
}

// step is the box of the source that a tile gives the outputs of.
func (s *Shape) step() (step geom.Point) {
	for axis := range segments {
		step[axis] = s.outputs(axis)
	}
	step[geom.Y], step[geom.X] = s.outputs(down), s.outputs(across)*s.outputs(segments)
	return step
}

// pairedAxis is the first that is longer than 1. Its second half is the imaginary part.
func (s *Shape) pairedAxis() int {
	return slices.IndexFunc(s.tile[:], func(length int) bool { return length > 1 })
}

// complexRows is their number, with those that fill the last cell.
func (s *Shape) complexRows() int { return simd.RoundUp(s.tile.rows()/2, simd.Cell) }

// radices are those of the stages on an axis. Where the kernel has no extent, there are none.
func (s *Shape) radices(axis int) []int {
	switch {
	case s.kernel[axis] == 1:
		return nil
	case axis == s.pairedAxis():
		return factorsOf(s.tile[axis] / 2)
	}
	return factorsOf(s.tile[axis])
}

// samples is the number that the tiles for a grid transform, for each of its own.
func (s *Shape) samples(size geom.Point) float64 {
	perTile := 2*float64(s.complexRows())*float64(s.tile[across]) + tileStart
	for axis, step := range s.step() {
		perTile *= float64((size[axis]-1)/step+1) / float64(size[axis])
	}
	return perTile
}

// bytes is the size of one channel of a tile.
func (s *Shape) bytes() float64 {
	bytes := 4.0
	for _, length := range s.tile {
		bytes *= float64(length)
	}
	return bytes
}

// effortPerSample is that of one in a tile.
func (s *Shape) effortPerSample(channels int) float64 {
	e := simd.FourierEffort()
	effort := e.Tile + e.Far*max(math.Log2(s.bytes()*float64(channels+1)/cachedBytes), 0)
	if channels > 1 {
		effort += e.Channel
	}
	// Short rows are slow to load and store.
	const rowStart = 64
	effort += e.Load * rowStart / float64(s.tile[across]*channels)
	for axis := range axes {
		for _, radix := range s.radices(axis) {
			effort += e.Stage[radix]
		}
	}
	return effort
}

// Effort is the time for each sample of the source, as simd.Efforts have it.
func (s *Shape) Effort(src sweep.Source) float64 {
	if s.bytes() > mostBytes {
		return math.Inf(1)
	}
	return s.samples(src.Size)*s.effortPerSample(src.Channels) - simd.FourierEffort().Load
}

// Cost is the arithmetic for each sample of the source.
func (s *Shape) Cost(src sweep.Source) grid.Cost {
	// For a butterfly with its twiddles, which has two real samples for each of its parts.
	butterfly := [...]grid.Cost{
		2: {Additions: 6, Multiplications: 4}, 3: {Additions: 16, Multiplications: 12}, 4: {Additions: 22, Multiplications: 12},
		5: {Additions: 40, Multiplications: 32}, 8: {Additions: 66, Multiplications: 36},
	}
	each := grid.Cost{Additions: 1, Multiplications: 2}
	for axis := range axes {
		for _, radix := range s.radices(axis) {
			each = sweep.Plus(each, butterfly[radix], 1/float64(radix))
		}
	}
	all := sweep.Plus(grid.Cost{}, each, s.samples(src.Size))
	return grid.Cost{Additions: math.Round(all.Additions), Multiplications: math.Round(all.Multiplications)}
}

// ShapeFor is the quickest that it finds for a window on a source, both in a pass's axes.
func ShapeFor(w geom.Window, src sweep.Source) Shape {
	kernel := withSegments(w.Size(), 1)
	if kernel[across] > widestKernel {
		kernel[segments], kernel[across] = (kernel[across]-1)/kernelSegment+1, kernelSegment
	}
	var choices [axes][]int
	for axis := range choices {
		choices[axis] = lengthsFor(axis, &kernel, src.Size)
	}
	best, lowest := Shape{}, math.Inf(1)
	for _, timesKernel := range [...]int{1, 2, 4, 8} {
		s := Shape{kernel: kernel}
		for axis, some := range choices {
			s.tile[axis] = some[min(sort.SearchInts(some, timesKernel*kernel[axis]), len(some)-1)]
		}
		price := s.improve(&choices, src)
		if price < lowest || best.tile[across] == 0 {
			best, lowest = s, price
		}
	}
	return best
}

// improve changes one axis at a time for as long as that lowers the price, which it returns.
func (s *Shape) improve(choices *[axes][]int, src sweep.Source) float64 {
	lowest := s.price(src)
	for improved := true; improved; {
		improved = false
		for axis, some := range slices.Backward(choices[:]) {
			for _, length := range some {
				if length == s.tile[axis] {
					continue
				}
				other := *s
				other.tile[axis] = length
				price := other.price(src)
				if price < lowest {
					*s, lowest, improved = other, price, true
				}
			}
		}
	}
	return lowest
}

// mostBytes is the largest channel of a tile. Only a kernel of many axes can need more.
const mostBytes = min(math.MaxInt/4, 1<<31)

// price is the effort, and more for much scratch.
func (s *Shape) price(src sweep.Source) float64 {
	if s.pairedAxis() == across || s.bytes() > mostBytes {
		return math.Inf(1)
	}
	excess := max(s.bytes()*float64(src.Channels+1)/modestBytes, 1)
	return s.samples(src.Size) * s.effortPerSample(src.Channels) * math.Cbrt(excess)
}

// lengthsFor lists those that are worth trying on an axis, in ascending order.
func lengthsFor(axis int, kernel *lengths, size geom.Point) (choices []int) {
	shortest, longest, unit := kernel[axis], max(16*kernel[axis], 512), 2
	extent := withSegments(size, size[geom.X]/kernelSegment+1)[axis]
	switch {
	case axis == across && kernel[segments] > 1:
		return []int{2 * kernelSegment}
	case axis == across:
		unit = simd.Cell
	case axis == segments && shortest == 1 && size[geom.Y] > fewRows:
		return []int{1}
	case axis == segments && shortest == 1:
		extent, longest = math.MaxInt16, 2*simd.Cell
	case shortest == 1:
		longest = 4 * simd.Cell
	}
	if shortest == 1 && axis != across {
		choices = []int{1}
		if extent == 1 {
			return choices
		}
	}
	for _, length := range smoothLengths {
		if length < shortest || length%unit != 0 {
			continue
		}
		choices = append(choices, length)
		if length >= longest || length-shortest+1 >= extent && length&(length-1) == 0 {
			break
		}
	}
	return choices
}

// smoothLengths are those that have transforms, in ascending order.
var smoothLengths = func() (all []int) {
	for _, odd := range [...]int{1, 3, 5, 9, 15, 25} {
		for length := odd; length <= 1<<26; length *= 2 {
			all = append(all, length)
		}
	}
	slices.Sort(all)
	return all
}()

// factorsOf is the radices for a smooth length, which the caller must not change.
func factorsOf(length int) []int {
	stage := &simd.FourierEffort().Stage
	if 2*stage[8] < 3*stage[4] {
		return factorsByEights[length]
	}
	return factorsByFours[length]
}

var factorsByFours, factorsByEights = factorTable(4), factorTable(8)

// factorTable has the fewest stages up to a radix, with the odd ones first, so that the last
// stages work within a cell of rows.
func factorTable(largest int) map[int][]int {
	table := map[int][]int{}
	for _, length := range smoothLengths {
		var radices []int
		for rest := length; rest > 1; {
			radix := min(rest, largest)
			switch {
			case rest%5 == 0:
				radix = 5
			case rest%3 == 0:
				radix = 3
			case rest == 16:
				radix = 4
			}
			radices, rest = append(radices, radix), rest/radix
		}
		table[length] = radices
	}
	return table
}
