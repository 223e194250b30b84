package main

import (
	"fmt"
	"math"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

func init() {
	const params = "re *float32, im *float32, part int, n int, blocks int, twiddles *float32"
	for _, radix := range []int{2, 3, 4, 5, 8} {
		register(
			Routine{Name: fmt.Sprint("splitBy", radix), Params: params, Spills: true, Emit: func(m *Machine) { butterflies(m, radix, false) }},
			Routine{Name: fmt.Sprint("joinBy", radix), Params: params, Spills: true, Emit: func(m *Machine) { butterflies(m, radix, true) }})
	}
	register(Routine{
		Name: "timesConjugate", Params: "re *float32, im *float32, byRe *float32, byIm *float32, n int", Emit: timesConjugate,
	})
}

// complexVec is a complex number in each lane.
type complexVec struct{ re, im Vec }

// fourier emits complex arithmetic.
type fourier struct{ *Machine }

func (f fourier) plus(a, b complexVec) complexVec {
	return complexVec{f.Add(a.re, b.re), f.Add(a.im, b.im)}
}

func (f fourier) minus(a, b complexVec) complexVec {
	return complexVec{f.Sub(a.re, b.re), f.Sub(a.im, b.im)}
}

// plusAndMinusI is a + i·b and a − i·b.
func (f fourier) plusAndMinusI(a, b complexVec) (sum, difference complexVec) {
	sum.re, difference.re = f.Sub(a.re, b.im), f.Add(a.re, b.im)
	sum.im, difference.im = f.Add(a.im, b.re), f.Sub(a.im, b.re)
	return sum, difference
}

// times is w·z. The parts of w may be Weights.
func (f fourier) times(w, z complexVec) complexVec {
	product := complexVec{f.Mul(w.re, z.re), f.Mul(w.re, z.im)}
	f.MulSub(product.re, w.im, z.im)
	f.MulAdd(product.im, w.im, z.re)
	return product
}

func (f fourier) scaled(factor float64, z complexVec) complexVec {
	table := f.Table(F32, factor)
	return complexVec{f.Mul(z.re, table), f.Mul(z.im, table)}
}

// plusScaled is a + factor·z.
func (f fourier) plusScaled(a complexVec, factor float64, z complexVec) complexVec {
	sum, table := complexVec{f.Copy(a.re), f.Copy(a.im)}, f.Table(F32, factor)
	f.MulAdd(sum.re, z.re, table)
	f.MulAdd(sum.im, z.im, table)
	return sum
}

// transform hands out Σ in(j)·e^(2πi·jk/radix) for each k. It asks for an input when it needs
// it and gives an output when it has it, to hold few registers, but asks for all before it gives any.
func (f fourier) transform(radix int, in func(j int) complexVec, out func(k int, z complexVec)) {
	pair := func(j, k int) (sum, difference complexVec) {
		a, b := in(j), in(k)
		return f.plus(a, b), f.minus(a, b)
	}
	turned := func(j, k int, a, b complexVec) {
		sum, difference := f.plusAndMinusI(a, b)
		out(j, sum)
		out(k, difference)
	}
	switch radix {
	case 2:
		sum, difference := pair(0, 1)
		out(0, sum)
		out(1, difference)
	case 3:
		first := in(0)
		sum, difference := pair(1, 2)
		out(0, f.plus(first, sum))
		turned(1, 2, f.plusScaled(first, -0.5, sum), f.scaled(math.Sqrt(3)/2, difference))
	case 4:
		evenSum, evenDifference := pair(0, 2)
		oddSum, oddDifference := pair(1, 3)
		out(0, f.plus(evenSum, oddSum))
		out(2, f.minus(evenSum, oddSum))
		turned(1, 3, evenDifference, oddDifference)
	case 5:
		first := in(0)
		nearSum, nearDifference := pair(1, 4)
		farSum, farDifference := pair(2, 3)
		out(0, f.plus(first, f.plus(nearSum, farSum)))
		for k := 1; k <= 2; k++ {
			nearSin, nearCos := math.Sincos(2 * math.Pi * float64(k) / 5)
			farSin, farCos := math.Sincos(4 * math.Pi * float64(k) / 5)
			even := f.plusScaled(f.plusScaled(first, nearCos, nearSum), farCos, farSum)
			turned(k, 5-k, even, f.plusScaled(f.scaled(nearSin, nearDifference), farSin, farDifference))
		}
	case 8:
		var even, odd [4]complexVec
		f.transform(4, func(j int) complexVec { return in(2 * j) }, func(k int, z complexVec) { even[k] = z })
		f.transform(4, func(j int) complexVec { return in(2*j + 1) }, func(k int, z complexVec) { odd[k] = z })
		out(0, f.plus(even[0], odd[0]))
		out(4, f.minus(even[0], odd[0]))
		turned(2, 6, even[2], odd[2])
		// An eighth of a turn is (1 + i)/√2, and three are −(1 − i)/√2.
		eighth := complexVec{f.Sub(odd[1].re, odd[1].im), f.Add(odd[1].re, odd[1].im)}
		out(1, f.plusScaled(even[1], math.Sqrt2/2, eighth))
		out(5, f.plusScaled(even[1], -math.Sqrt2/2, eighth))
		back := complexVec{f.Add(odd[3].re, odd[3].im), f.Sub(odd[3].im, odd[3].re)}
		out(3, f.plusScaled(even[3], -math.Sqrt2/2, back))
		out(7, f.plusScaled(even[3], math.Sqrt2/2, back))
	}
}

// butterflies applies the twiddles before the transform, or after it.
func butterflies(m *Machine, radix int, twiddlesLast bool) {
	f, parts := fourier{m}, newCellWalk(m, "part")
	re, im, twiddles := m.Arg("re"), m.Arg("im"), m.Arg("twiddles")
	bytes := m.ArgBytes("n", F32)
	skip := m.Minus(m.Times(parts.step, Imm(radix)), bytes)
	m.Repeat(m.Arg("blocks"), func() {
		weight := m.Weights(At(twiddles, 0), 2*radix)
		twiddled := func(j int, z complexVec, now bool) complexVec {
			if j == 0 || !now {
				return z
			}
			return f.times(complexVec{weight(2 * j), weight(2*j + 1)}, z)
		}
		m.DoWhile(re, Less, m.Plus(re, bytes), func() {
			reals, imaginaries := parts.cells(m, re, radix), parts.cells(m, im, radix)
			f.transform(radix, func(j int) complexVec {
				return twiddled(j, complexVec{m.Load(F32, reals[j]), m.Load(F32, imaginaries[j])}, !twiddlesLast)
			}, func(k int, z complexVec) {
				z = twiddled(k, z, twiddlesLast)
				m.Store(reals[k], z.re)
				m.Store(imaginaries[k], z.im)
			})
			m.Advance(re, Imm(m.Bytes))
			m.Advance(im, Imm(m.Bytes))
		})
		m.Advance(re, skip)
		m.Advance(im, skip)
		m.Advance(twiddles, Imm(8*radix))
	})
}

func timesConjugate(m *Machine) {
	re, im, byRe, byIm := m.Arg("re"), m.Arg("im"), m.Arg("byRe"), m.Arg("byIm")
	m.For(m.Arg("n"), m.Lanes(F32), func(x Int) {
		load := func(row Int) Vec { return m.Load(F32, Indexed(row, x, 4)) }
		// With its parts exchanged, a number turns the other way.
		product := fourier{m}.times(complexVec{load(byRe), load(byIm)}, complexVec{load(im), load(re)})
		m.Store(Indexed(re, x, 4), product.im)
		m.Store(Indexed(im, x, 4), product.re)
	})
}
