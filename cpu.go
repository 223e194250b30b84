package imfilter

import "github.com/imfilter/imfilter/internal/simd"

// CPULevel names the code that all filters run on: "avx512", "avx2" or "avx" on x86, "neon"
// on arm64, or "go" for the portable version. The environment variable IMFILTER_CPU, set to
// one of these, caps it.
func CPULevel() string { return simd.Current().String() }
