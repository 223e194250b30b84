package sweep

import "github.com/imfilter/imfilter/grid"

// Extend completes rows that hold the pixels xs, and have those of known already, by the
// border rule. known must Cover xs.
func Extend[T sample](a Axis, rows [][]T, xs, known Span, channels int, fill Fill) {
	if a.Border == grid.Clamp { // the usual rule is worth a short way, for narrow images
		first, end := (known.Lo-xs.Lo)*channels, (known.Hi-xs.Lo)*channels
		for _, row := range rows {
			repeat(row[:first], row[first:][:channels])
			repeat(row[end:xs.Len()*channels], row[end-channels:end])
		}
		return
	}
	extend(a, rows, xs, known, channels, nil, func(gap []T) { fillFloats(gap, fill) })
}

// extend is Extend where read supplies the real pixels that are not known.
func extend[T sample](a Axis, rows [][]T, xs, known Span, channels int, read func(column int, from Span), fill func(gap []T)) {
	for _, gap := range [...]Span{{xs.Lo, known.Lo}, {known.Hi, xs.Hi}} {
		for x := extendNarrow(a, rows, xs, known, gap, channels); x < gap.Hi; {
			from, pixels, backwards := a.stretch(Span{x, gap.Hi})
			to, n := (x-xs.Lo)*channels, pixels*channels
			x += pixels
			at := (from.Lo - xs.Lo) * channels
			if from.Len() > 0 && !known.holds(from) {
				read(to, from)
				at = to
			}
			for _, row := range rows {
				switch part := row[to:][:n]; {
				case from.Len() == 0:
					fill(part)
				case from.Len() < pixels:
					repeat(part, row[at:][:channels])
				case backwards:
					reverse(part, row[at:][:n], channels)
				default:
					copy(part, row[at:])
				}
			}
		}
	}
}

// extendNarrow fills a gap of a few samples one by one, which is quicker than by stretches, for
// as long as they are copies of known ones. It returns where it stopped.
func extendNarrow[T sample](a Axis, rows [][]T, xs, known, gap Span, channels int) int {
	const narrow = 16
	if gap.Len()*channels > narrow {
		return gap.Lo
	}
	for x := gap.Lo; x < gap.Hi; x++ {
		index, inside := a.Index(x)
		if !inside || !known.has(index) {
			return x
		}
		to, from := (x-xs.Lo)*channels, (index-xs.Lo)*channels
		if channels == 4 {
			for _, row := range rows {
				*(*[4]T)(row[to:]) = [4]T(row[from:])
			}
			continue
		}
		for c := range channels {
			for _, row := range rows {
				row[to+c] = row[from+c]
			}
		}
	}
	return gap.Hi
}

// stretch finds the real pixels that the first so many of outside, which is beyond one end
// of the axis, are a copy of: none, one that repeats, or a run.
func (a Axis) stretch(outside Span) (from Span, pixels int, backwards bool) {
	if a.Border == grid.Clamp && outside.Lo < 0 {
		return Span{0, 1}, outside.Len(), false
	}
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

// repeat fills data with copies of a pixel, which may be its start.
func repeat[T sample](data, pixel []T) {
	// A few are quicker to set one by one than to copy.
	done := min(len(data), 16*len(pixel))
	switch len(pixel) {
	case 1:
		value := pixel[0]
		for i := range data[:done] {
			data[i] = value
		}
	case 4:
		value := [4]T(pixel)
		for i := 0; i+4 <= done; i += 4 {
			*(*[4]T)(data[i:]) = value
		}
	default:
		for c, value := range pixel {
			for i := c; i < done; i += len(pixel) {
				data[i] = value
			}
		}
	}
	double(data, done)
}

// double fills data with copies of its first done samples.
func double[T sample](data []T, done int) {
	for ; done < len(data); done *= 2 {
		copy(data[done:], data[:done])
	}
}

// reverse puts the pixels of src, which may be dst, into dst in the other order.
func reverse[T sample](dst, src []T, channels int) {
	for left, right := 0, len(dst)-channels; left <= right; left, right = left+channels, right-channels {
		for c := range channels {
			dst[left+c], dst[right+c] = src[right+c], src[left+c]
		}
	}
}

// fillFloats fills data, which is whole pixels.
func fillFloats[T sample](data []T, fill Fill) {
	pixel := [4]T{T(fill.Colour), T(fill.Colour), T(fill.Colour), T(fill.Alpha)}
	if len(data)%4 == 0 {
		repeat(data, pixel[:])
	} else {
		repeat(data, pixel[:1])
	}
}
