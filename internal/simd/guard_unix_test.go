//go:build unix

package simd

import "golang.org/x/sys/unix"

// guarded is memory with a page on either side that faults when touched.
func guarded(size int) []byte {
	page := unix.Getpagesize()
	memory, err := unix.Mmap(-1, 0, size+2*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err == nil {
		memory = memory[page : page+size]
		err = unix.Mprotect(memory, unix.PROT_READ|unix.PROT_WRITE)
	}
	if err != nil {
		panic(err)
	}
	return memory
}
