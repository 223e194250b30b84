package main

import (
	"cmp"
	"fmt"
	"os"

	"github.com/imfilter/imfilter/internal/simd"
)

// capCPU keeps imfilter, and the peers that start later, from going beyond a level. "" leaves them alone.
func capCPU(name string) error {
	if name == "" {
		return nil
	}
	caps := map[string]struct{ ipp, disabled string }{"avx": {"sse42", "AVX2,AVX512-SKX"}, "avx2": {"avx2", "AVX512-SKX"}}
	openCV, known := caps[name]
	for _, level := range simd.Levels() {
		if known && level.String() == name {
			simd.Use(level)
			return cmp.Or(os.Setenv("OPENCV_IPP", openCV.ipp), os.Setenv("OPENCV_CPU_DISABLE", openCV.disabled))
		}
	}
	return fmt.Errorf("-cpu is %q, want avx or avx2 on a CPU that has it", name)
}
