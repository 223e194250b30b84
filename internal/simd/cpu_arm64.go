//go:build !purego

package simd

// supported asks nothing of the system: Go itself needs NEON on arm64.
func supported() []Level { return []Level{Go, NEON} }
