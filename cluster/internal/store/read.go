package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
)

var (
	errTooLarge = errors.New("a file of 2 GB or more is too large")
	errTooShort = errors.New("the file is too short")
)

func readSized(r io.Reader, size int64, buffer []byte) ([]byte, error) {
	if size < 0 || size >= 1<<31 {
		return nil, errTooLarge
	}
	data := slices.Grow(buffer[:0], int(size))[:size]
	_, err := io.ReadFull(r, data)
	return data, err
}

// startOfPart is where a part begins in a file of that size, which must hold all of it.
func startOfPart(size, offset, length int64) (int64, error) {
	start := offset
	if offset < 0 {
		start += size
	}
	if start < 0 || length > size-start {
		return 0, fmt.Errorf("%w: it has %d bytes, and %d are wanted at %d", errTooShort, size, length, offset)
	}
	return start, nil
}

func unlessMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
