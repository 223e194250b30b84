package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	register(
		Routine{Name: "splitColours", Params: "cells *float32, pixels *byte, stride int", Emit: splitColours, Integers: true, Spills: true},
		Routine{Name: "splitFullColours", Params: "cells *float32, pixels *byte, stride int", Emit: splitFullColours, Integers: true, Spills: true},
		Routine{Name: "cosineLines", Params: "cells *float32, step int, lineStep int", Emit: cosineLines},
		Routine{
			Name:     "quantizeBlock",
			Params:   "values *int32, present *uint32, cells *float32, places *byte, scales *float32",
			Emit:     quantizeBlock,
			Integers: true,
		})
}

// A unit is 16×16 pixels, and its cells lie in rows of 16.
const (
	unitSide     = 16
	unitRowBytes = unitSide * cellBytes
)

// forBlockLanes runs body for each vector of a cell, with its offset in bytes.
func forBlockLanes(m *Machine, body func(offset Int)) { m.For(Imm(cellBytes), m.Bytes, body) }

// loadUnits leaves rows of pixels in the cells of their luma, and returns the first cell.
func loadUnits(m *Machine, offset Int, rows int) (cells Int) {
	lanes := m.Lanes(F32)
	cells = m.Plus(m.Arg("cells"), offset)
	row, to := m.Plus(m.Arg("pixels"), m.Times(offset, Imm(unitSide))), m.Int(cells)
	m.Repeat(Imm(rows), func() {
		for x := 0; x < unitSide; x += lanes {
			ofUnits := Each(lanes, func(unit int) Vec { return m.Load(F32, At(row, 4*(unit*unitSide+x))) })
			for i, v := range m.Transpose(ofUnits) {
				m.Store(At(to, (x+i)*cellBytes), v)
			}
		}
		m.Advance(row, m.Arg("stride"))
		m.Advance(to, Imm(unitRowBytes))
	})
	return cells
}

// splitPixel replaces the pixels in a cell by their luma less 128.
func splitPixel(m *Machine, cells Int, at int, lowByte Vec) (luma, red, blue Vec) {
	pixel := m.Load(U32, At(cells, at))
	red = m.ToFloat(m.And(pixel, lowByte))
	green := m.ToFloat(m.And(m.ShiftRight(pixel, 8), lowByte))
	blue = m.ToFloat(m.And(m.ShiftRight(pixel, 16), lowByte))
	luma = m.Add(m.Add(m.Mul(red, m.Const(F32, 0.299)), m.Mul(green, m.Const(F32, 0.587))), m.Mul(blue, m.Const(F32, 0.114)))
	m.Store(At(cells, at), m.Sub(luma, m.Const(F32, 128)))
	return luma, red, blue
}

func splitFullColours(m *Machine) {
	const rows = unitSide / 2
	forBlockLanes(m, func(offset Int) {
		cells := loadUnits(m, offset, rows)
		m.Repeat(Imm(rows*unitSide), func() {
			luma, red, blue := splitPixel(m, cells, 0, m.Const(U32, 255))
			m.Store(At(cells, rows*unitRowBytes), m.Mul(m.Sub(blue, luma), m.Const(F32, 0.5/(1-0.114))))
			m.Store(At(cells, 2*rows*unitRowBytes), m.Mul(m.Sub(red, luma), m.Const(F32, 0.5/(1-0.299))))
			m.Advance(cells, Imm(cellBytes))
		})
	})
}

func splitColours(m *Machine) {
	forBlockLanes(m, func(offset Int) {
		cells := loadUnits(m, offset, unitSide)
		chroma := m.Plus(cells, Imm(unitSide*unitRowBytes))
		m.Repeat(Imm(unitSide/2), func() {
			m.Repeat(Imm(unitSide/2), func() {
				splitFourPixels(m, cells, chroma)
				m.Advance(cells, Imm(2*cellBytes))
				m.Advance(chroma, Imm(cellBytes))
			})
			m.Advance(cells, Imm(unitRowBytes))
			m.Advance(chroma, Imm(unitRowBytes/2))
		})
	})
}

func splitFourPixels(m *Machine, cells, chroma Int) {
	lowByte := m.Const(U32, 255)
	lumaSum, redSum, blueSum := m.Zero(F32), m.Zero(F32), m.Zero(F32)
	for _, at := range []int{0, cellBytes, unitRowBytes, unitRowBytes + cellBytes} {
		luma, red, blue := splitPixel(m, cells, at, lowByte)
		lumaSum, redSum, blueSum = m.Add(lumaSum, luma), m.Add(redSum, red), m.Add(blueSum, blue)
	}
	m.Store(At(chroma, 0), m.Mul(m.Sub(blueSum, lumaSum), m.Const(F32, 0.125/(1-0.114))))
	m.Store(At(chroma, unitRowBytes/2), m.Mul(m.Sub(redSum, lumaSum), m.Const(F32, 0.125/(1-0.299))))
}

func cosineLines(m *Machine) {
	walk := newCellWalk(m, "step")
	times := func(v Vec, factor float64) Vec { return m.Mul(v, m.Const(F32, factor)) }
	forBlockLanes(m, func(offset Int) {
		first := m.Plus(m.Arg("cells"), offset)
		m.Repeat(Imm(8), func() {
			line := walk.cells(m, first, 8)
			var sum, diff [4]Vec
			for i := range sum {
				a, b := m.Load(F32, line[i]), m.Load(F32, line[7-i])
				sum[i], diff[i] = m.Add(a, b), m.Sub(a, b)
			}
			butterfly := func(plus, minus int, a, b Vec) {
				m.Store(line[plus], m.Add(a, b))
				m.Store(line[minus], m.Sub(a, b))
			}
			butterfly(0, 4, m.Add(sum[0], sum[3]), m.Add(sum[1], sum[2]))
			outer := m.Sub(sum[0], sum[3])
			butterfly(2, 6, outer, times(m.Add(outer, m.Sub(sum[1], sum[2])), 0.70710678))

			low, high := m.Add(diff[3], diff[2]), m.Add(diff[1], diff[0])
			shared := times(m.Sub(low, high), 0.38268343)
			middle := times(m.Add(diff[2], diff[1]), 0.70710678)
			butterfly(1, 7, m.Add(diff[0], middle), m.Add(times(high, 1.30656296), shared))
			butterfly(5, 3, m.Sub(diff[0], middle), m.Add(times(low, 0.5411961), shared))
			m.Advance(first, m.ArgBytes("lineStep", F32))
		})
	})
}

func quantizeBlock(m *Machine) {
	forBlockLanes(m, func(offset Int) {
		cells, values, present := m.Plus(m.Arg("cells"), offset), m.Plus(m.Arg("values"), offset), m.Plus(m.Arg("present"), offset)
		places, scales := m.Arg("places"), m.Arg("scales")
		one := m.Const(U32, 1)
		m.Repeat(Imm(2), func() {
			bits := m.Zero(U32)
			m.Repeat(Imm(32), func() {
				place := m.Times(m.LoadInt(U8, At(places, 0)), Imm(cellBytes))
				value := m.Round(m.Mul(m.Load(F32, Indexed(cells, place, 1)), m.Broadcast(F32, At(scales, 0))))
				m.Store(At(values, 0), value)
				m.Set(bits, m.Add(m.Add(bits, bits), m.Min(value.As(U32), one)))
				m.Advance(places, Imm(1))
				m.Advance(scales, Imm(4))
				m.Advance(values, Imm(cellBytes))
			})
			m.Store(At(present, 0), bits)
			m.Advance(present, Imm(cellBytes))
		})
	})
}
