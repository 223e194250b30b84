package main

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"

	"github.com/imfilter/imfilter/arrayio"
)

// input is a file of which enough has been seen to tell a picture from an array.
type input struct {
	path string
	// pipe has all of the content, if it cannot be read again from path.
	pipe            io.Reader
	isTIFF, isArray bool
}

const signatureLength = 8

func isTIFF(head []byte) bool {
	return bytes.HasPrefix(head, []byte("II")) || bytes.HasPrefix(head, []byte("MM"))
}

// withInput looks at a file, and keeps it open while use runs.
func (j *job) withInput(path string, use func(input) error) error {
	if path == stream {
		return j.withPipe(path, j.stdin, use)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() && !info.IsDir() {
		defer func() { _ = file.Close() }()
		return j.withPipe(path, file, use)
	}
	head := make([]byte, signatureLength)
	_, _ = file.ReadAt(head, 0) // whoever reads the file meets the error again
	in := input{path: path, isTIFF: isTIFF(head), isArray: arrayio.IsArray(file, info.Size())}
	_ = file.Close() // Windows replaces no file that is open
	return use(in)
}

func (j *job) withPipe(path string, pipe io.Reader, use func(input) error) error {
	buffered := bufio.NewReader(pipe)
	seen, _ := buffered.Peek(signatureLength) // as above
	in := input{path: path, pipe: buffered, isTIFF: isTIFF(seen)}
	if in.isTIFF {
		// Its directories may be anywhere. What is longer than this is left to the readers' limits.
		const usualLimit, widestSample, otherBytes = 500e6, 8, 256 << 20
		var err error
		seen, err = io.ReadAll(io.LimitReader(buffered, widestSample*cmp.Or(j.files.MaxPixels, usualLimit)+otherBytes))
		if err != nil {
			return fmt.Errorf("%s: %w", inputName(path), err)
		}
		in.pipe = io.MultiReader(bytes.NewReader(seen), buffered)
	}
	in.isArray = arrayio.IsArray(bytes.NewReader(seen), int64(len(seen)))
	return use(in)
}
