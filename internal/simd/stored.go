package simd

// SwapPairs reverses the byte order of the 16-bit samples in n bytes, rounded up to CombineBytes.
func SwapPairs(row []byte, n int) {
	row = row[:RoundUp(n, CombineBytes):len(row)]
	done := swapPairsVector(&row[0], len(row))
	if done {
		return
	}
	for i := 0; i+1 < len(row); i += 2 {
		row[i], row[i+1] = row[i+1], row[i]
	}
}

// TakeAlpha gives the pixels in n ≥ CombineBytes bytes of row the alpha of those of from, and
// limits their colour to it. Samples are unsigned, of size 1 or 2. from may be row.
func TakeAlpha(row, from []byte, n, size int) {
	require(n >= CombineBytes && (size == 1 || size == 2) && n%(4*size) == 0 && min(len(row), len(from)) >= n, "not pixels")
	done := takeAlphaVector(&row[0], &from[0], n, size)
	switch {
	case done:
	case size == 1:
		takeAlphaGo(row[:n], from)
	default:
		takeAlphaGo(recast[uint16](row[:n]), recast[uint16](from))
	}
}

func takeAlphaGo[T byte | uint16](row, from []T) {
	for i := 0; i+3 < len(row); i += 4 {
		pixel, alpha := (*[4]T)(row[i:]), from[i+3]
		pixel[0], pixel[1], pixel[2], pixel[3] = min(pixel[0], alpha), min(pixel[1], alpha), min(pixel[2], alpha), alpha
	}
}
