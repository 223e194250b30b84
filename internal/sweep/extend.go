package sweep

import "github.com/imfilter/imfilter/grid"

// Extend completes rows that hold the pixels xs, and have those of known already, by the
// border rule. known must Cover xs.
func Extend[T sample](a Axis, rows [][]T, xs, known Span, channels int, fill Fill) {
	extend(a, rows, xs, known, channels, nil, func(gap []T) { fillFloats(gap, fill) })
}

// extend is Extend where read supplies the real pixels that are not known.
func extend[T sample](a Axis, rows [][]T, xs, known Span, channels int, read func(column int, from Span), fill func(gap []T)) {
	for _, gap := range [...]Span{{xs.Lo, known.Lo}, {known.Hi, xs.Hi}} {
		for x := gap.Lo; x < gap.Hi; {
			from, pixels, backwards := a.stretch(Span{x, gap.Hi})
			to, n := (x-xs.Lo)*channels, pixels*channels
			x += pixels
			switch {
			case from.Len() == 0:
			case known.holds(from):
				for _, row := range rows {
					copy(row[to:][:from.Len()*channels], row[(from.Lo-xs.Lo)*channels:])
				}
			default:
				read(to, from)
			}
			for _, row := range rows {
				switch part := row[to:][:n]; {
				case from.Len() == 0:
					fill(part)
				case from.Len() < pixels:
					repeat(part, channels)
				case backwards:
					reverse(part, channels)
				}
			}
		}
	}
}

// stretch finds the real pixels that the first so many of outside, which is beyond one end
// of the axis, are a copy of: none, one that repeats, or a run.
func (a Axis) stretch(outside Span) (from Span, pixels int, backwards bool) {
	first, ok := a.Index(outside.Lo)
	switch {
	case !ok:
		return Span{}, outside.Len(), false
	case a.Border == grid.Clamp || a.Length == 1:
		return Span{first, first + 1}, outside.Len(), false
	}
	next, _ := a.Index(outside.Lo + 1)
	switch next {
	case first + 1:
		pixels = min(outside.Len(), a.Length-first)
		return Span{first, first + pixels}, pixels, false
	case first - 1:
		pixels = min(outside.Len(), first+1)
		if a.Border != grid.Wrap {
			return Span{first + 1 - pixels, first + 1}, pixels, true
		}
	}
	return Span{first, first + 1}, 1, false
}

// repeat fills data with copies of its first period samples.
func repeat[T sample](data []T, period int) {
	done := period
	for ; done < min(len(data), 16*period, 64/period*period); done++ {
		data[done] = data[done-period]
	}
	for ; done < len(data); done *= 2 {
		copy(data[done:], data[:done])
	}
}

func reverse[T sample](data []T, channels int) {
	for left, right := 0, len(data)-channels; left < right; left, right = left+channels, right-channels {
		for c := range channels {
			data[left+c], data[right+c] = data[right+c], data[left+c]
		}
	}
}

// fillFloats fills data, which starts at a pixel.
func fillFloats[T sample](data []T, fill Fill) {
	pixel := [4]T{T(fill.Colour), T(fill.Colour), T(fill.Colour), T(fill.Alpha)}
	copy(data, pixel[:])
	repeat(data, len(pixel))
}
