package tiff

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/klauspost/compress/zlib"

	"github.com/imfilter/imfilter/internal/file/endian"
	"github.com/imfilter/imfilter/internal/file/parallel"
)

// stored is a strip's bytes, ready to be compressed or written.
func (e Encoder) stored(s *strip, buffer *[]byte) []byte {
	page := s.page
	data := resize(buffer, s.rows*page.rowSize())
	page.Rows(data, s.first)
	if page.isPacked() {
		packed := data[:0]
		for row := range slices.Chunk(data, page.rowSize()) {
			packed = pack(packed, row, page.Bits)
		}
		return packed
	}
	if e.schemeFor(page.Layout).predictor == differences {
		for row := range slices.Chunk(data, page.rowSize()) {
			difference(row, page.SampleSize(), page.interleaved())
		}
	}
	if e.BigEndian {
		endian.Swap(data, page.SampleSize())
	}
	return data
}

// compress codes the strips side by side.
func (e Encoder) compress(strips []*strip) error {
	// With no predictor, smooth heights need the longer search of level 6. Photographs gain 3% by it.
	level := 6
	if strips[0].page.Bits == 8 {
		level = 4
	}
	return parallel.Strips(e.Workers, len(strips), func() func(int) error {
		var buffer []byte
		var coded bytes.Buffer
		deflater, _ := zlib.NewWriterLevel(&coded, level) // only a level that does not exist fails
		var lzw lzwWriter
		return func(index int) error {
			s := strips[index]
			data := e.stored(s, &buffer)
			if e.schemeFor(s.page.Layout).compression == lzwCoded {
				s.coded = bytes.Clone(lzw.compress(data))
				return nil
			}
			coded.Reset()
			deflater.Reset(&coded)
			_, err := deflater.Write(data)
			err = cmp.Or(err, deflater.Close())
			s.coded = bytes.Clone(coded.Bytes())
			return err
		}
	})
}
