package sweep

import (
	"iter"
	"math"

	"github.com/imfilter/imfilter/grid"
)

// Axis is one axis of the source, continued for ever by a border rule.
type Axis struct {
	Length int
	Border grid.Border
}

// Axis is the source's axis number axis.
func (s Source) Axis(axis int) Axis { return Axis{s.Size[axis], s.Border} }

// Period is the distance at which the continued axis repeats, or 0 if it does not.
func (a Axis) Period() int { return int(min(a.period(), math.MaxInt)) }

// period is 64 bits wide, since twice an endless image's length overflows a 32-bit int.
func (a Axis) period() int64 {
	switch length := int64(a.Length); a.Border {
	case grid.Reflect:
		return 2 * length
	case grid.Mirror:
		return max(2*length-2, 1)
	case grid.Wrap:
		return length
	default:
		return 0
	}
}

// Index is the real sample that stands at i; ok is false where the fill value does.
func (a Axis) Index(i int) (index int, ok bool) {
	if i >= 0 && i < a.Length {
		return i, true
	}
	period := a.period()
	if period == 0 {
		return min(max(i, 0), a.Length-1), a.Border == grid.Clamp
	}
	phase := int64(i) % period
	if phase < 0 {
		phase += period
	}
	switch {
	case phase < int64(a.Length):
		return int(phase), true
	case a.Border == grid.Reflect:
		return int(period - 1 - phase), true
	}
	return int(period - phase), true
}

// Span is the positions from Lo up to but not including Hi.
type Span struct{ Lo, Hi int }

// Len is the number of positions.
func (s Span) Len() int { return s.Hi - s.Lo }

// Grow adds positions at both ends.
func (s Span) Grow(before, after int) Span { return Span{s.Lo - before, s.Hi + after} }

// Union is the shortest span that holds both.
func (s Span) Union(other Span) Span { return Span{min(s.Lo, other.Lo), max(s.Hi, other.Hi)} }

func (s Span) has(i int) bool { return i >= s.Lo && i < s.Hi }

// Cover is a short span that holds every value of want, either at its own position or at
// its Index. want must have a real sample.
func (a Axis) Cover(want Span) Span {
	cover := Span{max(want.Lo, 0), min(want.Hi, a.Length)}
	switch {
	case a.Period() == 0 || cover == want:
		return cover
	case want.Len() >= a.Length:
		return Span{0, a.Length}
	case a.Border == grid.Wrap:
		return want
	}
	for _, end := range []int{want.Lo, want.Hi - 1} {
		i, _ := a.Index(end)
		cover = Span{min(cover.Lo, i), max(cover.Hi, i+1)}
	}
	return cover
}

// runs yields the real samples that make up a Cover. Only under Wrap are there several runs.
func (a Axis) runs(cover Span) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for at := cover.Lo; at < cover.Hi; {
			first, _ := a.Index(at)
			n := min(cover.Hi-at, a.Length-first)
			if at += n; !yield(Span{first, first + n}) {
				return
			}
		}
	}
}

// Lead says how a recursion with the given reach gets its state at position at: it starts
// length samples earlier, where it may take the past for repeating with the given period.
func (a Axis) Lead(at, reach int) (length, period int) {
	switch period := a.Period(); {
	case period == 0:
		return min(reach, at+1), 1
	case reach > period:
		return period, period
	}
	return reach, 1
}

func fillWith[T sample](data []T, value T) {
	for i := range data[:min(len(data), 16)] {
		data[i] = value
	}
	for done := 16; done < len(data); done *= 2 {
		copy(data[done:], data[:done])
	}
}

// Extend completes rows that hold the pixels xs, and have those of known already, by the
// border rule. known must Cover xs.
func Extend[T sample](a Axis, rows [][]T, xs, known Span, channels int, fill T) {
	for _, gap := range [...]Span{{xs.Lo, known.Lo}, {known.Hi, xs.Hi}} {
		for x, n := gap.Lo, 1; x < gap.Hi; x += n {
			if a.Period() == 0 {
				n = gap.Len()
			}
			to := (x - xs.Lo) * channels
			if from, ok := a.Index(x); ok {
				repeatPixel(rows, to, (from-xs.Lo)*channels, n, channels)
				continue
			}
			for _, row := range rows {
				fillWith(row[to:][:n*channels], fill)
			}
		}
	}
}
