package cluster

import (
	"fmt"
	"math"

	"github.com/imfilter/imfilter/cluster/internal/zarr"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/sweep"
)

// taskBytes is what a task may read with its halo, unless one chunk needs nearly as much.
// Tests lower it.
var taskBytes float64 = 12 << 20

const (
	// mostTaskChunks keeps a task short where chunks are tiny.
	mostTaskChunks = 512
	// largestWindow is the most bytes that a task can hold.
	largestWindow = min(8<<30, math.MaxInt/4)
)

// tiling groups the chunks into tasks. It follows from the array and the filter alone, so every
// machine finds the same.
type tiling struct {
	array          *zarr.Array
	reach, lattice raster.Point
	wraps          bool
	// group is the number of a task's chunks on each axis.
	group raster.Point
}

// newTiling lets tasks grow, since a lone chunk of a volume has 26 neighbours to decode.
func newTiling(array *zarr.Array, filter grid.Filter, border grid.Border) (tiling, error) {
	ones := raster.Pad(nil, 1)
	t := tiling{array, raster.Pad(filter.Reach(array.Dims), 0), ones, border == grid.Wrap, ones}
	spec, err := sweep.SpecOf(filter)
	if err != nil {
		return t, err
	}
	if spec.Lattice != nil {
		t.lattice = spec.Lattice(array.Dims)
	}
	if array.Total() == 0 {
		return t, nil
	}
	if t.windowBytes() > largestWindow {
		return t, fmt.Errorf("one chunk with its halo of %v takes %.3g GB, and the limit is %.3g",
			filter.Reach(array.Dims), t.windowBytes()/(1<<30), float64(largestWindow)/(1<<30))
	}
	budget := min(max(taskBytes, 2*t.windowBytes()), largestWindow)
	for {
		best := t
		for axis := raster.X; axis >= 0; axis-- {
			grown := t.doubled(axis)
			fits := grown.windowBytes() <= budget && grown.group.Product() <= mostTaskChunks
			if fits && grown.readsPerChunk() < best.readsPerChunk() {
				best = grown
			}
		}
		if best == t {
			return t, nil
		}
		t = best
	}
}

func (t tiling) doubled(axis int) tiling {
	t.group[axis] = min(2*t.group[axis], t.array.Counts[axis])
	return t
}

// windowBytes bounds the size of any task's window.
func (t tiling) windowBytes() float64 {
	bytes := float64(t.array.Type.Size)
	for axis, length := range t.array.Shape {
		own := float64(t.group[axis]) * float64(t.array.Chunk[axis])
		bytes *= min(own+float64(2*t.reach[axis]+t.lattice[axis]-1), float64(length))
	}
	return bytes
}

// readsPerChunk is how often a chunk is read, away from the array's ends.
func (t tiling) readsPerChunk() float64 {
	reads := 1.0
	for axis, own := range t.group {
		touched := min(own+2*geom.DivideUp(t.reach[axis], t.array.Chunk[axis]), t.array.Counts[axis])
		reads *= float64(touched) / float64(own)
	}
	return reads
}

func (t tiling) count() int {
	tasks := 1
	for axis, chunks := range t.array.Counts {
		tasks *= geom.DivideUp(chunks, t.group[axis])
	}
	return tasks
}

// boxes are what a task writes, and the window that it reads. A window stops at the array's
// ends, where the filter applies the border. Only under Wrap does it go on from the far end.
func (t tiling) boxes(task int) (target, window zarr.Box) {
	for axis := raster.X; axis >= 0; axis-- {
		length, tasks := t.array.Shape[axis], geom.DivideUp(t.array.Counts[axis], t.group[axis])
		step := t.group[axis] * t.array.Chunk[axis]
		low := task % tasks * step
		high := min(low+step, length)
		task /= tasks
		target.Min[axis], target.Size[axis] = low, high-low

		low, high = roundDown(low-t.reach[axis], t.lattice[axis]), high+t.reach[axis]
		if !t.wraps {
			low, high = max(low, 0), min(high, length)
		} else if high-low >= length {
			low, high = 0, length
		}
		window.Min[axis], window.Size[axis] = low, high-low
	}
	return target, window
}

func roundDown(n, unit int) int { return n - (n%unit+unit)%unit }
