package main

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/spool"
	"github.com/imfilter/imfilter/internal/file/tiff"
)

// input is a file of which enough has been seen to tell TIFF and .npy from the rest.
type input struct {
	path string
	// format is TIFF, npy or "". The first two have content.
	format  imageio.Format
	content *io.SectionReader
	// pipe has all of the content, if it cannot be read again from path.
	pipe io.Reader
	file *os.File
}

// close must come before the output is saved, since Windows replaces no file that is open.
// It may come twice.
func (in *input) close() {
	if in.file != nil {
		_ = in.file.Close()
		in.file = nil
	}
}

// failed names the input in an error.
func (in *input) failed(err error) error {
	if errors.Is(err, array.ErrTooLarge) {
		err = fmt.Errorf("%w; -max-megapixels raises it", err)
	}
	return fmt.Errorf("%s: %w", inputName(in.path), err)
}

const signatureLength = 8

func formatBy(head []byte) imageio.Format {
	switch {
	case tiff.HasSignature(head):
		return imageio.TIFF
	case bytes.HasPrefix(head, []byte(array.NPYSignature)):
		return npy
	}
	return ""
}

// limit is the most pixels of a picture, or samples of an array, that are read.
func (j *job) limit() int64 { return cmp.Or(j.files.MaxPixels, 500e6) }

// look opens a file, which the caller must close.
func (j *job) look(path string) (*input, error) {
	in := &input{path: path}
	if path == stream {
		return in, j.lookIntoPipe(in, j.stdin)
	}
	var err error
	if in.file, err = os.Open(path); err != nil {
		return nil, err
	}
	info, err := in.file.Stat()
	if err != nil || !info.Mode().IsRegular() && !info.IsDir() {
		if err = j.lookIntoPipe(in, in.file); err != nil {
			in.close()
		}
		return in, err
	}
	head := make([]byte, signatureLength)
	_, _ = in.file.ReadAt(head, 0) // whoever reads the file meets the error again
	in.format, in.content = formatBy(head), io.NewSectionReader(in.file, 0, info.Size())
	return in, nil
}

// lookIntoPipe reads all of a TIFF or a .npy, since the directories of the first may be anywhere.
func (j *job) lookIntoPipe(in *input, pipe io.Reader) error {
	buffered := bufio.NewReader(pipe)
	head, _ := buffered.Peek(signatureLength) // as above
	in.format, in.pipe = formatBy(head), buffered
	if in.format == "" {
		return nil
	}
	content, err := spool.Read(buffered, j.limit())
	if err != nil {
		return in.failed(err)
	}
	in.pipe, in.content = io.NewSectionReader(content, 0, content.Size()), content
	return nil
}
