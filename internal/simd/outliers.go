package simd

import "math"

// MarkOutliers sets bit first+i if samples[i] is not nearer to 0 than limit, as no NaN is, and
// else clears it. Bit 0 is the lowest of bits[0]. first and the samples are whole cells.
func MarkOutliers(bits []uint64, first int, samples []float32, limit float32) {
	require(len(samples) > 0 && len(samples)%Cell == 0 && first >= 0 && first%Cell == 0, "not cells")
	require((first+len(samples)-1)/64 < len(bits), "too few bits")
	done := markOutliersVector(&bits[0], first/Cell, &samples[0], len(samples), limit)
	if done {
		return
	}
	const sign, wholeCell = 1 << 31, 1<<Cell - 1
	end := math.Float32bits(limit)
	for x := 0; x < len(samples); x += Cell {
		var below uint64
		for i, value := range samples[x : x+Cell] {
			below |= uint64((math.Float32bits(value)&^sign-end)>>31) << i
		}
		word, shift := &bits[(first+x)/64], (first+x)%64
		*word = (*word | wholeCell<<shift) ^ below<<shift
	}
}

// AddPatch does, for so many rows r of n numbers, which are whole cells:
//
//	dst[r·dstStep + i] += value · weights[r·weightStep + i]
//
// A weight of zero adds nothing, even if value is not finite.
func AddPatch(dst []float32, dstStep int, weights []float32, weightStep, rows, n int, value float32) {
	require(rows > 0 && n > 0 && n%Cell == 0 && dstStep >= 0 && weightStep >= 0, "not rows of cells")
	require((rows-1)*dstStep+n <= len(dst) && (rows-1)*weightStep+n <= len(weights), "row too short")
	done := addPatchVector(&dst[0], dstStep, &weights[0], weightStep, rows, n, value)
	if done {
		return
	}
	for r := range rows {
		sums := dst[r*dstStep:][:n]
		for i, weight := range weights[r*weightStep:][:n] {
			if weight != 0 {
				sums[i] += weight * value
			}
		}
	}
}
