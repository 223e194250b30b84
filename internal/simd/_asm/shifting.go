package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

// shiftingForm is a target's own symmetric filter along a row. It shifts registers where the
// plain loop would load, which across a cache line costs double. Small blurs spend a third
// of their time there. NEON has none: its shifts would compete with the arithmetic.
type shiftingForm struct {
	longestUnrolled int // radius
	unrolled        func(b slideBlock, radius, step int)
	looped          func(b slideBlock, step int)
}

var shiftingForms = map[Target]shiftingForm{
	AVX512: {10, slideBlock.unrolledPairs, slideBlock.shiftedPairs},
	AVX2:   {7, slideBlock.unrolledQuads, nil},
}

// shiftedPairs loads both sides at the first tap of each group, and shifts for the others.
func (b slideBlock) shiftedPairs(step int) {
	sums, left, right := b.centreTap()
	group := func(taps int) {
		b.Advance(left, Imm(-4*taps*step))
		lefts, rights := b.Loads(F32, At(left, 0), b.vectors+1), b.Loads(F32, At(right, 4*step), b.vectors+1)
		b.Advance(right, Imm(4*taps*step))
		for tap := range taps {
			weight := weightAt(b.Machine, At(b.weights, 4+4*tap))
			for i, sum := range sums {
				after := b.Slide(rights[i], rights[i+1], tap*step)
				before := b.Slide(lefts[i], lefts[i+1], (taps-1-tap)*step)
				b.MulAdd(sum, weight, b.Add(before, after))
			}
		}
		b.Advance(b.weights, Imm(4*taps))
	}
	b.While(b.taps, AtLeast, Imm(tapsPerLoad), func() {
		group(tapsPerLoad)
		b.Advance(b.taps, Imm(-tapsPerLoad))
	})
	b.Switch(b.taps, upTo(1, tapsPerLoad-1), group, nil)
	b.Store(b.to, sums...)
}

// unrolledPairs loads aligned vectors only, and shifts each operand into place once.
func (b slideBlock) unrolledPairs(radius, step int) {
	lanes := b.Lanes(F32)
	aligned := b.Loads(F32, At(b.from, 0), b.vectors+(2*radius*step+lanes-1)/lanes)
	shifted := map[int]Vec{}
	operand := func(offset int) Vec {
		if offset%lanes == 0 {
			return aligned[offset/lanes]
		}
		if _, known := shifted[offset]; !known {
			shifted[offset] = b.Slide(aligned[offset/lanes], aligned[offset/lanes+1], offset%lanes)
		}
		return shifted[offset]
	}
	sums := make([]Vec, b.vectors)
	// With four channels, taps four apart share operands. In this order few are held at once.
	for first := range 4 {
		for t := first; t <= radius; t += 4 {
			weight := weightAt(b.Machine, At(b.weights, 4*t))
			for i := range sums {
				centre := i*lanes + radius*step
				if t == 0 {
					sums[i] = b.Mul(weight, operand(centre))
				} else {
					b.MulAdd(sums[i], weight, b.Add(operand(centre+t*step), operand(centre-t*step)))
				}
			}
		}
	}
	b.Store(b.to, sums...)
}

// unrolledQuads makes one vector at a time on AVX2, which shifts only within four lanes. It
// holds the vectors at every fourth offset for as long as registers last.
func (b slideBlock) unrolledQuads(radius, step int) {
	const working = 4 // registers: the sum, an operand, and the two that the other comes from
	held := map[int]Vec{}
	quad := func(offset int) Vec {
		v, known := held[offset]
		if !known {
			v = b.Load(F32, At(b.from, 4*offset))
		}
		if len(held) < b.Target.Registers-working {
			held[offset] = v
		}
		return v
	}
	operand := func(offset int) Vec {
		low := quad(offset &^ 3)
		if offset%4 == 0 {
			return low
		}
		return b.X86Vec(F32, "VPALIGNR", Imm(4*(offset%4)), low, quad(offset&^3+4))
	}
	for first := 0; first < block; first += b.Lanes(F32) {
		centre := first + radius*step
		sum := b.Mul(operand(centre), weightAt(b.Machine, At(b.weights, 0)))
		for t := 1; t <= radius; t++ {
			pair := b.Add(operand(centre-t*step), operand(centre+t*step))
			b.MulAdd(sum, weightAt(b.Machine, At(b.weights, 4*t)), pair)
		}
		b.Store(b.to.Offset(4*first), sum)
		delete(held, first)
		delete(held, first+4)
	}
}
