package geom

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

// Filled reports whether a Fill stands beyond the ends.
func (a Axis) Filled() bool { return a.Border == grid.Constant || a.Border == grid.Ignore }

// Wrapped yields the real positions of a span on an axis that repeats, each once.
func Wrapped(length int, span Span) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		if span.Len() >= length {
			yield(Span{0, length})
			return
		}
		first, _ := Axis{length, grid.Wrap}.Index(span.Lo)
		n := min(span.Len(), length-first)
		if yield(Span{first, first + n}) && n < span.Len() {
			yield(Span{0, span.Len() - n})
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

// FoldLine adds up the weights of a sum that have the same Folded offset. Its result is centred, and so
// anchored at a.Length.
func (a Axis) FoldLine(values []float64, anchor int) []float64 {
	folded := make([]float64, 2*a.Length+1)
	for i, value := range values {
		folded[a.Length+a.Folded(i-anchor)] += value
	}
	return folded
}

// Stretch finds the real samples that the first count positions of outside are copies of: those
// from first on, in steps of −1, 0 or 1. outside lies beyond one end of an axis that is not Filled.
func (a Axis) Stretch(outside Span) (first, count, step int) {
	if a.Border == grid.Clamp || a.Length == 1 {
		return min(max(outside.Lo, 0), a.Length-1), outside.Len(), 0
	}
	first, _ = a.Index(outside.Lo)
	next, _ := a.Index(outside.Lo + 1)
	switch {
	case next == first+1:
		return first, min(outside.Len(), a.Length-first), 1
	case next == first-1 && a.Border != grid.Wrap:
		return first, min(outside.Len(), first+1), -1
	}
	return first, 1, 0
}
