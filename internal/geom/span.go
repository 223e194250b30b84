package geom

import "iter"

// Span is the positions from Lo up to but not including Hi.
type Span struct{ Lo, Hi int }

// Len is the number of positions.
func (s Span) Len() int { return s.Hi - s.Lo }

// Grow adds positions at both ends.
func (s Span) Grow(before, after int) Span { return Span{s.Lo - before, s.Hi + after} }

// Shift moves both ends.
func (s Span) Shift(by int) Span { return Span{s.Lo + by, s.Hi + by} }

// Union is the shortest span that holds both.
func (s Span) Union(other Span) Span { return Span{min(s.Lo, other.Lo), max(s.Hi, other.Hi)} }

// Within is the part that lies in other, or an empty span at the nearer end of s.
func (s Span) Within(other Span) Span {
	lo := min(max(s.Lo, other.Lo), s.Hi)
	return Span{lo, max(min(s.Hi, other.Hi), lo)}
}

// Has reports whether i is one of the positions.
func (s Span) Has(i int) bool { return i >= s.Lo && i < s.Hi }

// Holds reports whether other lies within s.
func (s Span) Holds(other Span) bool { return other.Lo >= s.Lo && other.Hi <= s.Hi }

// Pieces cuts a span into pieces of the given size, and a shorter last one.
func Pieces(whole Span, size int) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for lo := whole.Lo; lo < whole.Hi; {
			hi := lo + min(size, whole.Hi-lo)
			if !yield(Span{lo, hi}) {
				return
			}
			lo = hi
		}
	}
}

// DivideUp is ⌈n/unit⌉ for unit > 0, however close n is to the largest int.
func DivideUp(n, unit int) int {
	if n > 0 {
		return (n-1)/unit + 1
	}
	return n / unit
}

// DivideDown is ⌊n/unit⌋ for unit > 0.
func DivideDown(n, unit int) int { return -DivideUp(-n, unit) }

// Modulo is the remainder of DivideDown, which is never negative.
func Modulo(n, unit int) int {
	rest := n % unit
	if rest < 0 {
		rest += unit
	}
	return rest
}
