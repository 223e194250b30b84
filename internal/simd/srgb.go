package simd

import "math"

// DecodeSRGB takes n floats, rounded up to a Block, from sRGB to linear light. Both run from 0
// to white, and the curve goes on beyond. With pixels they are premultiplied RGBA, whose alpha
// stays as it is. The error is below 5e-6 of the value.
func DecodeSRGB(row []float32, n int, white float32, pixels bool) {
	row = blocks(row, n)
	if !decodeSRGBVector(&row[0], len(row), white, pixels) {
		recodeColours(row[:n], white, pixels, decodeSRGB)
	}
}

// DecodeSRGBBytes is a quicker DecodeSRGB for samples from 0 to white. Encoded again, they are
// within 0.004 of a level of 8 bits.
func DecodeSRGBBytes(row []float32, n int, white float32, pixels bool) {
	row = blocks(row, n)
	if !decodeSRGBBytesVector(&row[0], len(row), white, pixels) {
		recodeColours(row[:n], white, pixels, decodeSRGBByte)
	}
}

// EncodeSRGB is the reverse of DecodeSRGB.
func EncodeSRGB(row []float32, n int, white float32, pixels bool) {
	row = blocks(row, n)
	if !encodeSRGBVector(&row[0], len(row), white, pixels) {
		recodeColours(row[:n], white, pixels, encodeSRGB)
	}
}

func recodeColours(row []float32, white float32, pixels bool, curve func(float32) float32) {
	if !pixels {
		scale := 1 / white
		for i, value := range row {
			row[i] = curve(value*scale) * white
		}
		return
	}
	for p := row; len(p) >= 4; p = p[4:] {
		var scale float32
		if p[3] > 0 {
			scale = 1 / p[3]
		}
		p[0], p[1], p[2] = curve(p[0]*scale)*p[3], curve(p[1]*scale)*p[3], curve(p[2]*scale)*p[3]
	}
}

// The curves are those of IEC 61966-2-1.
func decodeSRGB(v float32) float32 {
	if v > 0.04045 {
		return power(v*(1/1.055)+0.055/1.055, 2.4)
	}
	return v * (1 / 12.92)
}

func decodeSRGBByte(v float32) float32 {
	if v > 1 { // colour above its alpha
		v = 1
	}
	if v > 0.04045 {
		return 0.000871607088 + v*(0.0345014082+v*(0.498123217+v*(0.771897281+v*(-0.541182976+v*(0.323438298+v*-0.0876802106)))))
	}
	return v * (1 / 12.92)
}

func encodeSRGB(v float32) float32 {
	if v > 0.04045/12.92 {
		return 1.055*power(v, 1/2.4) - 0.055
	}
	return v * 12.92
}

// power is 2^(exponent·log₂ x) for x > 0, by polynomials that are fitted for the least largest
// error: 2e-6 for the logarithm from √½ to √2, and 1e-7 for 2^f from −½ to ½.
func power(x, exponent float32) float32 {
	const rootHalf = 0x3f3504f3
	bits := int32(math.Float32bits(x))
	octave := (bits - rootHalf) >> 23
	t := math.Float32frombits(uint32(bits-octave<<23)) - 1
	log := float32(octave) + t*(1.44271348+t*(-0.721131856+t*(0.479348008+t*(-0.367490014+t*(0.322154928+t*-0.206591743)))))
	y := exponent * log
	if y > 128 {
		y = 128
	}
	whole := int32(math.Float32bits(y+shifter) - shifterBits)
	f := y - float32(whole)
	fraction := 1 + f*(0.693146978+f*(0.240222421+f*(0.0555073375+f*(0.00967151286+f*0.00132647271))))
	return math.Float32frombits(math.Float32bits(fraction) + uint32(whole<<23))
}
