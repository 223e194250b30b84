package simd

// Symmetric is the weights of an even kernel from its centre outwards, two at least.
// Both samples of a weight are added first, which halves the multiplications.
type Symmetric []float32

// Across is Slide with the whole kernel.
func (h Symmetric) Across(dst, src [][]float32, n, step int) {
	radius := len(h) - 1
	require(radius > 0, "no pairs")
	n = checkSlide(dst, src, 2*radius+1, n, step)
	if level > Go {
		symmetricAcrossVector(&dst[0], &src[0], len(dst), &h[0], radius, n, step)
		return
	}
	var room [32][]float32
	for r, row := range dst {
		taps := room[:0]
		for t := range 2*radius + 1 {
			taps = append(taps, src[r][t*step:])
		}
		h.applyGo(row[:n], taps)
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
	if level == Go {
		for r, row := range dst.Rows {
			h.applyGo(row[:RoundUp(n, Block)], src[r:])
		}
	} else {
		for r, stride := 0, dst.Samples.Stride; r < Band; r += 2 {
			symmetricDownVector(&src[radius+r], &h[0], radius, &dst.Rows[r], dst.row(r, mode), stride, Band*stride, width(n, mode), mode)
		}
	}
	dst.finish(n, mode)
}

func (h Symmetric) applyGo(dst []float32, taps [][]float32) {
	radius := len(h) - 1
	taps = taps[:2*radius+1]
	for x := 0; x+8 <= len(dst); x += 8 {
		w, v := h[0], (*octet)(taps[radius][x:x+8])
		s0, s1, s2, s3, s4, s5, s6, s7 := w*v[0], w*v[1], w*v[2], w*v[3], w*v[4], w*v[5], w*v[6], w*v[7]
		for t := 1; t < len(h); t++ {
			w, a, b := h[t], (*octet)(taps[radius-t][x:x+8]), (*octet)(taps[radius+t][x:x+8])
			s0, s1, s2, s3 = s0+w*(a[0]+b[0]), s1+w*(a[1]+b[1]), s2+w*(a[2]+b[2]), s3+w*(a[3]+b[3])
			s4, s5, s6, s7 = s4+w*(a[4]+b[4]), s5+w*(a[5]+b[5]), s6+w*(a[6]+b[6]), s7+w*(a[7]+b[7])
		}
		d := (*octet)(dst[x : x+8])
		d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7] = s0, s1, s2, s3, s4, s5, s6, s7
	}
}
