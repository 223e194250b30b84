package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	const params = "weights *uint32, taps int, n int, start uint32"
	register(
		Routine{Name: "meanOfBytes", Params: "dst *uint16, rows *[]byte, " + params, Integers: true, Emit: meanOfBytes},
		Routine{Name: "meanOfFixed", Params: "dst *uint16, rows *[]uint16, " + params, Integers: true, Emit: meanOfFixed},
		Routine{Name: "meansDown", Params: "dst *[]uint16, count int, step int, rows *[]uint16, " + params, Integers: true, Emit: meansDown},
		Routine{Name: "meanToBytes", Params: "dst *byte, rows *[]uint16, " + params + ", limit bool", Integers: true, Emit: meanToBytes})
}

// meanSums is the sums of a block of samples, in the arithmetic that suits the target.
// A weight is the address of one.
type meanSums interface {
	addBytes(row, weight Mem)
	// addPair adds half of each of two rows of bytes.
	addPair(above, below, weight Mem)
	addFixed(row, weight Mem)
	// fixed is the results in fixed point, and bytes is them rounded.
	fixed() []Vec
	bytes() []Vec
}

// shortestMean mirrors package simd.
const shortestMean = 32

// eachMeanBlock emits body for blocks of so many vectors of results, and for smaller ones down
// to shortestMean samples. A row gets the largest that fits.
func eachMeanBlock(m *Machine, vectors int, body func(x Int, start func() meanSums)) {
	n, done := m.Arg("n"), m.Label("done")
	for samples := vectors * m.Lanes(U16); samples >= shortestMean; samples /= 2 {
		// A block has two vectors at least, since they make one of bytes.
		m.WithBytes(samples, func() {
			m.If(n, AtLeast, Imm(samples), func() {
				start := meanStarter(m, samples/m.Lanes(U16))
				m.Cover(n, samples, func(x Int) { body(x, start) })
				m.Jump(done)
			})
		})
	}
	m.Place(done)
}

// meanOfBytes takes the middle row, and the others in pairs from the outside in.
func meanOfBytes(m *Machine) {
	dst, first, weights, radius := m.Arg("dst"), m.Arg("rows"), m.Arg("weights"), m.Arg("taps")
	last := m.Plus(first, m.Times(radius, Imm(2*SliceBytes)))
	middle, middleWeight := m.Row(first, radius), m.Address(Indexed(weights, radius, 4))
	vectors := 4 * vectorsPerLoad(m)
	eachMeanBlock(m, vectors, func(x Int, start func() meanSums) {
		sums := start()
		sums.addBytes(Indexed(middle, x, 1), At(middleWeight, 0))
		up, down, weight := m.Int(first), m.Int(last), m.Int(weights)
		m.While(up, Less, down, func() {
			above, below := m.Plus(m.Row(up, Imm(0)), x), m.Plus(m.Row(down, Imm(0)), x)
			for line := 0; line < vectors/2*m.Bytes; line += cacheLine {
				m.Prefetch(At(below, 4*cacheLine+line), 1) // the new rows are too many for the hardware to follow
			}
			sums.addPair(At(above, 0), At(below, 0), At(weight, 0))
			m.Advance(up, Imm(SliceBytes))
			m.Advance(down, Imm(-SliceBytes))
			m.Advance(weight, Imm(4))
		})
		m.Store(Indexed(dst, x, 2), sums.fixed()...)
	})
}

// addFixedRows adds the taps to the sums of the block at x.
func addFixedRows(m *Machine, sums meanSums, first, x Int) {
	rows, weights := m.Int(first), m.Arg("weights")
	tap := func() {
		sums.addFixed(At(m.Address(Indexed(m.Row(rows, Imm(0)), x, 2)), 0), At(weights, 0))
		m.Advance(rows, Imm(SliceBytes))
		m.Advance(weights, Imm(4))
	}
	tap() // outside the loop, so that it can start the sums
	m.RepeatAny(m.Plus(m.Arg("taps"), Imm(-1)), tap)
}

// eachMeanOfFixed calls store with each block's sums.
func eachMeanOfFixed(m *Machine, store func(x Int, sums meanSums)) {
	eachMeanBlock(m, 8, func(x Int, start func() meanSums) {
		sums := start()
		addFixedRows(m, sums, m.Arg("rows"), x)
		store(x, sums)
	})
}

func meanOfFixed(m *Machine) {
	dst := m.Arg("dst")
	eachMeanOfFixed(m, func(x Int, sums meanSums) { m.Store(Indexed(dst, x, 2), sums.fixed()...) })
}

// meansDown has each output fetch a later block of the rows that it is the first to read.
func meansDown(m *Machine) {
	const vectors = 8
	eachMeanBlock(m, vectors, func(x Int, start func() meanSums) {
		dst, rows, step := m.Arg("dst"), m.Arg("rows"), m.Times(m.Arg("step"), Imm(SliceBytes))
		fetched := m.Int(rows)
		m.Repeat(m.Arg("count"), func() {
			m.While(fetched, Less, m.Plus(rows, m.Times(m.Arg("taps"), Imm(SliceBytes))), func() {
				row := m.Address(Indexed(m.Row(fetched, Imm(0)), x, 2))
				for line := 0; line < vectors*m.Bytes; line += cacheLine {
					m.Prefetch(At(row, vectors*m.Bytes+line), 1)
				}
				m.Advance(fetched, Imm(SliceBytes))
			})
			sums := start()
			addFixedRows(m, sums, rows, x)
			m.Store(Indexed(m.Row(dst, Imm(0)), x, 2), sums.fixed()...)
			m.Advance(dst, Imm(SliceBytes))
			m.Advance(rows, step)
		})
	})
}

// meanToBytes limits each byte by another: its pixel's alpha, or else itself.
func meanToBytes(m *Machine) {
	dst, limits := m.Arg("dst"), m.Load(U8, alphaPattern(m, U8))
	m.If(m.Arg("limit"), Equal, Imm(0), func() {
		m.Set(limits, m.Const(U8, Each(16, func(i int) float64 { return float64(i) })...))
	})
	eachMeanOfFixed(m, func(x Int, sums meanSums) {
		to, results := Indexed(dst, x, 1), sums.bytes()
		prefetchLater(m, to.Offset(8*cacheLine), len(results)*m.Bytes)
		m.Store(to, Each(len(results), func(i int) Vec { return m.Min(results[i], m.Shuffle(results[i], limits.Low(m.Bytes))) })...)
	})
}
