package simd

import (
	"os"
	"slices"
)

// Level is an instruction set. Levels of different architectures have no order.
type Level int

// The levels.
const (
	Go Level = iota
	AVX
	AVX2
	AVX512
	NEON
)

func (l Level) String() string { return [...]string{"go", "avx", "avx2", "avx512", "neon"}[l] }

var (
	levels = capped(supported(), os.Getenv("IMFILTER_CPU"))
	level  = levels[len(levels)-1]
)

// capped drops the levels after the named one. A name that is not among them changes nothing.
func capped(all []Level, name string) []Level {
	for i, l := range all {
		if l.String() == name {
			return all[:i+1]
		}
	}
	return all
}

// Levels lists those that the CPU has and IMFILTER_CPU allows, from Go to the best.
func Levels() []Level { return slices.Clone(levels) }

// Current is the level in use.
func Current() Level { return level }

// Use switches to a level that the CPU has, and returns a function that switches back.
// It is for tests and benchmarks: no primitive may be running.
func Use(l Level) (restore func()) {
	require(slices.Contains(supported(), l), "the CPU lacks this level")
	previous := level
	level = l
	return func() { level = previous }
}
