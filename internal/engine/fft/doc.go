// Package fft correlates by overlap-save: it transforms a tile of the source with its halo,
// multiplies by the kernel's spectrum, transforms back, and keeps the outputs that did not wrap
// round. It is the inside of package fft, and of the planner's use of it.
//
//   - shape.go picks the size of tile for a kernel and a grid;
//   - transform.go is the arithmetic on one channel of a tile;
//   - kernel.go makes the spectra;
//   - faults.go finds samples whose rounding would dominate;
//   - outliers.go adds a few of them directly, and layers.go sums many apart;
//   - cover.go finds the outputs that those reach, in a bitmap of bitmap.go;
//   - tile.go moves samples between the source, the tile and the destination.
package fft
