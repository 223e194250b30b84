// Package similarity takes the mean of a window with weights that fall with the distance of each pixel from
// the window's own. It is the direct sum of the bilateral filter, which compares the pixels, and of
// non-local means, which compares the patches around them.
//
// A tile is laid out with a plane for each channel. A run of offsets along a row is taken at a time: one
// primitive makes its weights, and another adds its pixels up. Two pixels in one plane share their weight
// where the window is symmetric, so it is made once and serves both.
//
// The sums are of differences from the window's own pixel, so flat stays flat and an offset costs no digits.
// They are float64 for float64 samples. Each has the same order in any tile.
package similarity
