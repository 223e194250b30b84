//go:build !unix

package simd

func guarded(size int) []byte { return make([]byte, size) }
