package sweep

import (
	"slices"

	"github.com/imfilter/imfilter/internal/geom"
)

// Fold moves every non-zero weight to its Folded offset, where merge joins those that meet.
func (w Weights) Fold(src Source, merge func(a, b float64) float64) Weights {
	folded := Weights{Axes: w.Axes}
	for axis, length := range src.Size {
		folded.Before[axis], folded.After[axis] = w.Before[axis], w.After[axis]
		if max(w.Before[axis], w.After[axis]) > length {
			folded.Before[axis], folded.After[axis] = length, length
		}
	}
	size, foldedSize, count := w.Size(), folded.Size(), 1
	for _, length := range foldedSize {
		count *= length
	}
	folded.Values = make([]float64, count)
	place := func(axis, position int) int {
		return folded.Before[axis] + src.Axis(axis).Folded(position-w.Before[axis])
	}
	columns := make([]int32, size[geom.X])
	for x := range columns {
		columns[x] = int32(place(geom.X, x))
	}
	var at geom.Point
	rows := size
	rows[geom.X] = 1
	for values := range slices.Chunk(w.Values, size[geom.X]) {
		index := 0
		for axis, position := range at[:geom.X] {
			index = index*foldedSize[axis] + place(axis, position)
		}
		row := folded.Values[index*foldedSize[geom.X]:]
		for x, value := range values {
			switch old := &row[columns[x]]; {
			case value == 0:
			case *old == 0:
				*old = value
			default:
				*old = merge(*old, value)
			}
		}
		at.Next(rows)
	}
	return folded
}
