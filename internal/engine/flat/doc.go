// Package flat takes the sum, the maximum or the minimum under a window in which all samples
// count alike. It is the engine of boxes and of flat morphology.
//
// A rectangle is a line on each axis. Down the columns, rows are cut into chunks about as
// tall as the window, so that a window is the end of one chunk and the start of the next (van
// Herk; Gil and Werman): three operations a sample. Along a row, where vectors cannot scan,
// windows of 4, 16, 64 and so on are each made from four of the last. Neither takes anything
// back out of a sum, so a NaN or a huge sample leaves no trace beyond its window. Only sums
// of 8 and 16 bits, which are exact in integers, move down by adding one row and subtracting another,
// and along a row may be the difference of two running totals.
//
// Any other support is cut into chords: runs of samples in the direction that needs the
// fewest operations. A chord is a few lookups in windows that grow in that direction,
// and columns that have the same rows, as in a disk, share theirs.
package flat
