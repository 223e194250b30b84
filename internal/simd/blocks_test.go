package simd

import (
	"image/color"
	"math"
	"slices"
	"testing"
)

const unitsStride = 4*Cell*UnitSide + 12

func randomUnits(t *trial) (u *Units, pixels []byte) {
	u, pixels = new(Units), t.bytes(UnitSide*unitsStride-12)
	u.SplitColours(pixels, unitsStride)
	return u, pixels
}

func TestBlocksHaveTheSameBitsAtEveryLevel(t *testing.T) {
	twins(t, 0, func(t *trial, n int) {
		u, _ := randomUnits(t)
		var c Coefficients
		u.Transform(&c, n%6, NewQuantizer(slices.Repeat([]byte{byte(n)}, 64)))
		for i := range u {
			t.keep(Cell, u[i][:])
		}
		for lane := range Cell {
			for k := range c.Values {
				t.keep(2, []float32{float32(c.Values[k][lane]), float32(c.Present(lane) >> k & 1)})
			}
		}
	})
}

func TestFullColoursSplitAsInPackageColorAtEveryLevel(t *testing.T) {
	twins(t, 0, func(trial *trial, _ int) {
		const plane = UnitSide * UnitSide / 2
		u, pixels := new(Units), trial.bytes(UnitSide/2*unitsStride-12)
		u.SplitFullColours(pixels, unitsStride)
		for i := range u {
			trial.keep(Cell, u[i][:])
			for lane, got := range u[i] {
				p := pixels[i%plane/UnitSide*unitsStride+4*(lane*UnitSide+i%UnitSide):]
				luma, blue, red := color.RGBToYCbCr(p[0], p[1], p[2])
				if want := float64([]byte{luma, blue, red}[i/plane]) - 128; math.Abs(float64(got)-want) > 0.51 {
					t.Fatalf("cell %d is %v, want %v", i, got, want)
				}
			}
		}
	})
}

func TestColoursSplitAsInPackageColor(t *testing.T) {
	u, pixels := randomUnits(newTrial(1))
	for lane := range Cell {
		var chroma [8 * UnitSide]float64
		for i := range UnitSide * UnitSide {
			x, y := i%UnitSide, i/UnitSide
			p := pixels[y*unitsStride+4*(lane*UnitSide+x):]
			luma, blue, red := color.RGBToYCbCr(p[0], p[1], p[2])
			chroma[y/2*UnitSide+x/2] += float64(blue) / 4
			chroma[y/2*UnitSide+x/2+8] += float64(red) / 4
			if got := float64(u[i][lane]) + 128; math.Abs(got-float64(luma)) > 0.51 {
				t.Fatalf("luma is %v, want %v", got, luma)
			}
		}
		for i, want := range chroma {
			if got := float64(u[UnitSide*UnitSide+i][lane]) + 128; math.Abs(got-want) > 0.51 {
				t.Fatalf("chroma is %v, want %v", got, want)
			}
		}
	}
}

// The reference is the definition in A.3.3 of T.81.
func TestTransformIsTheDCT(t *testing.T) {
	basis := func(position, frequency int) float64 {
		if frequency == 0 {
			return math.Sqrt(1.0 / 8)
		}
		return math.Cos(float64((2*position+1)*frequency)*math.Pi/16) / 2
	}
	const step = 7
	u, _ := randomUnits(newTrial(1))
	before := *u
	var c Coefficients
	u.Transform(&c, 0, NewQuantizer(slices.Repeat([]byte{step}, 64)))
	for lane := range Cell {
		for k, place := range zigzag {
			want := 0.0
			for i := range 64 {
				want += float64(before[i/8*UnitSide+i%8][lane]) * basis(i%8, int(place%UnitSide)) * basis(i/8, int(place/UnitSide)) / step
			}
			got, present := c.Values[k][lane], c.Present(lane)>>(63-k)&1 == 1
			if math.Abs(float64(got)-want) > 0.501 || present != (got != 0) {
				t.Fatalf("coefficient %d is %d (present: %v), want %v", k, got, present, want)
			}
		}
	}
}
