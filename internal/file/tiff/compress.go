package tiff

import (
	"bytes"
	"cmp"
	"slices"
	"sync"

	"github.com/klauspost/compress/zlib"

	"github.com/imfilter/imfilter/internal/file/endian"
)

// stored is a strip's bytes, ready to be compressed or written.
func (e Encoder) stored(s *strip, buffer *[]byte) []byte {
	page := s.page
	data := resize(buffer, s.rows*page.rowSize())
	page.Rows(data, s.first)
	if e.Deflate {
		for row := range slices.Chunk(data, page.rowSize()) {
			difference(row, page.SampleSize(), page.interleaved())
		}
	}
	if e.BigEndian {
		endian.Swap(data, page.SampleSize())
	}
	return data
}

// compress deflates the strips side by side.
func (e Encoder) compress(strips []*strip) error {
	errs := make([]error, min(max(e.Workers, 1), len(strips)))
	var workers sync.WaitGroup
	for worker := range errs {
		workers.Go(func() {
			var buffer []byte
			var coded bytes.Buffer
			deflater := zlib.NewWriter(&coded)
			for i := worker; i < len(strips) && errs[worker] == nil; i += len(errs) {
				coded.Reset()
				deflater.Reset(&coded)
				_, err := deflater.Write(e.stored(strips[i], &buffer))
				errs[worker] = cmp.Or(err, deflater.Close())
				strips[i].coded = bytes.Clone(coded.Bytes())
			}
		})
	}
	workers.Wait()
	return cmp.Or(errs...)
}
