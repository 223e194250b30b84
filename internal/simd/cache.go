package simd

// The caches that tiles and rings are sized for. They are those of a modest CPU, and are not measured.
const (
	// CacheLine is the number of bytes that a cache moves at once.
	CacheLine = 64
	// L1Bytes is the size of a core's first data cache.
	L1Bytes = 32 << 10
	// L1Ways is how many lines it holds of addresses that are a multiple of L1Bytes/L1Ways apart.
	L1Ways = 8
	// L2Bytes is the size of a core's second cache.
	L2Bytes = 512 << 10
)

// setPeriod is the distance at which addresses fall into the same set of the first cache.
const setPeriod = L1Bytes / L1Ways

// LinesInOneSet is the most lines that compete for one set of the first cache, at the same column of
// so many rows. Where that passes L1Ways they push each other out: this is cache aliasing.
func LinesInOneSet(rows, stride int) (most int) {
	var counts [setPeriod / CacheLine]int32
	for row := range rows {
		count := &counts[uint(row*(stride%setPeriod))%setPeriod/CacheLine]
		*count++
		most = max(most, int(*count))
	}
	return most
}

// ahead is the distance at which to fetch the rows that follow a Band. If they alias those in use,
// it is a little further, so that they arrive in other sets.
func ahead(stride int) int {
	if stride%(setPeriod/2) == 0 {
		return Band*stride + setPeriod/4
	}
	return Band * stride
}
