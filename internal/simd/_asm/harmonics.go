package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register(
		Routine{Name: "expandHarmonics", Params: "terms *float32, phases *float32, orders *float32, count int, n int", Emit: expandHarmonics},
		Routine{
			Name:   "contractHarmonics",
			Params: "moments *float32, totals *float32, terms *float32, blurred *float32, gains *float32, count int, n int",
			Emit:   contractHarmonics,
		},
		Routine{
			Name:   "banded",
			Params: "dst *float32, src *float32, size int, bands *int32, count int, weights *float32, add bool",
			Emit:   banded,
		},
	)
}

// harmonicCounts are those that simd.Harmonics may have.
var harmonicCounts = []int{cell, 2 * cell}

func expandHarmonics(m *Machine) {
	together := min(cell/m.Lanes(F32), 2)
	terms, phases, orders, half := m.Arg("terms"), m.Arg("phases"), m.Arg("orders"), m.ArgBytes("count", F32)
	m.Repeat(m.Arg("n"), func() {
		phase, sines := m.Broadcast(F32, At(phases, 0)), m.Plus(terms, half)
		m.For(half, together*m.Bytes, func(k Int) {
			turns := eachOf(m.Loads(F32, Indexed(orders, k, 1), together), func(_ int, order Vec) Vec {
				turn := m.Mul(phase, order)
				return m.Sub(turn, m.RoundToEven(turn))
			})
			squares := eachOf(turns, func(_ int, turn Vec) Vec { return m.Mul(turn, turn) })
			m.Store(Indexed(terms, k, 1), horner(m, squares, 0.9999999892, -19.73920453, 64.93911899, -85.45016559, 60.1678321, -25.96831471, 6.529612405)...)
			slopes := horner(m, squares, 6.283184544, -41.34151929, 81.59798739, -76.59460073, 41.25831141, -12.34309653)
			m.Store(Indexed(sines, k, 1), eachOf(slopes, func(i int, slope Vec) Vec { return m.Mul(slope, turns[i]) })...)
		})
		m.SetInt(terms, m.Plus(sines, half))
		m.Advance(phases, Imm(4))
	})
}

// contractHarmonics leaves a vector of partial sums for each pixel, and adds up a square of those at once.
func contractHarmonics(m *Machine) {
	lanes := m.Lanes(F32)
	terms, blurred, gains := m.Arg("terms"), m.Arg("blurred"), m.Arg("gains")
	partial := m.Local(2 * lanes * m.Bytes)
	m.Switch(m.Arg("count"), harmonicCounts, func(count int) {
		half := 4 * count
		m.For(m.ArgBytes("n", F32), m.Bytes, func(x Int) {
			m.For(Imm(lanes*m.Bytes), m.Bytes, func(pixel Int) {
				moment, total := m.Zero(F32), m.Zero(F32)
				for k := 0; k < half; k += m.Bytes {
					cosine, sine := m.Load(F32, At(terms, k)), m.Load(F32, At(terms, half+k))
					cosines, sines := m.Load(F32, At(blurred, k)), m.Load(F32, At(blurred, half+k))
					even, odd := m.Mul(cosine, cosines), m.Mul(cosine, sines)
					m.MulAdd(even, sine, sines)
					m.MulSub(odd, sine, cosines)
					m.MulAdd(total, even, m.Sources(F32, At(gains, k), 1)[0])
					m.MulAdd(moment, odd, m.Sources(F32, At(gains, half+k), 1)[0])
				}
				m.Store(Indexed(partial, pixel, 1), moment)
				m.Store(Indexed(partial, pixel, 1).Offset(lanes*m.Bytes), total)
				m.Advance(terms, Imm(2*half))
				m.Advance(blurred, Imm(2*half))
			})
			for i, name := range []string{"moments", "totals"} {
				sums := m.Transpose(m.Loads(F32, At(partial, i*lanes*m.Bytes), lanes))
				for len(sums) > 1 {
					sums = append(sums[2:], m.Add(sums[0], sums[1]))
				}
				m.Store(Indexed(m.Arg(name), x, 1), sums[0])
			}
		})
	}, nil)
}

// banded takes two taps at a time, since the sums of one would wait for each other.
func banded(m *Machine) {
	const unit, bandBytes = 2 * cellBytes, 12
	vectors := unit / m.Bytes
	dst, bands, size := m.Arg("dst"), m.Arg("bands"), m.ArgBytes("size", F32)
	m.Repeat(m.Arg("count"), func() {
		first := m.Plus(m.Arg("src"), m.Times(m.LoadInt(I32, At(bands, 0)), size))
		m.For(size, unit, func(x Int) {
			src, left := m.Plus(first, x), m.LoadInt(I32, At(bands, 4))
			weights := m.Address(Indexed(m.Arg("weights"), m.LoadInt(I32, At(bands, 8)), 4))
			even, odd := m.Zeros(F32, vectors), m.Zeros(F32, vectors)
			m.While(left, Greater, Imm(1), func() {
				addWeighted(m, even, weightAt(m, At(weights, 0)), At(src, 0))
				addWeighted(m, odd, weightAt(m, At(weights, 4)), Indexed(src, size, 1))
				m.SetInt(src, m.Address(Indexed(src, size, 2)))
				m.Advance(weights, Imm(8))
				m.Advance(left, Imm(-2))
			})
			m.If(left, Greater, Imm(0), func() { addWeighted(m, even, weightAt(m, At(weights, 0)), At(src, 0)) })
			sums := eachOf(even, func(i int, v Vec) Vec { return m.Add(v, odd[i]) })
			m.If(m.Arg("add"), NotEqual, Imm(0), func() {
				m.EachSource(F32, Indexed(dst, x, 1), vectors, func(i int, before Source) { m.Set(sums[i], m.Add(sums[i], before)) })
			})
			m.Store(Indexed(dst, x, 1), sums...)
		})
		m.Advance(dst, size)
		m.Advance(bands, Imm(bandBytes))
	})
}
