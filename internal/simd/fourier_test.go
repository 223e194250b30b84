package simd

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"
)

func (t *trial) butterflies(radix, n int) (b Butterflies, z Complex, count, cells int) {
	count, cells = 1+n%3, Cell*(1+n/3%3)
	b = Butterflies{Radix: radix, Part: cells + Cell*(n%2), Twiddles: t.floats(2 * radix * (1 + count))}
	for pair := range slices.Chunk(b.Twiddles, 2*radix) {
		pair[0], pair[1] = 1, 0
	}
	length := (count*radix-1)*b.Part + cells
	return b, Complex{t.floats(length), t.floats(length)}, count, cells
}

func TestButterflies(t *testing.T) {
	for _, radix := range Radices {
		for name, apply := range map[string]func(*Butterflies, Complex, int, int, int){"Split": (*Butterflies).Split, "Join": (*Butterflies).Join} {
			t.Run(fmt.Sprint(name, radix), func(t *testing.T) {
				twins(t, 5e-6, func(t *trial, n int) {
					b, z, count, cells := t.butterflies(radix, n)
					apply(&b, z, 1, count, cells)
					t.keep(len(z.Re), z.Re, z.Im)
				})
			})
		}
	}
}

func TestSplitFollowsItsFormula(t *testing.T) {
	for _, radix := range Radices {
		b, z, _, cells := newTrial(radix).butterflies(radix, 0)
		at := func(j int) complex128 { return complex(float64(z.Re[j*b.Part]), float64(z.Im[j*b.Part])) }
		want := make([]complex128, radix)
		for k := range want {
			for j := range radix {
				w := complex(float64(b.Twiddles[2*j]), float64(b.Twiddles[2*j+1]))
				want[k] += w * at(j) * cmplx.Rect(1, 2*math.Pi*float64(j*k)/float64(radix))
			}
		}
		b.Split(z, 0, 1, cells)
		for k := range want {
			if cmplx.Abs(at(k)-want[k]) > 5e-6 {
				t.Errorf("radix %d: part %d is %v, want %v", radix, k, at(k), want[k])
			}
		}
	}
}

func TestTimesConjugate(t *testing.T) {
	twins(t, 1e-6, func(t *trial, n int) {
		n = RoundUp(n, Cell)
		z := Complex{t.floats(n), t.floats(n)}
		TimesConjugate(z, Complex{t.floats(n), t.floats(n)})
		t.keep(n, z.Re, z.Im)
	})
}

// oddSamples has zeros, NaNs and infinities among its samples, which may all have one sign.
func (t *trial) oddSamples(n int) []float32 {
	samples, infinity := t.floats(n), float32(math.Inf(1))
	shift := float32(t.IntN(3) - 1)
	for i := range samples {
		samples[i] += shift
	}
	for _, value := range []float32{0, 0, float32(math.Copysign(0, -1)), float32(math.NaN()), infinity, -infinity} {
		samples[t.IntN(n)] = value
	}
	return samples
}

func TestSurvey(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		samples := t.oddSamples(RoundUp(n, 2*Cell))
		for _, limit := range []float32{0, 0.5, max(samples[0], -samples[0]), float32(math.Inf(1))} {
			if limit == limit {
				c := Survey(samples, limit)
				t.keep(4, []float32{float32(c.Count), float32(c.NonZero), c.Lowest, c.Highest})
			}
		}
	})
}

func TestSettle(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		samples := t.oddSamples(RoundUp(n, Cell))
		Settle(samples, -0.25, 0.5, 3)
		t.keep(len(samples), samples)
	})
}
