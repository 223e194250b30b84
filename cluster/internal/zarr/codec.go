package zarr

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
)

// codec is for chunks of one size. It keeps its buffers, so each goroutine has its own.
type codec interface {
	// open starts on a stored chunk, which must stay as it is while it is read.
	open(stored []byte) error
	// read fills dst with whole samples, from an offset in bytes.
	read(dst []byte, offset int) error
	// encode may use the memory of dst, which is empty.
	encode(dst, chunk []byte) ([]byte, error)
}

const codecNames = "blosc, zstd, gzip and zlib"

// setCodec needs the stored type. The name "" stands for no compression.
func (a *Array) setCodec(name string, s settings) error {
	if name == "blosc" {
		format, known := bloscFormats[s.Cname]
		if !known {
			return unsupported("blosc's compressor", s.Cname, "lz4, lz4hc, zstd and zlib")
		}
		a.newCodec = func(size int) codec { return newBlosc(size, a.stored.Size, format) }
		a.decodesParts = true
		return nil
	}
	newCompressor, known := compressors[name]
	if !known {
		return unsupported("the codec", name, codecNames)
	}
	a.newCodec = func(size int) codec { return &whole{compressor: newCompressor(), size: size} }
	return nil
}

// whole compresses a chunk in one piece.
type whole struct {
	compressor
	size  int
	chunk []byte
}

func (w *whole) open(stored []byte) error {
	w.chunk = sized(w.chunk, w.size)
	return w.expand(w.chunk, stored)
}

func (w *whole) read(dst []byte, offset int) error {
	copy(dst, w.chunk[offset:])
	return nil
}

func (w *whole) encode(dst, chunk []byte) ([]byte, error) { return w.compress(dst, chunk) }

// sized reuses a buffer's memory if that is enough.
func sized(buffer []byte, size int) []byte {
	if cap(buffer) < size {
		return make([]byte, size)
	}
	return buffer[:size]
}

// compressor works at its fastest level: readers need not know which was used.
type compressor interface {
	// compress appends to dst.
	compress(dst, src []byte) ([]byte, error)
	// expand must fill dst exactly.
	expand(dst, src []byte) error
}

var compressors = map[string]func() compressor{
	"":     func() compressor { return verbatim{} },
	"zstd": func() compressor { return new(zstdFrame) },
	"gzip": func() compressor { return &deflated{isGzip: true} },
	"zlib": func() compressor { return new(deflated) },
}

func checkSize(got, want int, err error) error {
	if err == nil && got != want {
		return fmt.Errorf("it holds %d bytes, want %d", got, want)
	}
	return err
}

type verbatim struct{}

func (verbatim) compress(dst, src []byte) ([]byte, error) { return append(dst, src...), nil }

func (verbatim) expand(dst, src []byte) error {
	copy(dst, src)
	return checkSize(len(src), len(dst), nil)
}

// zstdWindow compresses samples as well as the usual 4 MB, of which an encoder holds twice as much.
const zstdWindow = 256 << 10

type zstdFrame struct {
	encoder *zstd.Encoder
	decoder *zstd.Decoder
}

func (z *zstdFrame) compress(dst, src []byte) (_ []byte, err error) {
	if z.encoder == nil {
		// A single segment always states its size, which Python needs.
		z.encoder, err = zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithSingleSegment(true),
			zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithAllLitEntropyCompression(true), zstd.WithWindowSize(zstdWindow))
		if err != nil {
			return nil, err
		}
	}
	return z.encoder.EncodeAll(src, dst), nil
}

func (z *zstdFrame) expand(dst, src []byte) (err error) {
	if z.decoder == nil {
		z.decoder, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true),
			zstd.WithDecoderMaxWindow(largestChunk))
		if err != nil {
			return err
		}
	}
	decoded, err := z.decoder.DecodeAll(src, dst[:0:len(dst)])
	if err == nil && len(decoded) == len(dst) && &decoded[0] != &dst[0] {
		copy(dst, decoded)
	}
	return checkSize(len(decoded), len(dst), err)
}

type deflated struct {
	isGzip bool
	writer interface {
		io.WriteCloser
		Reset(io.Writer)
	}
}

func (d *deflated) compress(dst, src []byte) ([]byte, error) {
	if d.writer == nil { // the level is valid
		if d.isGzip {
			d.writer, _ = gzip.NewWriterLevel(nil, gzip.BestSpeed)
		} else {
			d.writer, _ = zlib.NewWriterLevel(nil, zlib.BestSpeed)
		}
	}
	out := bytes.NewBuffer(dst)
	d.writer.Reset(out)
	_, err := d.writer.Write(src)
	err = errors.Join(err, d.writer.Close())
	return out.Bytes(), err
}

func (d *deflated) expand(dst, src []byte) (err error) {
	var r io.Reader
	if d.isGzip {
		r, err = gzip.NewReader(bytes.NewReader(src))
	} else {
		r, err = zlib.NewReader(bytes.NewReader(src))
	}
	if err != nil {
		return err
	}
	if _, err := io.ReadFull(r, dst); err != nil {
		return err
	}
	// Reading on to the end verifies the checksum.
	extra, err := io.Copy(io.Discard, io.LimitReader(r, 1))
	if extra > 0 {
		return fmt.Errorf("it holds more than %d bytes", len(dst))
	}
	return err
}
