package main

import (
	"math"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

func init() {
	register(
		Routine{Name: "survey", Params: "samples *float32, n int, limit float32, lanes *float32", Emit: survey},
		Routine{Name: "settle", Params: "samples *float32, n int, low float32, high float32, gain float32", Emit: settle})
}

// survey leaves a cell for each of its four results, of which it fills a vector.
func survey(m *Machine) {
	// Several sets of results hide the latency of adding to them.
	sets := m.Target.Registers / 16
	samples, limit := m.Arg("samples"), m.ArgVec("limit")
	zero, one, magnitudeBits := m.Zero(F32), m.Const(F32, 1), m.Const(I32, math.MaxInt32)
	counts, nonZeros, lowest, highest := m.Zeros(F32, sets), m.Zeros(F32, sets), m.Zeros(F32, sets), m.Zeros(F32, sets)
	m.For(m.Arg("n"), sets*m.Lanes(F32), func(x Int) {
		for i, v := range m.Loads(F32, Indexed(samples, x, 4), sets) {
			magnitude := m.And(v, magnitudeBits)
			below := m.Greater(limit, magnitude)
			v = m.Where(below, v)
			counted := m.Where(below, one)
			m.Set(counts[i], m.Add(counts[i], counted))
			m.Set(nonZeros[i], m.Add(nonZeros[i], m.Where(m.Greater(magnitude, zero), counted)))
			m.Set(lowest[i], m.Min(lowest[i], v))
			m.Set(highest[i], m.Max(highest[i], v))
		}
	})
	lanes := m.Arg("lanes")
	for i, result := range []struct {
		sets []Vec
		join func(Vec, Source) Vec
	}{{counts, m.Add}, {nonZeros, m.Add}, {lowest, m.Min}, {highest, m.Max}} {
		all := result.sets[0]
		for _, other := range result.sets[1:] {
			all = result.join(all, other)
		}
		m.Store(At(lanes, i*cellBytes), all)
	}
}

func settle(m *Machine) {
	samples, low, high, gain := m.Arg("samples"), m.ArgVec("low"), m.ArgVec("high"), m.ArgVec("gain")
	vectors := cell / m.Lanes(F32)
	m.For(m.Arg("n"), cell, func(x Int) {
		at := Indexed(samples, x, 4)
		values := m.Loads(F32, at, vectors)
		m.Store(at, Each(vectors, func(i int) Vec {
			v := values[i]
			scaled := m.Mul(gain, v)
			return m.Or(m.Where(m.Greater(v, high), scaled), m.Where(m.Greater(low, v), scaled))
		})...)
	})
}
