package imageio

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"io/fs"

	"github.com/imfilter/imfilter/internal/file/spool"
	"github.com/imfilter/imfilter/internal/file/tiff"
)

const (
	// mostReserved is the room that is made for a file before it has been read.
	mostReserved = 256 << 20
	// firstHead holds most headers, and longHead nearly all that come before the pixels.
	firstHead, longHead = 1 << 10, 256 << 10
)

// readAll stops early on a stream that is no picture, declares one past the limit, or is longer
// than any within it.
func readAll(r io.Reader, file fs.FileInfo, maxPixels int64) (Format, []byte, error) {
	if r == nil {
		return "", nil, errors.New("the reader is nil")
	}
	var data bytes.Buffer
	readTo := func(length int64) (ended bool, err error) {
		_, err = data.ReadFrom(io.LimitReader(r, length-int64(data.Len())))
		return int64(data.Len()) < length, err
	}
	ended, err := readTo(sniffLength)
	if err != nil {
		return "", nil, err
	}
	format, err := sniff(data.Bytes())
	if err != nil {
		return "", nil, err
	}
	if format == TIFF && file != nil {
		if err := checkDirectories(r, file.Size(), int64(data.Len()), maxPixels); err != nil {
			return "", nil, err
		}
	}

	limit := spool.MostBytes(maxPixels)
	// The head doubles until it tells the size, so all the looks at it cost as much as two.
	for length, sized := int64(firstHead), false; !ended; length *= 2 {
		if int64(data.Len()) == limit {
			return "", nil, fmt.Errorf("%w: its file has more than %d bytes", ErrTooLarge, limit)
		}
		if sized {
			length = limit
		}
		if file != nil && length > longHead {
			data.Grow(max(int(min(file.Size(), mostReserved))-data.Len(), 0) + bytes.MinRead)
		}
		if ended, err = readTo(min(length, limit)); err != nil {
			return "", nil, err
		}
		if !ended && !sized {
			if sized, err = checkHead(codecs[format], data.Bytes(), maxPixels); err != nil {
				return "", nil, err
			}
		}
	}
	return format, data.Bytes(), nil
}

// checkDirectories goes to those of a TIFF, which often follow the pixels, if r lets it. So many
// bytes have been read. It leaves every flaw but the size to the decoder.
func checkDirectories(r io.Reader, size, read, maxPixels int64) error {
	source, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	if position, err := source.Seek(0, io.SeekCurrent); err == nil {
		start := position - read
		if file, err := tiff.Open(io.NewSectionReader(source, start, size-start)); err == nil {
			return checkPageSizes(file.Pages, maxPixels)
		}
	}
	return nil
}

// checkHead leaves every flaw but the size to the decoder, which sees the whole file.
func checkHead(c codec, head []byte, maxPixels int64) (sized bool, err error) {
	defer func() { _ = recover() }() // as in decode, which meets the same fault and reports it
	width, height := c.declaredSize(head)
	if width < 1 || height < 1 {
		return false, nil
	}
	return true, checkSize(image.Config{Width: width, Height: height}, 1, maxPixels)
}

// sizeBy makes a codec's declaredSize of a DecodeConfig.
func sizeBy(decodeConfig func(io.Reader) (image.Config, error)) func([]byte) (width, height int) {
	return func(head []byte) (width, height int) {
		size, err := decodeConfig(bytes.NewReader(head))
		if err != nil {
			return 0, 0
		}
		return size.Width, size.Height
	}
}
