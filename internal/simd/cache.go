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
