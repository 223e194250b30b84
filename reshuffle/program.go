package reshuffle

import (
	"maps"
	"math"
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
)

// program builds the steps of a Gather. The first rows of its table are given, and the rest
// are scratch.
type program struct {
	reduction simd.Reduction
	steps     []simd.Step
	rows      int32
}

func (p *program) scratch() int32 {
	p.rows++
	return p.rows - 1
}

// combine makes a row of the links without a weight, extra pixels longer than the outputs.
func (p *program) combine(row int32, links []simd.Link, extra int32) {
	p.weigh(row, []simd.Group{{Weight: p.reduction.Neutral(), Links: links}}, extra)
}

// weigh makes a row of the groups. A long sum is made in parts, to keep its accuracy.
func (p *program) weigh(row int32, groups []simd.Group, extra int32) {
	var short []simd.Group
	longest := 1
	for _, group := range groups {
		for links := range slices.Chunk(group.Links, partSize(len(group.Links))) {
			short = append(short, simd.Group{Weight: group.Weight, Links: links})
			longest = max(longest, len(links))
		}
	}
	size := min(partSize(len(short)), len(short), max(longestStep/longest, len(short)/simd.LongSum))
	p.steps = append(p.steps, simd.Step{Row: row, Extra: extra, Groups: short[:size]})
	if size == len(short) {
		return
	}
	part := p.scratch()
	for groups := range slices.Chunk(short[size:], size) {
		p.steps = append(p.steps, simd.Step{Row: part, Extra: extra, Groups: groups})
		p.combine(row, []simd.Link{{Row: row}, {Row: part}}, extra)
	}
}

// longestStep is about the most links between two looks at whether the call is cancelled.
const longestStep = 1 << 13

func partSize(terms int) int { return max(2*simd.LongSum, int(math.Sqrt(float64(terms)))) }

// A step costs about as much as this many links, besides its own.
const stepLinks = 2

// shortenRuns rewrites the links of the groups, so that a long run along a row becomes a
// few lookups in that row's sums of windows, whose widths are the powers of a radix.
func (p *program) shortenRuns(groups []simd.Group) {
	adjacent := func(before, next simd.Link) bool { return next.Row == before.Row && next.Column == before.Column+1 }
	runs, lastColumn := map[int32][]int{}, map[int32]int32{}
	for _, group := range groups {
		slices.SortFunc(group.Links, byRow)
		for run := range stretches(group.Links, adjacent) {
			if row := run[0].Row; len(run) > 1 {
				runs[row], lastColumn[row] = append(runs[row], len(run)), max(lastColumn[row], run[len(run)-1].Column)
			}
		}
	}
	windows := map[int32][]window{}
	for _, row := range slices.Sorted(maps.Keys(runs)) {
		windows[row] = p.windows(row, runs[row], lastColumn[row])
	}
	for i, group := range groups {
		var links []simd.Link
		for run := range stretches(group.Links, adjacent) {
			for _, w := range slices.Backward(windows[run[0].Row]) {
				for ; len(run) >= w.width; run = run[w.width:] {
					links = append(links, simd.Link{Row: w.row, Column: run[0].Column})
				}
			}
			links = append(links, run...)
		}
		groups[i].Links = links
	}
}

// window is a row that holds the sums of width neighbours in another.
type window struct {
	row   int32
	width int
}

// windows makes those that pay for runs of the given lengths, narrowest first.
func (p *program) windows(row int32, runs []int, lastColumn int32) []window {
	longest := slices.Max(runs)
	bestRadix, bestLevels, least := 2, 0, math.MaxInt
	for radix := 2; radix <= 6; radix++ {
		for levels, widest := 0, 1; widest <= longest; levels, widest = levels+1, widest*radix {
			links := levels * (radix + stepLinks)
			for _, length := range runs {
				for width := widest; length > 0; width /= radix {
					links, length = links+length/width, length%width
				}
			}
			if links < least {
				bestRadix, bestLevels, least = radix, levels, links
			}
		}
	}
	made, last := make([]window, bestLevels), window{row, 1}
	for level := range made {
		links := make([]simd.Link, bestRadix)
		for i := range links {
			links[i] = simd.Link{Row: last.row, Column: int32(i * last.width)}
		}
		last = window{p.scratch(), last.width * bestRadix}
		p.combine(last.row, links, lastColumn+1-int32(last.width))
		made[level] = last
	}
	return made
}
