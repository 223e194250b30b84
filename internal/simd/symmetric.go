package simd

// Symmetric is the weights of an even kernel from its centre outwards, two at least.
// Both samples of a weight are added first, which halves the multiplications.
type Symmetric []float32

// Across is Slide with the whole kernel. dst may be src.
func (h Symmetric) Across(dst, src [][]float32, n, step int) {
	radius := len(h) - 1
	require(radius > 0, "no pairs")
	n = checkSlide(dst, src, 2*radius+1, n, step)
	done := symmetricAcrossVector(&dst[0], &src[0], len(dst), &h[0], radius, n, step)
	if done {
		return
	}
	for r, row := range dst {
		h.applyGo(row[:n], func(t int) []float32 { return src[r][t*step:] })
	}
}

// Down makes a Band of n samples from the rows around it:
//
//	dst[r][i] = Σ h[|t|] · src[radius + r + t][i]
func (h Symmetric) Down(dst *Sink, src [][]float32, n int) {
	radius := len(h) - 1
	require(radius > 0, "no pairs")
	mode := dst.prepare(n)
	requireRows(src[:2*radius+Band:len(src)], RoundUp(n, Block))
	stride := dst.Samples.Stride
	done := symmetricDownVector(&src[radius], &h[0], radius, dst.Monitor.address(),
		&dst.Rows[0], dst.row(0, mode), stride, ahead(stride), width(n, mode), mode)
	if !done {
		mode = writeRows
		for r, row := range dst.Rows {
			h.applyGo(row[:RoundUp(n, Block)], func(t int) []float32 { return src[r+t] })
		}
		dst.Monitor.see(dst.Rows, n)
	}
	dst.finish(n, mode)
}

// applyGo takes up to three pairs at a time, whose weights and rows then fit in registers.
// Only its last pass writes dst, which may be the first of the taps.
func (h Symmetric) applyGo(dst []float32, taps func(t int) []float32) {
	radius := len(h) - 1
	var partial [256]float32
	for x := 0; x < len(dst); x += len(partial) {
		n := min(len(dst)-x, len(partial))
		tap := func(t int) []float32 { return taps(radius + t)[x:][:n] }
		target := func(done int) []float32 {
			if done == radius {
				return dst[x:][:n]
			}
			return partial[:n]
		}
		done := 1 + (radius-1)%3
		switch done {
		case 1:
			addPair(target(done), tap(0), tap(-1), tap(1), h[0], h[1])
		case 2:
			addTwoPairs(target(done), tap(0), tap(-1), tap(1), tap(-2), tap(2), (*[3]float32)(h))
		default:
			addThreePairs(target(done), tap(0), tap(-1), tap(1), tap(-2), tap(2), tap(-3), tap(3), h[0], (*[3]float32)(h[1:]))
		}
		for t := done + 1; t < radius; t += 3 {
			addThreePairs(target(t+2), partial[:n], tap(-t), tap(t), tap(-t-1), tap(t+1), tap(-t-2), tap(t+2), 1, (*[3]float32)(h[t:]))
		}
	}
}

func addPair(dst, centre, a, b []float32, w0, w1 float32) {
	centre, a, b = centre[:len(dst)], a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = w0*centre[i] + w1*(a[i]+b[i])
	}
}

func addTwoPairs(dst, centre, a, b, c, d []float32, w *[3]float32) {
	n, w0, w1, w2 := len(dst), w[0], w[1], w[2]
	centre, a, b, c, d = centre[:n], a[:n], b[:n], c[:n], d[:n]
	for i := range dst {
		dst[i] = w0*centre[i] + w1*(a[i]+b[i]) + w2*(c[i]+d[i])
	}
}

func addThreePairs(dst, centre, a, b, c, d, e, f []float32, w0 float32, w *[3]float32) {
	n, w1, w2, w3 := len(dst), w[0], w[1], w[2]
	centre, a, b, c, d, e, f = centre[:n], a[:n], b[:n], c[:n], d[:n], e[:n], f[:n]
	for i := range dst {
		dst[i] = w0*centre[i] + w1*(a[i]+b[i]) + w2*(c[i]+d[i]) + w3*(e[i]+f[i])
	}
}
