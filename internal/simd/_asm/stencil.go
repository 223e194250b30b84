package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	const params = "runs *int32, runCount int, weights *float32, rowStep int, columnStep int, " + sinkParams
	register("stencil",
		Routine{Name: "stencil", Params: "src *[]float32, " + params, Emit: widening{float32Format, false}.stencil},
		Routine{Name: "stencilUint8", Params: "src *[]byte, " + params, Emit: widening{uint8Format, false}.stencil},
		Routine{Name: "stencilPremultiply", Params: "src *[]byte, " + params, Emit: widening{uint8Format, true}.stencil})
}

// A run of simd.Stencil is three int32s.
const (
	runRow = 4 * iota
	runColumn
	runLength
	runBytes
)

// stencil keeps a few vectors of four output rows in registers, so that a vector loaded
// from a vertical run of taps feeds up to four multiplications.
func (w widening) stencil(m *Machine) {
	vectors := m.Target.Registers / 8
	rowStep := m.Times(m.Arg("rowStep"), Imm(SliceBytes))
	load := w.loader(m)
	eachColumnBlock(m, vectors, func(x Int) {
		sums := Each(bandRows, func(int) []Vec { return m.Zeros(F32, vectors) })
		src, run, weights, columnStep := m.Arg("src"), m.Arg("runs"), m.Arg("weights"), m.Arg("columnStep")
		m.Repeat(m.Arg("runCount"), func() {
			row := m.Address(Indexed(src, m.Times(m.LoadInt(I32, At(run, runRow)), Imm(SliceBytes/8)), 8))
			column := m.Plus(m.Times(m.LoadInt(I32, At(run, runColumn)), columnStep), x)
			addRun(m, sums, m.LoadInt(I32, At(run, runLength)), weights, func() []Vec {
				from := Indexed(m.Row(row, Imm(0)), column, w.stored.Size())
				if w.stored == U8 {
					m.Prefetch(from.Offset(2*cacheLine), 2) // there are too many rows for the hardware to follow
				}
				m.Advance(row, rowStep)
				return load(from, vectors)
			})
			m.Advance(run, Imm(runBytes))
		})
		if w.stored == U8 {
			sinkRows(m, m.Arg("mode"), x, 0, sums)
		} else {
			sink(m, x, 0, sums...)
		}
	})
}

// addRun adds a run of taps to a band of sums, and moves weights past it.
func addRun(m *Machine, sums [][]Vec, length, weights Int, nextRow func() []Vec) {
	// feed adds the source rows first to last of a run of taps to the outputs that they touch.
	feed := func(first, last, taps int) {
		weight := m.Weights(At(weights, 0), taps)
		for t := first; t <= last; t++ {
			samples := nextRow()
			for out := max(0, t-taps+1); out <= min(t, bandRows-1); out++ {
				factor := weight(t - out)
				for i, sum := range sums[out] {
					m.MulAdd(sum, factor, samples[i])
				}
			}
		}
	}
	// Until so many rows are in, and for as many at the end, not every output takes part.
	const ramp = bandRows - 1
	whole := func(taps int) {
		feed(0, taps+ramp-1, taps)
		m.Advance(weights, Imm(4*taps))
	}
	looped := func() {
		feed(0, ramp-1, ramp)
		m.RepeatAny(m.Plus(length, Imm(-ramp)), func() {
			feed(ramp, ramp, bandRows)
			m.Advance(weights, Imm(4))
		})
		feed(ramp, 2*ramp-1, ramp)
		m.Advance(weights, Imm(4*ramp))
	}
	// NEON can hold all the weights of a run, so the usual heights of kernels need no loop.
	var usual []int
	if m.Target == NEON {
		usual = []int{7, 5, 3}
	}
	m.Switch(length, usual, whole, func() {
		m.IfElse(length, AtLeast, Imm(ramp), looped, func() { m.Switch(length, upTo(1, ramp-1), whole, nil) })
	})
}
