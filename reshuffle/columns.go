package reshuffle

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/imfilter/imfilter/internal/simd"
)

// column is a set of rows that some weight links to in some column of the kernel.
type column struct {
	rows  []int32
	uses  int
	parts []*column // smaller ones that it is made of, besides the rows in rest
	rest  []int32
	made  bool // it has a row of its own
	row   int32
}

// mostShared bounds the planning and the scratch.
const mostShared = 512

// columns holds one column for each set of rows.
type columns struct {
	byRows map[string]*column
	all    []*column
}

func (cs *columns) of(rows []int32) *column {
	key := make([]byte, 0, 4*len(rows))
	for _, row := range rows {
		key = binary.LittleEndian.AppendUint32(key, uint32(row))
	}
	c := cs.byRows[string(key)]
	if c == nil {
		c = &column{rows: rows, rest: rows}
		cs.byRows[string(key)], cs.all = c, append(cs.all, c)
	}
	return c
}

// shareColumns rewrites the links of the groups, so that rows which are summed in several
// places are summed once, for all of the kernel's width.
func (p *program) shareColumns(groups []simd.Group, width int32) {
	type use struct {
		*column
		at int32
	}
	cs, uses := columns{byRows: map[string]*column{}}, make([][]use, len(groups))
	for i, group := range groups {
		slices.SortFunc(group.Links, byColumn)
		groups[i].Links = nil
		for links := range stretches(group.Links, func(before, next simd.Link) bool { return before.Column == next.Column }) {
			if len(links) == 1 {
				groups[i].Links = append(groups[i].Links, links[0])
				continue
			}
			rows := make([]int32, len(links))
			for j, link := range links {
				rows[j] = link.Row
			}
			c := cs.of(rows)
			c.uses++
			uses[i] = append(uses[i], use{c, links[0].Column})
		}
	}
	p.makeShared(cs.candidates(), width)
	for i := range groups {
		for _, u := range uses[i] {
			groups[i].Links = u.appendLinks(groups[i].Links, u.at)
		}
	}
}

// candidates are the columns most worth sharing, shortest first. They include the pairs of
// rows that mirror each other about the middle of a column.
func (cs *columns) candidates() []*column {
	worth := func(a, b *column) int { return cmp.Compare(b.uses*len(b.rows), a.uses*len(a.rows)) }
	slices.SortStableFunc(cs.all, worth)
	cs.all = cs.all[:min(len(cs.all), mostShared)]
	for _, c := range cs.all {
		last := len(c.rows) - 1
		for i := 0; i < last-i && c.rows[i]+c.rows[last-i] == c.rows[0]+c.rows[last] && len(cs.all) < 2*mostShared; i++ {
			cs.of([]int32{c.rows[i], c.rows[last-i]})
		}
	}
	slices.SortStableFunc(cs.all, func(a, b *column) int { return cmp.Compare(len(a.rows), len(b.rows)) })
	return cs.all
}

// makeShared builds each column from the longest shorter ones, and gives a row to those
// that are then used often enough.
func (p *program) makeShared(candidates []*column, width int32) {
	wanted := make([]bool, p.rows)
	for i, c := range candidates {
		for _, row := range c.rows {
			wanted[row] = true
		}
		for _, part := range slices.Backward(candidates[:i]) {
			if !slices.ContainsFunc(part.rows, func(row int32) bool { return !wanted[row] }) {
				c.parts = append(c.parts, part)
				for _, row := range part.rows {
					wanted[row] = false
				}
			}
		}
		c.rest = slices.DeleteFunc(slices.Clone(c.rows), func(row int32) bool { return !wanted[row] })
		for _, row := range c.rest {
			wanted[row] = false
		}
	}
	for _, c := range slices.Backward(candidates) {
		// Its parts may not get rows of their own, so its size is between these two.
		links := (len(c.parts) + len(c.rest) + len(c.rows) + 1) / 2
		c.made = c.uses*links > c.uses+links+stepLinks
		for _, part := range c.parts {
			if c.made {
				part.uses++
			} else {
				part.uses += c.uses
			}
		}
	}
	for _, c := range candidates {
		if c.made {
			c.row = p.scratch()
			p.combine(c.row, c.appendParts(nil, 0), width-1)
		}
	}
}

func (c *column) appendLinks(links []simd.Link, at int32) []simd.Link {
	if c.made {
		return append(links, simd.Link{Row: c.row, Column: at})
	}
	return c.appendParts(links, at)
}

func (c *column) appendParts(links []simd.Link, at int32) []simd.Link {
	for _, part := range c.parts {
		links = part.appendLinks(links, at)
	}
	for _, row := range c.rest {
		links = append(links, simd.Link{Row: row, Column: at})
	}
	return links
}
