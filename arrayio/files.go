package arrayio

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/atomicfile"
	"github.com/imfilter/imfilter/internal/file/spool"
	"github.com/imfilter/imfilter/internal/file/tiff"
	"github.com/imfilter/imfilter/internal/file/tiffdoc"
)

const sniffLength = len(array.NPYSignature)

// sniff tells the format from a file's first bytes.
func sniff(head []byte) (Format, error) {
	switch {
	case len(head) == 0:
		return "", errors.New("the file is empty")
	case string(head) == array.NPYSignature:
		return NPY, nil
	case tiff.HasSignature(head):
		return TIFF, nil
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return "", array.Unsupported("a zip archive, such as .npz,")
	}
	return "", errors.New("the file is neither .npy nor TIFF")
}

func sniffAt(file io.ReaderAt) (Format, error) {
	head := make([]byte, sniffLength)
	n, err := file.ReadAt(head, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return "", err
	}
	return sniff(head[:n])
}

// IsArray reports whether a file of that size is better read as an array than as a picture.
// That is any .npy, and a TIFF that has signed, floating-point or 32-bit samples, or channels
// beside colour and alpha, or that ImageJ, tifffile or OME describes as a stack.
// It reads no samples. [Open] and [Decode] also take other TIFFs whose pages are alike.
func IsArray(file io.ReaderAt, size int64) bool {
	if file == nil || size < 0 {
		return false
	}
	format, _ := sniffAt(file)
	if format != TIFF {
		return format == NPY
	}
	return tiffdoc.TraitsOf(io.NewSectionReader(file, 0, size)).IsArray
}

// Open reads the array in a file, whatever that is called. The error is a *fs.PathError.
func Open(path string, opts *Options) (*Array, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	var a *Array
	if info.Mode().IsRegular() {
		a, err = decodeAt(io.NewSectionReader(file, 0, info.Size()), opts)
	} else {
		a, err = Decode(file, opts)
	}
	if err != nil && !errors.As(err, new(*fs.PathError)) {
		return nil, &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return a, err
}

// Decode reads r to its end, and returns the array in it. Unlike [Open], it holds the whole
// file in memory meanwhile.
func Decode(r io.Reader, opts *Options) (*Array, error) {
	o, err := opts.settled()
	switch {
	case err != nil:
		return nil, err
	case r == nil:
		return nil, errors.New("the reader is nil")
	}
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(sniffLength)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if _, err := sniff(head); err != nil {
		return nil, err
	}
	file, err := spool.Read(buffered, o.MaxSamples)
	if err != nil {
		return nil, err
	}
	return decodeAt(file, opts)
}

func decodeAt(file *io.SectionReader, opts *Options) (*Array, error) {
	o, err := opts.settled()
	if err != nil {
		return nil, err
	}
	switch format, err := sniffAt(file); {
	case err != nil:
		return nil, err
	case format == NPY:
		data, err := array.ReadNPY(file, o.MaxSamples)
		if err != nil {
			return nil, err
		}
		return &Array{Interleaved: data.Interleaved, data: data}, nil
	}
	return decodeTIFF(file, o.MaxSamples)
}

// Save writes a to a file, in the format of the options, or else of path's extension, or
// without an extension as [Encode] would.
//
// It writes beside the file and then renames, so after an error or a cancelled ctx the old
// file is whole, even if it is the one that a came from. The error is a *fs.PathError.
func Save(ctx context.Context, path string, a *Array, opts *Options) error {
	o, err := opts.settled()
	if ctx == nil {
		err = errors.New("ctx is nil")
	}
	if err != nil {
		return &fs.PathError{Op: "save", Path: path, Err: err}
	}
	if o.Format == "" {
		o.Format = Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	}
	return atomicfile.Write(ctx, path, func(w io.Writer) error { return Encode(w, a, &o) })
}

// Encode writes a in the format of the options, or else as TIFF if it came from one, or else
// as .npy.
//
// A .npy is in C order and little-endian. A TIFF is compressed if the one that a came from was, and
// keeps its fields, but for statistics, thumbnails, EXIF and XMP.
func Encode(w io.Writer, a *Array, opts *Options) error {
	o, err := opts.settled()
	if err != nil {
		return err
	}
	data, err := a.current()
	if err != nil {
		return err
	}
	switch {
	case w == nil:
		return errors.New("the writer is nil")
	case o.Format == TIFF, o.Format == "tif", o.Format == "" && a.source != nil:
		return encodeTIFF(w, data, a.source, o)
	case o.Format == NPY, o.Format == "":
		return data.WriteNPY(w)
	}
	return fmt.Errorf("%w: choose npy or tiff", array.Unsupported(fmt.Sprintf("writing an array in the format %q", o.Format)))
}
