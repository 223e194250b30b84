package simd

import (
	"slices"
	"testing"
)

func atEachLevel(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	for _, l := range Levels() {
		t.Run(l.String(), func(t *testing.T) {
			defer Use(l)()
			test(t)
		})
	}
}

func TestCapping(t *testing.T) {
	x86, arm64 := []Level{Go, AVX, AVX2}, []Level{Go, NEON}
	for name, want := range map[string][2]Level{
		"go": {Go, Go}, "avx": {AVX, NEON}, "avx2": {AVX2, NEON}, "avx512": {AVX2, NEON}, "neon": {AVX2, NEON}, "": {AVX2, NEON},
	} {
		got := [2]Level{slices.Max(capped(x86, name)), slices.Max(capped(arm64, name))}
		if got != want {
			t.Errorf("AVX2 and NEON capped at %q are %v, want %v", name, got, want)
		}
	}
}

// Without this, the twins' tests could compare portable Go with itself.
func TestEveryLevelButGoRunsAssembly(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		dst, src := make([]float32, Block), slices.Repeat([]float32{1}, Block)
		done := copyAlphaVector(&dst[0], &src[0], Block)
		want := Current() != Go
		if done != want || (dst[3] == 1) != want {
			t.Errorf("the routine reports %v and left %v", done, dst[:4])
		}
	})
}
