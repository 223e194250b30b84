package simd

// The routines here take rows of RGBA pixels, for n floats rounded up to a Block.
// Only float32 has assembly.

// MultiplyByAlpha is Premultiply.
func MultiplyByAlpha[T Float](row []T, n int, opaque T) {
	row = blocks(row, n)
	done := multiplyByAlphaVector(&row[0], len(row), 1/opaque)
	if !done {
		Premultiply(row[:n], opaque)
	}
}

// Straighten is Unpremultiply.
func Straighten[T Float](row []T, n int, opaque T) {
	row = blocks(row, n)
	done := straightenVector(&row[0], len(row), opaque)
	if !done {
		Unpremultiply(row[:n], opaque)
	}
}

// LimitColour keeps premultiplied colour from passing its alpha.
func LimitColour[T Float](row []T, n int) {
	row = blocks(row, n)
	done := limitColourVector(&row[0], len(row))
	if !done {
		limitToAlpha(row[:n])
	}
}

// ScaleAlpha multiplies alpha alone.
func ScaleAlpha[T Float](row []T, n int, factor T) {
	row = blocks(row, n)
	done := scaleAlphaVector(&row[0], len(row), factor)
	if done {
		return
	}
	for i := 3; i < n; i += 4 {
		row[i] *= factor
	}
}

// KeepAlpha corrects weighted sums of premultiplied pixels, as if whatever is hidden in their
// windows had the colour of the pixel own, and gives them its alpha. gain is the weights' sum.
//
//	colour = sum − own · (sum.alpha − gain·own.alpha) / own.alpha
//
// A pixel without alpha has no colour.
func KeepAlpha[T Float](sums, own []T, n int, gain T) {
	sums, own = blocks(sums, n), blocks(own, n)
	done := keepAlphaVector(&sums[0], &own[0], len(sums), gain)
	if done {
		return
	}
	for i := 0; i+4 <= n; i += 4 {
		sum, p := (*[4]T)(sums[i:]), (*[4]T)(own[i:])
		if alpha := p[3]; alpha > 0 {
			excess := (sum[3] - gain*alpha) * (1 / alpha)
			*sum = [4]T{sum[0] - p[0]*excess, sum[1] - p[1]*excess, sum[2] - p[2]*excess, alpha}
		} else {
			*sum = [4]T{3: alpha}
		}
	}
}

// SpreadToPixels turns the first n/4 floats into pixels that have one of them in every channel.
func SpreadToPixels[T Float](row []T, n int) {
	row = blocks(row, n)
	done := spreadToPixelsVector(&row[0], len(row))
	if done {
		return
	}
	for i := n/4 - 1; i >= 0; i-- {
		value := row[i]
		*(*[4]T)(row[4*i:]) = [4]T{value, value, value, value}
	}
}

// Fade scales each weight by its share of alpha, and reports whether that was less than 1 for any. It passes
// over a NaN, which belongs to a pixel without any colour.
func Fade[T Float](weights, alphas []T, white T) (faded bool) {
	for x, alpha := range alphas[:len(weights)] {
		if alpha < white {
			weights[x] *= max(alpha, 0) / white
			faded = true
		}
	}
	return faded
}
