package reshuffle

import (
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
)

// rowsInCache is about the number of scratch rows that the first cache holds.
const rowsInCache = 6

// collectEarly rewrites the links of the only group, where the steps make many rows for
// it. It adds each few rows to output while they are still in the cache.
func (p *program) collectEarly(output int32, group *simd.Group) {
	const rowsAtOnce = 3
	if len(p.steps) <= 2*rowsInCache {
		return
	}
	// A long sum takes several steps, and is made by its last.
	steps, madeBy, done := p.steps, make([]int, p.rows), 0
	for i, step := range steps {
		madeBy[step.Row] = i + 1
	}
	p.steps = nil
	var sofar []simd.Link
	for some := range slices.Chunk(steps, rowsAtOnce) {
		p.steps = append(p.steps, some...)
		links := sofar
		group.Links = slices.DeleteFunc(group.Links, func(link simd.Link) bool {
			ready := len(links) < simd.LongSum && madeBy[link.Row] > done && madeBy[link.Row] <= done+len(some)
			if ready {
				links = append(links, link)
			}
			return ready
		})
		done += len(some)
		if len(links) > len(sofar) {
			p.combine(output, links, 0)
			sofar = []simd.Link{{Row: output}}
		}
	}
	group.Links = append(sofar, group.Links...)
}

// reuseRows renumbers the scratch from first on, so that a row that nothing will read again
// serves for the next that is made.
func (p *program) reuseRows(first int32) {
	eachLink := func(step simd.Step, visit func(*simd.Link)) {
		for _, group := range step.Groups {
			for i := range group.Links {
				if group.Links[i].Row >= first {
					visit(&group.Links[i])
				}
			}
		}
	}
	lastRead, renumbered := make([]int, p.rows), make([]int32, p.rows)
	for i, step := range p.steps {
		eachLink(step, func(link *simd.Link) { lastRead[link.Row] = i })
	}
	var free []int32
	p.rows = first
	for i, step := range p.steps {
		if step.Row >= first {
			if last := len(free) - 1; renumbered[step.Row] == 0 && last >= 0 {
				renumbered[step.Row], free = free[last], free[:last]
			} else if renumbered[step.Row] == 0 {
				renumbered[step.Row] = p.scratch()
			}
			p.steps[i].Row = renumbered[step.Row]
		}
		eachLink(step, func(link *simd.Link) {
			if lastRead[link.Row] == i {
				free, lastRead[link.Row] = append(free, renumbered[link.Row]), -1
			}
			link.Row = renumbered[link.Row]
		})
	}
}
