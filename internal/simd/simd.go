// Package simd holds the row primitives that every engine is made of. Each has a portable
// twin in Go, which is its specification, and generated assembly for the CPU levels.
//
// A sample is one number, and a pixel is its channels side by side. A row is samples in a line,
// and a table lists rows. A lane is one sample's place in a vector. A tap is one weight of a
// kernel. A level is always a CPU's instruction set. The generator is in _asm, and writes the
// files z_*; docs/cpus.md says how to add to it.
//
// The exported functions check every bound before they enter assembly, and panic on a
// violation, which is a fault of the caller and never of a user's input. Arithmetic
// primitives work in whole blocks or cells, so their rows carry padding. The results in the
// padding mean nothing, and do not affect the others. Those that touch a user's
// memory, the conversions, Mean and a Sink, are exact to the byte.
//
// Unless it says otherwise, a primitive's destination must not overlap its source.
package simd

//go:generate go run -C _asm .

const (
	// Block is the number of floats, of either size, that row primitives round their length up to.
	Block = 64
	// Cell is the number of rows that a transposition lays side by side.
	Cell = 16
	// Band is the number of rows that a Stencil makes at once.
	Band = 4
)

// RoundUp returns the first multiple of unit that is not below n ≥ 0.
func RoundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

func require(ok bool, what string) {
	if !ok {
		panic("simd: " + what)
	}
}

func requireRows[T Element](rows [][]T, n int) {
	for _, row := range rows {
		require(len(row) >= n, "row too short")
	}
}

// octet is the unit of the portable loops, which then check bounds once for eight floats.
type octet = [8]float32
