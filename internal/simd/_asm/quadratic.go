package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register(
		Routine{Name: "denseQuadratic", Params: "inputs *[]float32, count int, weights *float32, " + sinkParams, Emit: denseQuadratic},
		Routine{Name: "sparseQuadratic", Params: "inputs *[]float32, code *int32, " + sinkParams, Emit: sparseQuadratic})
}

// denseQuadratic reads the weights as simd.NewDenseQuadratic lays them out.
func denseQuadratic(m *Machine) {
	const vectors = 2
	panel := map[int]int{16: 5, 32: 9}[m.Target.Registers] // as simd.panelSize
	eachColumnBlock(m, vectors, func(x Int) {
		inputs, left, weights := m.Arg("inputs"), m.Arg("count"), m.Arg("weights")
		totals, top, done := m.Zeros(F32, vectors), m.Label("panel"), m.Label("done")
		var held [][]Vec
		addHeld := func(sums []Vec, first int, weight func(j int) Vec) {
			for j := first; j < len(held); j++ {
				factor := weight(j)
				for k, sum := range sums {
					m.MulAdd(sum, factor, held[j][k])
				}
			}
		}
		// The triangle within the panel.
		m.Place(top)
		offset := 0
		for i := range panel {
			held = append(held, m.Loads(F32, sampleOfRow(m, inputs, Imm(i), x), vectors))
			linear := m.Broadcast(F32, At(weights, offset))
			sums := []Vec{m.Copy(linear), linear}
			addHeld(sums, 0, m.Weights(At(weights, offset+4), len(held)))
			for k, total := range totals {
				m.MulAdd(total, sums[k], held[i][k])
			}
			offset += 4 * (1 + len(held))
			m.CountDown(left, Equal, done)
		}
		m.Advance(weights, Imm(offset))
		m.Advance(inputs, Imm(panel*SliceBytes))
		// Each later input against the panel.
		later := m.Int(inputs)
		m.Repeat(left, func() {
			weight := m.Weights(At(weights, 0), panel)
			first := weight(0)
			sums := Each(vectors, func(k int) Vec { return m.Mul(first, held[0][k]) })
			addHeld(sums, 1, weight)
			multiplyInto(m, totals, sums, sampleOfRow(m, later, Imm(0), x))
			m.Advance(weights, Imm(4*panel))
			m.Advance(later, Imm(SliceBytes))
		})
		m.Jump(top)
		m.Place(done)
		sink(m, x, 0, totals)
	})
}

// multiplyInto does totals[k] += sums[k] · the k-th vector at from.
func multiplyInto(m *Machine, totals, sums []Vec, from Mem) {
	m.EachSource(F32, from, len(totals), func(k int, input Source) { m.MulAdd(totals[k], sums[k], input) })
}

// The layout of simd.NewSparseQuadratic's code, in bytes. A row of the triangle starts like a term.
const (
	termInput, termWeight, termBytes = 0, 4, 8
	termCount, termsStart            = 8, 12
)

// sparseQuadratic interprets that code.
func sparseQuadratic(m *Machine) {
	vectors := max(4, 32/m.Lanes(F32))
	eachColumnBlock(m, vectors, func(x Int) {
		inputs, code, totals := m.Arg("inputs"), m.Arg("code"), m.Zeros(F32, vectors)
		own := m.LoadInt(I32, At(code, termInput))
		m.While(own, AtLeast, Imm(0), func() {
			linear, terms := m.Broadcast(F32, At(code, termWeight)), m.LoadInt(I32, At(code, termCount))
			sums := Each(vectors, func(int) Vec { return m.Copy(linear) })
			m.Advance(code, Imm(termsStart))
			m.RepeatAny(terms, func() {
				from := sampleOfRow(m, inputs, m.LoadInt(I32, At(code, termInput)), x)
				addWeighted(m, sums, weightAt(m, At(code, termWeight)), from)
				m.Advance(code, Imm(termBytes))
			})
			multiplyInto(m, totals, sums, sampleOfRow(m, inputs, own, x))
			m.SetInt(own, m.LoadInt(I32, At(code, termInput)))
		})
		sink(m, x, 0, totals)
	})
}
