package simd

import "math"

// UnitSide is the side of a unit: the 16×16 pixels that JPEG codes as six blocks of 8×8 samples.
const UnitSide = 16

// Units are the samples of Cell units, one unit in each lane, less 128. They lie in rows of UnitSide:
// four blocks of luma, and below those the blue and the red block side by side.
//
// Nothing here is fused, so every level gives the same bits, and so the same file.
type Units [(UnitSide + 8) * UnitSide][Cell]float32

// SplitColours converts UnitSide rows of Cell·UnitSide RGBA pixels by JFIF's formulas. Each
// sample of chroma is the mean of 2×2 pixels.
func (u *Units) SplitColours(pixels []byte, stride int) {
	const rowBytes = 4 * Cell * UnitSide
	require(stride >= rowBytes && (len(pixels)-rowBytes)/stride >= UnitSide-1, "too few pixels")
	if splitColoursVector(&u[0][0], &pixels[0], stride) {
		return
	}
	for y := 0; y < UnitSide; y += 2 {
		upper, lower := (*[rowBytes]byte)(pixels[y*stride:]), (*[rowBytes]byte)(pixels[(y+1)*stride:])
		for x := 0; x < UnitSide; x += 2 {
			lumas, chroma := (*[UnitSide + 2][Cell]float32)(u[y*UnitSide+x:]), u[(UnitSide+y/2)*UnitSide+x/2:][:9]
			for lane := range Cell {
				var lumaSum, redSum, blueSum float32
				split := func(to *float32, pixel []byte) {
					luma, red, blue := splitPixel(pixel)
					*to = luma - 128
					lumaSum, redSum, blueSum = lumaSum+luma, redSum+red, blueSum+blue
				}
				at := 4 * (lane*UnitSide + x)
				split(&lumas[0][lane], upper[at:at+3])
				split(&lumas[1][lane], upper[at+4:at+7])
				split(&lumas[UnitSide][lane], lower[at:at+3])
				split(&lumas[UnitSide+1][lane], lower[at+4:at+7])
				chroma[0][lane] = (blueSum - lumaSum) * (0.125 / (1 - blueShare))
				chroma[8][lane] = (redSum - lumaSum) * (0.125 / (1 - redShare))
			}
		}
	}
}

// SplitFullColours is like SplitColours for half as many rows, whose chroma keeps its size. The six
// blocks are then two each of luma, blue and red.
func (u *Units) SplitFullColours(pixels []byte, stride int) {
	const rows, rowBytes = UnitSide / 2, 4 * Cell * UnitSide
	require(stride >= rowBytes && (len(pixels)-rowBytes)/stride >= rows-1, "too few pixels")
	if splitFullColoursVector(&u[0][0], &pixels[0], stride) {
		return
	}
	const plane = rows * UnitSide
	for i := range plane {
		row := pixels[i/UnitSide*stride+i%UnitSide*4:]
		for lane := range Cell {
			luma, red, blue := splitPixel(row[4*lane*UnitSide:])
			u[i][lane] = luma - 128
			u[plane+i][lane] = (blue - luma) * (0.5 / (1 - blueShare))
			u[2*plane+i][lane] = (red - luma) * (0.5 / (1 - redShare))
		}
	}
}

// The colours' shares of luma.
const redShare, greenShare, blueShare = 0.299, 0.587, 0.114

func splitPixel(pixel []byte) (luma, red, blue float32) {
	red, green, blue := float32(pixel[0]), float32(pixel[1]), float32(pixel[2])
	return float32(red*redShare) + float32(green*greenShare) + float32(blue*blueShare), red, blue
}

// Coefficients are those of one block of each unit, quantized, in the order of the file.
type Coefficients struct {
	Values [64][Cell]int32
	// present has a bit for each coefficient that is not zero, starting at the highest bit of its first half.
	present [2][Cell]uint32
}

// Present has a bit for each of a lane's values that is not zero, starting at the highest bit.
func (c *Coefficients) Present(lane int) uint64 {
	return uint64(c.present[0][lane])<<32 | uint64(c.present[1][lane])
}

