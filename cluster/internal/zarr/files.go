package zarr

import (
	"iter"

	"github.com/imfilter/imfilter/internal/raster"
)

// fileCounts is the number of files on each axis.
func (a *Array) fileCounts() raster.Point {
	if a.shards == nil {
		return a.Counts
	}
	return a.shards.counts
}

// fileIndex is that of the file that has a chunk.
func (a *Array) fileIndex(chunk raster.Point) raster.Point {
	if a.shards != nil {
		for axis, count := range a.shards.chunks {
			chunk[axis] /= count
		}
	}
	return chunk
}

func (a *Array) fileNumber(chunk raster.Point) int { return offset(a.fileIndex(chunk), a.fileCounts()) }

func (a *Array) fileKey(chunk raster.Point) string { return a.Key(a.fileIndex(chunk)) }

// Files is the number of stored files: chunks, or shards.
func (a *Array) Files() int {
	counts := a.fileCounts()
	return int(counts.Product())
}

// FileOf is the number of the file that a key names.
func (a *Array) FileOf(key string) (number int, ok bool) {
	index, ok := a.indexIn(a.fileCounts(), key)
	return offset(index, a.fileCounts()), ok
}

// FilesIn lists the files that a box needs, each once.
func (a *Array) FilesIn(box Box) iter.Seq[int] {
	return func(yield func(int) bool) {
		seen := map[int]bool{}
		for p := range a.Pieces(box) {
			file := a.fileNumber(p.Index)
			if !seen[file] && !yield(file) {
				return
			}
			seen[file] = true
		}
	}
}
