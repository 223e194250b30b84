// Package sweep runs a filter over a grid. It owns what is the same for all filters:
// checking a call, borders, regions, overlap, layouts, tiles, goroutines, scratch, progress
// and cancellation. It knows no filter by name.
//
// For each call a filter's Plan turns the source's [Signal] into the result's, by adding
// stages to a graph:
//
//   - a [Pass] reads a window around each output, and runs over a [Tile] at a time;
//   - a [PixelFunc] reads only the pixel itself, of one signal or several;
//   - a patch replaces a part of one signal by another.
//
// Each stage declares the format that it reads and writes. A pass gets its rows from a [Reader],
// and gives them to a [Writer], which do all converting.
//
// A step is a pass with the pixel stages that follow it, which run on each band of rows as it
// is stored. Other pixel stages run as their rows are loaded. If there are several steps, the
// destination is cut into blocks. For each block, sweep grows its box backwards through the
// windows, runs the steps in turn, and keeps what lies between them in scratch.
//
// docs/architecture.md has the whole picture.
package sweep
