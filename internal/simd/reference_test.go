package simd

import (
	"math"
	"testing"
)

// againstReference runs a primitive for every short length at each level, Go among them, between
// guard pages. The tolerance is relative to a wanted value, or to floor if that is larger.
func againstReference(t *testing.T, tolerance, floor float64, run func(t *trial, n int) (got, want []float64)) {
	t.Helper()
	atEachLevel(t, func(t *testing.T) {
		for seed := range 2 * (2*Block + 5) {
			n := 1 + seed/2
			results, wanted := run(newTrial(seed), n)
			if len(results) < len(wanted) || len(wanted) == 0 {
				t.Fatalf("length %d: %d values for %d", n, len(results), len(wanted))
			}
			for i, want := range wanted {
				got := results[i]
				near := !math.IsInf(want, 0) && math.Abs(got-want) <= tolerance*max(math.Abs(want), floor)
				if got != want && !near && (!math.IsNaN(got) || !math.IsNaN(want)) {
					t.Fatalf("length %d: value %d is %v, want %v", n, i, got, want)
				}
			}
		}
	})
}

// float64s are from −1 to 1, but for a share that are picked from special.
func (t *trial) float64s(n int, special ...float64) []float64 {
	row := recast[float64](t.memory(8 * n))
	for i := range row {
		row[i] = 2*t.Float64() - 1
		if len(special) > 0 && t.IntN(3) == 0 {
			row[i] = special[t.IntN(len(special))]
		}
	}
	return row
}

func (t *trial) float64Rows(count, n int, special ...float64) [][]float64 {
	return tabulate(count, func(int) []float64 { return t.float64s(n, special...) })
}

func tabulate[T any](n int, value func(i int) T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

func asFloat64s[T lane](row []T) []float64 {
	return tabulate(len(row), func(i int) float64 { return float64(row[i]) })
}

func when(truth bool, yes, no float64) float64 {
	if truth {
		return yes
	}
	return no
}

var nan, inf = math.NaN(), math.Inf(1)
