package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register(Routine{
		Name:   "running",
		Params: "dst *float32, sums *float32, pairs *[]float32, pairCount int, n int, count int, dstStep int, plusStep int, minusStep int, restart bool",
		Emit:   running,
		Spills: true, // x86 keeps the steps on the stack beside four pairs
	})
}

const (
	runningVectors = 4
	// A simd.Pair is two slices and a weight.
	pairWeight = 2 * SliceBytes
	pairBytes  = pairWeight + 8
)

func running(m *Machine) {
	general := func() { anyPairs(m) }
	m.IfElse(m.Arg("restart"), NotEqual, Imm(0), general, func() {
		m.Switch(m.Arg("pairCount"), []int{1, 2, 3, 4}, func(count int) { heldPairs(m, count) }, general)
	})
}

// eachStep emits body for each step of each block of sums, with the offsets of both sides
// of the pairs. What body returns goes to the destination.
func eachStep(m *Machine, body func(sums []Vec, plus, minus Int) []Vec) {
	x, top := m.Int(Imm(0)), m.Label("block")
	m.Place(top)
	sums := m.Loads(F32, Indexed(m.Arg("sums"), x, 1), runningVectors)
	dst, plus, minus := m.Plus(m.Arg("dst"), x), m.Int(x), m.Int(x)
	dstStep, plusStep, minusStep := m.ArgBytes("dstStep", F32), m.ArgBytes("plusStep", F32), m.ArgBytes("minusStep", F32)
	m.Repeat(m.Arg("count"), func() {
		m.Store(At(dst, 0), body(sums, plus, minus)...)
		m.Advance(dst, dstStep)
		m.Advance(plus, plusStep)
		m.Advance(minus, minusStep)
	})
	m.Store(Indexed(m.Arg("sums"), x, 1), sums...)
	m.Advance(x, Imm(runningVectors*m.Bytes))
	m.JumpIf(x, Less, m.ArgBytes("n", F32), top)
}

// eachDifference emits use for the vectors of plus − minus.
func eachDifference(m *Machine, plus, minus Mem, use func(i int, difference Vec)) {
	added, subtracted := m.Loads(F32, plus, runningVectors), m.Sources(F32, minus, runningVectors)
	for i := range runningVectors {
		use(i, m.Sub(added[i], subtracted[i]))
	}
}

// heldPairs is anyPairs without Restart, with the addresses and weights in registers.
func heldPairs(m *Machine, count int) {
	pairs := m.Arg("pairs")
	weights := Each(count, func(k int) Vec { return m.Broadcast(F32, At(pairs, k*pairBytes+pairWeight)) })
	pluses := Each(count, func(k int) Int { return m.LoadInt(I64, At(pairs, k*pairBytes)) })
	minuses := Each(count, func(k int) Int { return m.LoadInt(I64, At(pairs, k*pairBytes+SliceBytes)) })
	eachStep(m, func(sums []Vec, plus, minus Int) []Vec {
		changes := make([]Vec, len(sums))
		for k, weight := range weights {
			eachDifference(m, Indexed(pluses[k], plus, 1), Indexed(minuses[k], minus, 1), func(i int, difference Vec) {
				if k == 0 {
					changes[i] = m.Mul(difference, weight)
				} else {
					m.MulAdd(changes[i], difference, weight)
				}
			})
		}
		for i, sum := range sums {
			m.Set(sum, m.Add(sum, changes[i]))
		}
		return sums
	})
}

// anyPairs adds up a step's change by itself, so that the large sum is rounded only once.
func anyPairs(m *Machine) {
	eachStep(m, func(sums []Vec, plus, minus Int) []Vec {
		changes, pair := m.Zeros(F32, len(sums)), m.Arg("pairs")
		m.Repeat(m.Arg("pairCount"), func() {
			weight := weightAt(m, At(pair, pairWeight))
			added, subtracted := Indexed(m.Row(pair, Imm(0)), plus, 1), Indexed(m.Row(pair, Imm(1)), minus, 1)
			eachDifference(m, added, subtracted, func(i int, difference Vec) { m.MulAdd(changes[i], difference, weight) })
			m.Advance(pair, Imm(pairBytes))
		})
		results := Each(len(sums), func(i int) Vec { return m.Add(sums[i], changes[i]) })
		m.If(m.Arg("restart"), Equal, Imm(0), func() {
			for i, sum := range sums {
				m.Set(sum, results[i])
			}
		})
		return results
	})
}
