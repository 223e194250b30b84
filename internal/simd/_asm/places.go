package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register(Routine{
		Name:     "places",
		Params:   "places *uint32, bucket int, buckets *byte, ranks *int32, n int, corner uint32, furthest uint32",
		Emit:     places,
		Integers: true,
	})
}

func places(m *Machine) {
	lanes := m.Lanes(I32)
	all, bucket, buckets, ranks := m.Arg("places"), m.Arg("bucket"), m.Arg("buckets"), m.Arg("ranks")
	corner, furthest := m.ArgVec("corner").As(U16), m.ArgVec("furthest")
	zero, one := m.Zero(I32), m.Const(I32, 1)
	inWindow := func(i Int) Mask {
		beyond := m.SubSaturated(m.Sub(m.Load(U16, Indexed(all, i, 4)), corner), furthest)
		return m.Equal(beyond.As(I32), zero)
	}
	m.For(m.Arg("n"), 1, func(x Int) {
		i := m.Times(m.LoadInt(U8, Indexed(buckets, x, 1)), bucket)
		rank, last := m.LoadInt(I32, Indexed(ranks, x, 4)), m.Plus(m.Plus(i, bucket), Imm(-lanes))
		found := m.Label("found")
		m.While(i, Less, last, func() {
			rest := m.Minus(rank, m.Count(inWindow(i)))
			m.JumpIf(rest, Less, Imm(0), found)
			m.SetInt(rank, rest)
			m.Advance(i, Imm(lanes))
		})
		m.Place(found)
		counts := m.Where(inWindow(i), one)
		for distance := 1; distance < lanes; distance *= 2 {
			counts = m.Add(counts, m.Slide(zero, counts, lanes-distance))
		}
		later := m.Count(m.Greater(counts, m.Splat(I32, rank)))
		m.StoreInt(I32, Indexed(ranks, x, 4), m.Minus(m.Plus(i, Imm(lanes)), later))
		m.Set(corner, m.Add(corner, one))
	})
}