// Quantizer is how Transform scales each coefficient, in the order of the file.
type Quantizer [64]float32

// NewQuantizer divides by the 64 steps, and takes out the factor that cosineLines leaves on each frequency.
func NewQuantizer[T uint8 | uint16](steps []T) *Quantizer {
	factor := func(frequency uint8) float64 {
		if frequency == 0 {
			return 1
		}
		return math.Sqrt2 * math.Cos(float64(frequency)*math.Pi/16)
	}
	var q Quantizer
	for k, place := range zigzag {
		q[k] = float32(1 / (8 * float64(steps[k]) * factor(place/UnitSide) * factor(place%UnitSide)))
	}
	return &q
}

// zigzag is each coefficient's cell, counted from the block's first, in JPEG's zigzag order.
var zigzag = func() (places [64]uint8) {
	k := 0
	for diagonal := range 15 {
		for i := max(0, diagonal-7); i <= min(diagonal, 7); i++ {
			x, y := i, diagonal-i
			if diagonal%2 == 1 {
				x, y = y, x
			}
			places[k] = uint8(y*UnitSide + x)
			k++
		}
	}
	return places
}()

// blockCells is the number of cells from a block's first sample to its last.
type blockCells [7*UnitSide + 8][Cell]float32

// Transform takes the DCT of one of the six blocks, whose samples it overwrites.
func (u *Units) Transform(dst *Coefficients, block int, q *Quantizer) {
	cells := (*blockCells)(u[block/2*8*UnitSide+block%2*8:])
	cells.cosineLines(1, UnitSide)
	cells.cosineLines(UnitSide, 1)
	if quantizeBlockVector(&dst.Values[0][0], &dst.present[0][0], &cells[0][0], &zigzag[0], &q[0]) {
		return
	}
	// Adding this leaves the nearest whole number in the low bits.
	const rounder = 3 << 22
	for k, place := range zigzag {
		values, present, scale := &dst.Values[k], &dst.present[k/32], q[k]
		for lane, v := range &cells[place] {
			values[lane] = int32(math.Float32bits(float32(v*scale)+rounder) - math.Float32bits(rounder))
			present[lane] = 2*present[lane] + uint32(values[lane]|-values[lane])>>31
		}
	}
}

// cosineLines is the DCT of Arai, Agui and Nakajima (1988), on eight lines of eight cells.
func (b *blockCells) cosineLines(step, lineStep int) {
	if cosineLinesVector(&b[0][0], step*Cell, lineStep*Cell) {
		return
	}
	// The angles are multiples of π/16.
	const cos4, cos6, cos2MinusCos6, cos2PlusCos6 = 0.70710678, 0.38268343, 0.5411961, 1.30656296
	for line := range 8 {
		at := func(i int) *[Cell]float32 { return &b[line*lineStep+i*step] }
		c0, c1, c2, c3, c4, c5, c6, c7 := at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)
		for i := range Cell {
			sum0, sum1, sum2, sum3 := c0[i]+c7[i], c1[i]+c6[i], c2[i]+c5[i], c3[i]+c4[i]
			diff0, diff1, diff2, diff3 := c0[i]-c7[i], c1[i]-c6[i], c2[i]-c5[i], c3[i]-c4[i]
			c0[i], c4[i] = sumAndDifference(sum0+sum3, sum1+sum2)
			outer := sum0 - sum3
			c2[i], c6[i] = sumAndDifference(outer, float32((outer+(sum1-sum2))*cos4))

			low, high := diff3+diff2, diff1+diff0
			shared := float32((low - high) * cos6)
			middle := float32((diff2 + diff1) * cos4)
			c1[i], c7[i] = sumAndDifference(diff0+middle, float32(high*cos2PlusCos6)+shared)
			c5[i], c3[i] = sumAndDifference(diff0-middle, float32(low*cos2MinusCos6)+shared)
		}
	}
}

func sumAndDifference(a, b float32) (float32, float32) { return a + b, a - b }
