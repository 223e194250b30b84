package jpegfile

import "math"

// samples are a block, row by row, about zero and with sampleBits after the point.
type samples [blockSize]int32

const sampleBits = 8

// transform is the DCT of Arai, Agui and Nakajima (1988), which leaves a factor on each
// coefficient for the quantizer to take out. Each pass turns rows into columns.
func (s *samples) transform() {
	var turned samples
	transformRows(&turned, s)
	transformRows(s, &turned)
}

func transformRows(dst, src *samples) {
	const (
		cos4        = 46341 // cos(4π/16), with 16 bits after the point
		cos6        = 25080
		cos2MinusC6 = 35468
		cos2PlusC6  = 85627
	)
	times := func(v int32, factor int64) int32 { return int32(int64(v) * factor >> 16) }
	for y := range blockSide {
		in := (*[blockSide]int32)(src[blockSide*y:])
		sum0, sum1, sum2, sum3 := in[0]+in[7], in[1]+in[6], in[2]+in[5], in[3]+in[4]
		outer, inner := sum0+sum3, sum1+sum2
		dst[y], dst[y+4*blockSide] = outer+inner, outer-inner
		turn := times(sum0-sum3+sum1-sum2, cos4)
		dst[y+2*blockSide], dst[y+6*blockSide] = sum0-sum3+turn, sum0-sum3-turn

		diff0, diff1, diff2, diff3 := in[0]-in[7], in[1]-in[6], in[2]-in[5], in[3]-in[4]
		shared := times(diff3+diff2-diff1-diff0, cos6)
		small := times(diff3+diff2, cos2MinusC6) + shared
		large := times(diff1+diff0, cos2PlusC6) + shared
		middle := times(diff2+diff1, cos4)
		dst[y+1*blockSide], dst[y+7*blockSide] = diff0+middle+large, diff0+middle-large
		dst[y+5*blockSide], dst[y+3*blockSide] = diff0-middle+small, diff0-middle-small
	}
}

// zigzag is each coefficient's place in a block, in the order of the file: along the diagonals,
// up and down by turns.
var zigzag = func() (places [blockSize]uint8) {
	k := 0
	for diagonal := range 2*blockSide - 1 {
		for i := max(0, diagonal-blockSide+1); i <= min(diagonal, blockSide-1); i++ {
			x, y := i, diagonal-i
			if diagonal%2 == 1 {
				x, y = y, x
			}
			places[k] = uint8(y*blockSide + x)
			k++
		}
	}
	return places
}()

// reciprocalBits follow the point in a reciprocal.
const reciprocalBits = 40

// reciprocals turn what transform leaves into quantized coefficients, in the order of the file.
func reciprocals(quantizer []byte) (r [blockSize]int64) {
	factor := func(frequency uint8) float64 {
		if frequency == 0 {
			return 1
		}
		return math.Sqrt2 * math.Cos(float64(frequency)*math.Pi/16)
	}
	for k, place := range zigzag {
		divisor := float64(quantizer[k]) * blockSide * factor(place/blockSide) * factor(place%blockSide)
		r[k] = int64(math.Round((1 << (reciprocalBits - sampleBits)) / divisor))
	}
	return r
}
