package zarr

import "iter"

// Files is the number of stored files: chunks, or shards.
func (a *Array) Files() int { return a.Total() }

// FileOf is the number of the file that a key names.
func (a *Array) FileOf(key string) (number int, ok bool) {
	index, ok := a.Index(key)
	return a.Number(index), ok
}

// FilesIn lists the files that a box needs.
func (a *Array) FilesIn(box Box) iter.Seq[int] {
	return func(yield func(int) bool) {
		for p := range a.Pieces(box) {
			if !yield(a.Number(p.Index)) {
				return
			}
		}
	}
}

// Unsharded is the array that we write for a.
func (a *Array) Unsharded() *Array { return a }
