package simd

// Banded is a matrix, each of whose rows has its weights side by side.
type Banded struct {
	// bands has three numbers for each row: its first column, its count, and where its weights begin.
	bands   []int32
	weights []float32
}

// BandedUnit is what the floats of an item are a multiple of.
const BandedUnit = 2 * Cell

// BandedInts is how many a Banded needs for each row.
const BandedInts = 3

// NewBanded is an empty matrix, which grows into the given memory.
func NewBanded(bands []int32, weights []float32) Banded {
	return Banded{bands[:0:len(bands)], weights[:0:len(weights)]}
}

// Append adds a row of zeros from the column first on, and returns its weights.
func (b *Banded) Append(first, count int) []float32 {
	require(first >= 0, "negative column")
	start := len(b.weights)
	b.bands, b.weights = append(b.bands, int32(first), int32(count), int32(start)), b.weights[:start+count]
	clear(b.weights[start:])
	return b.weights[start:]
}

// Row is the first column of a row, and its weights.
func (b *Banded) Row(i int) (first int, weights []float32) {
	band := b.bands[BandedInts*i:]
	return int(band[0]), b.weights[band[2]:][:band[1]]
}

// Apply multiplies the rows from lo up to hi by a column of items, each of size floats:
//
//	dst[(r − lo)·size + i] = Σ weight(r, column) · src[column·size + i]
func (b *Banded) Apply(dst, src []float32, size, lo, hi int) {
	multiplyBands(dst, src, size, b.bands[BandedInts*lo:BandedInts*hi:len(b.bands)], b.weights, false)
}

// AddScaled does dst += weight·src, for a multiple of BandedUnit floats.
func AddScaled(dst, src []float32, weight float32) {
	multiplyBands(dst, src, len(src), []int32{0, 1, 0}, []float32{weight}, true)
}

func multiplyBands(dst, src []float32, size int, bands []int32, weights []float32, add bool) {
	count := len(bands) / BandedInts
	require(count > 0 && size > 0 && size%BandedUnit == 0 && count*size <= len(dst), "no such items")
	var columns int32
	for i := 0; i+1 < len(bands); i += BandedInts {
		columns = max(columns, bands[i]+bands[i+1])
	}
	require(int(columns)*size <= len(src), "too few items")
	done := columns > 0 && len(weights) > 0 && bandedVector(&dst[0], &src[0], size, &bands[0], count, &weights[0], add)
	if done {
		return
	}
	for r := range count {
		band, sums := bands[BandedInts*r:], dst[r*size:][:size]
		if !add {
			clear(sums)
		}
		for k, weight := range weights[band[2]:][:band[1]] {
			for i, value := range src[(int(band[0])+k)*size:][:size] {
				sums[i] += weight * value
			}
		}
	}
}
