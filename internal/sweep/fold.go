package sweep

import "slices"

// Folded gives an offset, no longer than the axis, that reads the same sample as the
// given one does from every real position. It bounds the cost of a filter wider than
// its data.
func (a Axis) Folded(offset int) int {
	if offset >= -a.Length && offset <= a.Length {
		return offset
	}
	period := a.Period()
	if period == 0 {
		return min(max(offset, -a.Length), a.Length)
	}
	// Whole periods come off until it fits. For a period of twice the length, that may
	// change its sign.
	if offset < 0 {
		return -a.Folded(-offset)
	}
	return offset - (offset-a.Length+period-1)/period*period
}

// Window is the offsets from an output that a filter reads, from −Before to After.
type Window struct{ Before, After Point }

// Reach is the further of both sides.
func (w Window) Reach() (reach Point) {
	for axis := range reach {
		reach[axis] = max(w.Before[axis], w.After[axis])
	}
	return reach
}

// Size is the number of offsets on each axis.
func (w Window) Size() (size Point) {
	for axis := range size {
		size[axis] = w.Before[axis] + 1 + w.After[axis]
	}
	return size
}

// Exceeds reports whether folding would shrink the window.
func (w Window) Exceeds(src Source) bool {
	for axis, reach := range w.Reach() {
		if reach > src.Size[axis] {
			return true
		}
	}
	return false
}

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
	columns := make([]int32, size[X])
	for x := range columns {
		columns[x] = int32(place(X, x))
	}
	var at Point
	rows := size
	rows[X] = 1
	for values := range slices.Chunk(w.Values, size[X]) {
		index := 0
		for axis, position := range at[:X] {
			index = index*foldedSize[axis] + place(axis, position)
		}
		row := folded.Values[index*foldedSize[X]:]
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

// FoldLine is Fold for the weights of a sum along one axis. Its result is centred, and so
// anchored at a.Length.
func (a Axis) FoldLine(values []float64, anchor int) []float64 {
	folded := make([]float64, 2*a.Length+1)
	for i, value := range values {
		folded[a.Length+a.Folded(i-anchor)] += value
	}
	return folded
}
