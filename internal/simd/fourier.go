package simd

import "math"

// Complex is complex numbers, with their parts in two arrays of one length.
type Complex struct{ Re, Im []float32 }

// Slice is n numbers from the given one on.
func (z Complex) Slice(from, n int) Complex { return Complex{z.Re[from:][:n], z.Im[from:][:n]} }

// Radices are those that Butterflies can have.
var Radices = [...]int{2, 3, 4, 5, 8}

// Butterflies is a stage of a Fourier transform. It works on blocks of Radix parts, each of
// Part numbers. A block has Radix twiddles w, as pairs of floats, the first of which is 1.
// Nothing moves between lanes: every place in a part belongs to another transform.
type Butterflies struct {
	Radix, Part int
	Twiddles    []float32
}

// Split does, for the first n places of the parts of count blocks, whose twiddles start at
// those of block number first:
//
//	part[k] = Σ w[j]·part[j]·e^(2πi·jk/Radix)
//
// n is a multiple of Cell.
func (b *Butterflies) Split(z Complex, first, count, n int) {
	twiddles := b.check(z, first, count, n)
	vector := [...]butterfliesVector{2: splitBy2Vector, 3: splitBy3Vector, 4: splitBy4Vector, 5: splitBy5Vector, 8: splitBy8Vector}[b.Radix]
	done := vector(&z.Re[0], &z.Im[0], b.Part, n, count, &twiddles[0])
	if !done {
		b.applyGo(z, twiddles, n, false)
	}
}

// Join undoes Split, but for a factor of Radix.
func (b *Butterflies) Join(z Complex, first, count, n int) {
	twiddles := b.check(z, first, count, n)
	z.Re, z.Im = z.Im, z.Re // swapping the parts gives the inverse transform
	vector := [...]butterfliesVector{2: joinBy2Vector, 3: joinBy3Vector, 4: joinBy4Vector, 5: joinBy5Vector, 8: joinBy8Vector}[b.Radix]
	done := vector(&z.Re[0], &z.Im[0], b.Part, n, count, &twiddles[0])
	if !done {
		b.applyGo(z, twiddles, n, true)
	}
}

type butterfliesVector func(re, im *float32, part, n, blocks int, twiddles *float32) bool

func (b *Butterflies) check(z Complex, first, count, n int) (twiddles []float32) {
	require(count > 0 && n > 0 && n <= b.Part && n%Cell == 0, "not cells of a part")
	require((count*b.Radix-1)*b.Part+n <= min(len(z.Re), len(z.Im)), "too few numbers")
	return b.Twiddles[2*b.Radix*first : 2*b.Radix*(first+count) : len(b.Twiddles)]
}

// point is a complex number. Products of Go's complex64 go through float64, and are slower.
type point struct{ re, im float32 }

func (a point) plus(b point) point  { return point{a.re + b.re, a.im + b.im} }
func (a point) minus(b point) point { return point{a.re - b.re, a.im - b.im} }
func (a point) times(b point) point { return point{a.re*b.re - a.im*b.im, a.re*b.im + a.im*b.re} }
func (a point) timesI() point       { return point{-a.im, a.re} }

func (b *Butterflies) applyGo(z Complex, twiddles []float32, n int, twiddlesLast bool) {
	var w [8]point
	for start := 0; len(twiddles) > 0; start += b.Radix * b.Part {
		for j := range b.Radix {
			w[j] = point{twiddles[2*j], twiddles[2*j+1]}
		}
		twiddles = twiddles[2*b.Radix:]
		block := Complex{z.Re[start:], z.Im[start:]}
		switch b.Radix {
		case 2:
			twoParts(block, b.Part, n, w[1], twiddlesLast)
		case 4:
			fourParts(block, b.Part, n, &w, twiddlesLast)
		default:
			anyParts(block, b.Part, n, w[:b.Radix], twiddlesLast)
		}
	}
}

func twoParts(z Complex, part, n int, w point, twiddlesLast bool) {
	re0, re1 := z.Re[:n], z.Re[part:][:n]
	im0, im1 := z.Im[:n], z.Im[part:][:n]
	for i := range re0 {
		a, b := point{re0[i], im0[i]}, point{re1[i], im1[i]}
		if !twiddlesLast {
			b = b.times(w)
		}
		a, b = a.plus(b), a.minus(b)
		if twiddlesLast {
			b = b.times(w)
		}
		re0[i], im0[i], re1[i], im1[i] = a.re, a.im, b.re, b.im
	}
}

func fourParts(z Complex, part, n int, w *[8]point, twiddlesLast bool) {
	re0, re1, re2, re3 := z.Re[:n], z.Re[part:][:n], z.Re[2*part:][:n], z.Re[3*part:][:n]
	im0, im1, im2, im3 := z.Im[:n], z.Im[part:][:n], z.Im[2*part:][:n], z.Im[3*part:][:n]
	for i := range re0 {
		a, b, c, d := point{re0[i], im0[i]}, point{re1[i], im1[i]}, point{re2[i], im2[i]}, point{re3[i], im3[i]}
		if !twiddlesLast {
			b, c, d = b.times(w[1]), c.times(w[2]), d.times(w[3])
		}
		a, c = a.plus(c), a.minus(c)
		b, d = b.plus(d), b.minus(d).timesI()
		a, b, c, d = a.plus(b), c.plus(d), a.minus(b), c.minus(d)
		if twiddlesLast {
			b, c, d = b.times(w[1]), c.times(w[2]), d.times(w[3])
		}
		re0[i], re1[i], re2[i], re3[i] = a.re, b.re, c.re, d.re
		im0[i], im1[i], im2[i], im3[i] = a.im, b.im, c.im, d.im
	}
}

// anyParts computes the sum as Split states it, for any radix.
func anyParts(z Complex, part, n int, w []point, twiddlesLast bool) {
	radix := len(w)
	var matrix [8][8]point
	for k := range radix {
		for j := range radix {
			twiddle := w[j]
			if twiddlesLast {
				twiddle = w[k]
			}
			matrix[k][j] = rootsOfUnity[radix][j*k%radix].times(twiddle)
		}
	}
	var in [8]point
	for i := range n {
		for j := range radix {
			in[j] = point{z.Re[j*part+i], z.Im[j*part+i]}
		}
		for k := range radix {
			var sum point
			for j, factor := range matrix[k][:radix] {
				sum = sum.plus(in[j].times(factor))
			}
			z.Re[k*part+i], z.Im[k*part+i] = sum.re, sum.im
		}
	}
}

var rootsOfUnity = func() (roots [9][8]point) {
	for _, radix := range Radices {
		for k := range radix {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(radix))
			roots[radix][k] = point{float32(cos), float32(sin)}
		}
	}
	return roots
}()

// TimesConjugate does z[i] *= conj(by[i]). z is whole cells.
func TimesConjugate(z, by Complex) {
	n := len(z.Re)
	require(n > 0 && n%Cell == 0 && min(len(z.Im), len(by.Re), len(by.Im)) >= n, "not cells of numbers")
	done := timesConjugateVector(&z.Re[0], &z.Im[0], &by.Re[0], &by.Im[0], n)
	if done {
		return
	}
	im, byRe, byIm := z.Im[:n], by.Re[:n], by.Im[:n]
	for i, re := range z.Re {
		product := point{re, im[i]}.times(point{byRe[i], -byIm[i]})
		z.Re[i], im[i] = product.re, product.im
	}
}
