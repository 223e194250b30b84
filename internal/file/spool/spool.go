// Package spool holds a TIFF or a .npy from a stream in memory, since their readers seek.
package spool

import (
	"bytes"
	"fmt"
	"io"

	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/tiff"
)

const (
	// A file may have bytesPerSample for each sample of the limit, and otherBytes.
	bytesPerSample, otherBytes = 12, 256 << 20
	// headSize holds nearly all headers that come before the samples.
	headSize = 256 << 10
)

// Read stops early on a file whose head declares more samples than the limit, or that is longer
// than any within it.
func Read(r io.Reader, maxSamples int64) (*io.SectionReader, error) {
	head, err := io.ReadAll(io.LimitReader(r, headSize))
	if err != nil {
		return nil, err
	}
	data := head
	if len(head) == headSize {
		if err := checkHead(head, maxSamples); err != nil {
			return nil, err
		}
		limit := MostBytes(maxSamples)
		data, err = io.ReadAll(io.LimitReader(io.MultiReader(bytes.NewReader(head), r), limit))
		switch {
		case err != nil:
			return nil, err
		case int64(len(data)) == limit:
			return nil, fmt.Errorf("%w: its file has more than %d bytes", array.ErrTooLarge, limit)
		}
	}
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), nil
}

func checkHead(head []byte, maxSamples int64) error {
	if !tiff.HasSignature(head) {
		return array.CheckNPYHead(head, maxSamples)
	}
	width, height := tiff.DeclaredSize(head)
	if width == 0 {
		return nil
	}
	// A pixel counts as at least one sample, for every caller.
	return array.CheckShape([]int{height, width}, array.Type{Kind: array.Unsigned, Size: 1}, maxSamples)
}

// MostBytes is the size of the largest file that is read under a limit of so many samples or pixels.
func MostBytes(limit int64) int64 { return min(limit, 1<<50)*bytesPerSample + otherBytes }
