//go:build !purego

package simd

import "golang.org/x/sys/cpu"

func supported() []Level {
	x86 := &cpu.X86
	switch {
	case !x86.HasAVX:
		return []Level{Go}
	case !x86.HasAVX2 || !x86.HasFMA:
		return []Level{Go, AVX}
	case x86.HasAVX512F && x86.HasAVX512BW && x86.HasAVX512DQ && x86.HasAVX512VL:
		return []Level{Go, AVX, AVX2, AVX512}
	}
	return []Level{Go, AVX, AVX2}
}
