package simd

// Pair is two sources whose difference counts. Assembly relies on its layout.
type Pair struct {
	Plus, Minus []float32
	Weight      float32
}

// Running is the shape of a running sum: how many steps it takes, and how many floats the
// destination and the sources move on with each.
type Running struct {
	Count, Dst, Plus, Minus int
	// Restart has every step start from the given sums, and leaves those as they are.
	Restart bool
}

// Sum steps the sums, whose number is a multiple of Block. For each step j and sum i:
//
//	sums[i] += Σ pair.Weight · (pair.Plus[j·Plus + i] − pair.Minus[j·Minus + i])
//	dst[j·Dst + i] = sums[i]
//
// dst may be the sums, or the only pair's Plus.
func (r Running) Sum(dst, sums []float32, pairs []Pair) {
	n, last := len(sums), r.Count-1
	require(last >= 0 && n > 0 && n%Block == 0 && len(pairs) > 0 && min(r.Dst, r.Plus, r.Minus) >= 0, "nothing to sum")
	require(last*r.Dst+n <= len(dst), "rows too short")
	for i := range pairs {
		require(last*r.Plus+n <= len(pairs[i].Plus) && last*r.Minus+n <= len(pairs[i].Minus), "rows too short")
	}
	done := runningVector(&dst[0], &sums[0], &pairs[0].Plus, len(pairs), n, r.Count, r.Dst, r.Plus, r.Minus, r.Restart)
	if done {
		return
	}
	for j := range r.Count {
		for x := 0; x < n; x += 8 {
			var s0, s1, s2, s3, s4, s5, s6, s7 float32
			for i := range pairs {
				w, a, b := pairs[i].Weight, (*octet)(pairs[i].Plus[j*r.Plus+x:]), (*octet)(pairs[i].Minus[j*r.Minus+x:])
				s0, s1, s2, s3 = s0+w*(a[0]-b[0]), s1+w*(a[1]-b[1]), s2+w*(a[2]-b[2]), s3+w*(a[3]-b[3])
				s4, s5, s6, s7 = s4+w*(a[4]-b[4]), s5+w*(a[5]-b[5]), s6+w*(a[6]-b[6]), s7+w*(a[7]-b[7])
			}
			s, d := (*octet)(sums[x:]), (*octet)(dst[j*r.Dst+x:])
			d[0], d[1], d[2], d[3], d[4], d[5], d[6], d[7] = s0+s[0], s1+s[1], s2+s[2], s3+s[3], s4+s[4], s5+s[5], s6+s[6], s7+s[7]
			if !r.Restart {
				*s = *d
			}
		}
	}
}
