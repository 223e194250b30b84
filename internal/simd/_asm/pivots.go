package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register(
		Routine{
			Name:     "recount",
			Params:   "counts *uint16, pivots *uint16, n int, groups *uint16, rim *int32, pairs int",
			Emit:     recount,
			Integers: true,
		},
		Routine{
			Name: "seek",
			Params: "places *byte, last int, halves *byte, parts int, top uint8, bottom uint8, left uint8, right uint8, " +
				"pivots *uint16, counts *uint16, ranks *uint16, outside *uint64, n int",
			Emit:     seek,
			Integers: true,
			Spills:   true,
		})
}

func recount(m *Machine) {
	const vectors = 2
	counts, pivots, one := m.Arg("counts"), m.Arg("pivots"), m.Const(I16, 1)
	m.For(m.Arg("n"), vectors*m.Lanes(I16), func(x Int) {
		sums, limits := m.Loads(I16, Indexed(counts, x, 2), vectors), m.Loads(I16, Indexed(pivots, x, 2), vectors)
		groups, rim := m.Address(Indexed(m.Arg("groups"), x, 2)), m.Arg("rim")
		m.Repeat(m.Arg("pairs"), func() {
			for end, change := range []func(Vec, Source) Vec{m.Sub, m.Add} {
				for i, group := range m.Sources(I16, Indexed(groups, m.LoadInt(I32, At(rim, 4*end)), 2), vectors) {
					m.Set(sums[i], change(sums[i], m.Where(m.Greater(limits[i], group), one)))
				}
			}
			m.Advance(rim, Imm(8))
		})
		m.Store(Indexed(counts, x, 2), sums...)
	})
}

// These are simd.GroupSize and the size of a simd.PlaceGroup.
const groupSize, placeGroupBytes = 64, 128

// seeker emits the search for the group that holds a window's sample of some rank.
type seeker struct {
	*Machine
	halfWidth func(distance Vec) Vec
	// These are the window's middle rows and columns.
	top, bottom, left, right Vec
	first, last              Int // groups
}

func seek(m *Machine) {
	first := m.Arg("places")
	last := m.Plus(first, m.Times(m.Arg("last"), Imm(placeGroupBytes)))
	m.Switch(m.Arg("parts"), []int{2, 3, 4, 5, 6}, func(parts int) {
		s := seeker{m, m.Lookup(m.Arg("halves"), parts), m.ArgVec("top"), m.ArgVec("bottom"), m.ArgVec("left"), m.ArgVec("right"), first, last}
		m.For(m.Arg("n"), 1, func(x Int) {
			s.column(x)
			one := m.Const(U8, 1)
			m.Set(s.left, m.Add(s.left, one))
			m.Set(s.right, m.Add(s.right, one))
		})
	}, nil)
}

// test finds the places of a group that lie outside the window, and counts the others.
func (s seeker) test(group Int) (outside []Mask, inside Int) {
	distance := func(at, low, high Vec) Vec { return s.Or(s.SubSaturated(at, high), s.SubSaturated(low, at)) }
	inside = s.Int(Imm(groupSize))
	for offset := 0; offset < groupSize; offset += s.Bytes {
		down := distance(s.Load(U8, At(group, groupSize+offset)), s.top, s.bottom)
		across := distance(s.Load(U8, At(group, offset)), s.left, s.right)
		mask := s.Equal(s.Max(across, s.halfWidth(down)), across)
		outside, inside = append(outside, mask), s.Minus(inside, s.Count(mask))
	}
	return outside, inside
}

// column has one loop for both directions, since a branch between them would often be mispredicted.
// It stops at the first and the last group, whatever the counts are.
func (s seeker) column(x Int) {
	word := func(name string) Mem { return Indexed(s.Arg(name), x, 2) }
	rank, count := s.LoadInt(U16, word("ranks")), s.LoadInt(U16, word("counts"))
	rest := s.Minus(rank, count)
	down := s.ShiftRightInt(rest, 63) // −1 or 0
	either := func(downwards, upwards Int) Int { return s.Choose(down, Less, Imm(0), downwards, upwards) }
	pivot := s.Plus(s.LoadInt(U16, word("pivots")), down)
	group := s.MinInt(s.MaxInt(s.Plus(s.first, s.Times(pivot, Imm(placeGroupBytes))), s.first), s.last)
	step, end := s.Plus(s.Times(down, Imm(2*placeGroupBytes)), Imm(placeGroupBytes)), either(s.first, s.last)
	// ahead is how many of the window's samples lie between here and the answer.
	ahead := either(s.Minus(down, rest), rest)

	next, done := s.Label("next"), s.Label("done")
	s.Place(next)
	outside, inside := s.test(group)
	s.SetInt(ahead, s.Minus(ahead, inside))
	s.JumpIf(ahead, Less, Imm(0), done)
	s.JumpIf(group, Equal, end, done)
	s.Advance(group, step)
	s.Jump(next)
	s.Place(done)

	for i, mask := range outside {
		s.StoreInt(map[int]Type{16: U16, 32: U32, 64: I64}[s.Bytes], Indexed(s.Arg("outside"), x, 8).Offset(i*s.Bytes/8), s.Bits(mask))
	}
	within := either(s.Minus(down, ahead), s.Plus(ahead, inside))
	s.StoreInt(U16, word("pivots"), s.ShiftRightInt(s.Minus(group, s.first), 7))
	s.StoreInt(U16, word("counts"), s.Minus(s.LoadInt(U16, word("ranks")), within))
}
