package imageio

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"io/fs"
	"os"
	"strings"
)

const missingPixels = "the file is damaged or cut short, and some pixels are missing"

// Open reads the picture in a file. The error is a *fs.PathError.
func Open(path string, opts *Options) (*Picture, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	p, err := Decode(file, opts)
	if _, named := errors.AsType[*fs.PathError](err); err != nil && !named {
		err = &fs.PathError{Op: "open", Path: path, Err: err}
	}
	return p, err
}

// Decode reads r to its end, and returns the picture in it. It stops at a header that is past
// [Options.MaxPixels].
func Decode(r io.Reader, opts *Options) (*Picture, error) {
	o, err := opts.settled()
	if err != nil {
		return nil, err
	}
	file := fileBehind(r)
	format, data, err := readAll(r, file, o.MaxPixels)
	if err != nil {
		return nil, err
	}
	p, err := decode(codecs[format], data, o)
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, fmt.Errorf("the %s data is cut short: %w", strings.ToUpper(string(format)), io.ErrUnexpectedEOF)
	case err != nil:
		return nil, err
	}
	if p.unread > 0 {
		read := len(p.Frames())
		o.Warn(fmt.Sprintf("only %s of %d pages or frames can be read", firstOnes(read), read+p.unread))
	}
	p.Format, p.Profile = format, bytes.Clone(p.Profile)
	p.origin.length, p.origin.file = len(data), file
	for _, frame := range p.Frames() {
		if !frame.Resolution.known() {
			frame.Resolution = Resolution{}
		}
		frame.Image = plain(frame.Image, profileSpace(p.Profile) != rgbSpace)
	}
	return p, nil
}

// fileBehind is nil unless r reads a regular file.
func fileBehind(r io.Reader) fs.FileInfo {
	file, ok := r.(fs.File)
	if !ok {
		return nil
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return info
}

func firstOnes(count int) string {
	if count == 1 {
		return "the first"
	}
	return fmt.Sprintf("the first %d", count)
}

func decode(c codec, data []byte, o Options) (p *Picture, err error) {
	// Some decoders are other people's, and not all of them survive every damaged file.
	defer func() {
		if fault := recover(); fault != nil {
			p, err = nil, fmt.Errorf("the file is damaged: %v", fault)
		}
	}()
	p, err = c.decode(data, o)
	return p, namedFeature(err)
}

func checkSize(config image.Config, frames int, maxPixels int64) error {
	size := fmt.Sprintf("%d×%d", config.Width, config.Height)
	if config.Width < 1 || config.Height < 1 {
		return fmt.Errorf("the picture's size is %s", size)
	}
	if frames > 1 {
		size += fmt.Sprintf(" in %d frames", frames)
	}
	if pixels := float64(config.Width) * float64(config.Height) * float64(frames); pixels > float64(maxPixels) {
		return fmt.Errorf("%w: %s is %.6g megapixels, and the limit is %.6g", ErrTooLarge, size, pixels/1e6, float64(maxPixels)/1e6)
	}
	return nil
}

// namedFeature makes the decoders' four types of refusal match errors.ErrUnsupported.
func namedFeature(err error) error {
	if err == nil {
		return nil
	}
	if format, feature, ok := strings.Cut(err.Error(), "feature: "); ok && strings.Contains(format, "unsupported") {
		return unsupported(fmt.Sprintf("the file's feature %q", feature))
	}
	return err
}
