package simd

import (
	"math"
	"testing"
)

func TestMonitorSeesEveryResult(t *testing.T) {
	long := make([]Tap, LongSum+2)
	long[0].Weight, long[LongSum+1].Weight = 1, 1
	for i := 1; i <= LongSum; i++ {
		long[i].Weight = 1e-9
	}
	short, parts := NewStencil([]Tap{{Weight: 2}}, 1), NewStencil(long, 1)
	// Each doubles the rows from the given one on.
	sums := map[string]struct {
		first int
		run   func(dst *Sink, src [][]float32, n int)
	}{
		"stencil":   {0, func(dst *Sink, src [][]float32, n int) { short.Apply(dst, src, n, 1) }},
		"in parts":  {0, func(dst *Sink, src [][]float32, n int) { parts.Apply(dst, src, n, 1) }},
		"symmetric": {1, Symmetric{2, 1e-9}.Down},
	}
	for _, level := range Levels() {
		restore := Use(level)
		for name, sum := range sums {
			for n := 1; n < 3*Block; n++ {
				each, monitor := newTrial(n), new(Monitor)
				src, dst := each.rows(Band+2, RoundUp(n, Block)), &Sink{Rows: each.rows(Band, RoundUp(n, Block)), Monitor: monitor}
				if n%3 > 0 {
					dst.Samples = each.samples([]Format{Uint8, Float32}[n%3-1], Band, n)
				}
				for _, overflows := range []bool{false, true} {
					if overflows {
						src[sum.first+each.IntN(Band)][each.IntN(n)] = -math.MaxFloat32
					}
					monitor.Reset(each.bytes(1), 1<<20) // fetching must not fault
					sum.run(dst, src, n)
					if monitor.Alarmed() != overflows {
						t.Errorf("%v, %s, length %d: alarmed is %v", level, name, n, !overflows)
					}
				}
			}
		}
		restore()
	}
}
