package quantize

import (
	"slices"
	"sort"
)

// partitioner solves k-means on a line. A class is the atoms between two cuts, and its cost
// obeys the quadrangle inequality. So the best partition for a price per class is one
// near-linear dynamic program, and some price gives any number of classes: the time does
// not grow with their number.
type partitioner struct {
	counts, sums, squares []float64 // of the atoms before each cut
	pinned                bool      // the first class has the level 0, not its mean
}

func newPartitioner(atoms []atom, pinned bool) *partitioner {
	p := &partitioner{counts: []float64{0}, sums: []float64{0}, squares: []float64{0}, pinned: pinned}
	// Centring and scaling keep the differences of these sums accurate.
	origin, scale := atoms[len(atoms)/2].lowest, atoms[len(atoms)-1].lowest-atoms[0].lowest
	if pinned {
		origin = 0
	}
	for i, a := range atoms {
		mean := (a.sum/max(a.count, 1) - origin) / scale
		p.counts = append(p.counts, p.counts[i]+a.count)
		p.sums = append(p.sums, p.sums[i]+a.count*mean)
		p.squares = append(p.squares, p.squares[i]+a.count*mean*mean)
	}
	return p
}

// cost is the squared error of one class.
func (p *partitioner) cost(from, to int) float64 {
	if p.pinned && from == 0 {
		return p.squares[to]
	}
	sum := p.sums[to] - p.sums[from]
	return p.squares[to] - p.squares[from] - sum*sum/(p.counts[to]-p.counts[from])
}

func (p *partitioner) total(cuts []int) (sum float64) {
	for i := range len(cuts) - 1 {
		sum += p.cost(cuts[i], cuts[i+1])
	}
	return sum
}

// best is the cuts, both ends included, of the best partition into that many classes.
func (p *partitioner) best(classes int) []int {
	fewer, more := []int{0, len(p.counts) - 1}, make([]int, len(p.counts))
	for i := range more {
		more[i] = i
	}
	for len(fewer)-1 < classes && classes < len(more)-1 {
		// At this price both cost the same, so whatever costs less lies between them.
		cuts := p.priced((p.total(fewer) - p.total(more)) / float64(len(more)-len(fewer)))
		switch {
		case len(cuts) <= len(fewer) || len(cuts) >= len(more):
			return spliced(fewer, more, classes)
		case len(cuts)-1 <= classes:
			fewer = cuts
		default:
			more = cuts
		}
	}
	if classes >= len(more)-1 {
		return more
	}
	return fewer
}

// spliced joins two partitions that are best at one price into a third that is. It changes
// from one to the other where a class of more lies within one of fewer.
func spliced(fewer, more []int, classes int) []int {
	extra, i := classes-(len(fewer)-1), 0
	for more[i+extra+1] > fewer[i+1] {
		i++
	}
	return slices.Concat(more[:i+extra+1], fewer[i+1:])
}

// priced minimises the error plus a price for each class.
func (p *partitioner) priced(price float64) []int {
	end := len(p.counts) - 1
	least, previous := make([]float64, end+1), make([]int, end+1)
	via := func(from, to int) float64 { return least[from] + p.cost(from, to) }
	// Each candidate for the last cut is the best one from some end on, up to the next's.
	type candidate struct{ cut, from int }
	queue := []candidate{{0, 1}}
	for to := 1; to <= end; to++ {
		for len(queue) > 1 && queue[1].from <= to {
			queue = queue[1:]
		}
		previous[to] = queue[0].cut
		least[to] = via(previous[to], to) + price
		for to < end {
			last := queue[len(queue)-1]
			start := max(last.from, to+1)
			from := start + sort.Search(end+1-start, func(i int) bool { return via(to, start+i) < via(last.cut, start+i) })
			if from == last.from && len(queue) > 1 {
				queue = queue[:len(queue)-1]
				continue
			}
			if from <= end {
				queue = append(queue, candidate{to, from})
			}
			break
		}
	}
	cuts := []int{end}
	for cut := end; cut > 0; cuts = append(cuts, cut) {
		cut = previous[cut]
	}
	slices.Reverse(cuts)
	return cuts
}
