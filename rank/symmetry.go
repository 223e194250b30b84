package rank

import "github.com/imfilter/imfilter/internal/simd"

// symmetry is what a pivoter knows of its support.
type symmetry struct {
	outline      *simd.Outline
	down, across simd.Rim // in rows that are groupPitch apart
}

// symmetryOf is nil unless the support is a simd.Outline.
func symmetryOf(s *support) *symmetry {
	if s.planes > 1 || max(s.height, s.width) > simd.LongestOutline {
		return nil
	}
	runs := make([]int, s.height)
	for c := range s.cells() {
		runs[c.y]++
	}
	for c := range s.cells() {
		margin := min(c.x, s.width-1-c.x)
		if runs[c.y] != runs[s.height-1-c.y] || 2*margin+runs[c.y] < s.width {
			return nil
		}
	}
	return &symmetry{simd.NewOutline(runs, s.width), rimOf(s, axisY, groupPitch), rimOf(s, axisX, 1)}
}

// rimOf is for a step along an axis, which is so many elements.
func rimOf(s *support, axis, step int) simd.Rim {
	var leaving, entering []int32
	for c := range s.cells() {
		offset := c.row*groupPitch + c.x
		first, last := s.ends(c, axis)
		if first {
			leaving = append(leaving, int32(offset))
		}
		if last {
			entering = append(entering, int32(offset+step))
		}
	}
	return simd.NewRim(leaving, entering)
}
