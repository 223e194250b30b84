package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/arrayio"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/imageio"
)

// npy stands among the formats of pictures, since one flag chooses from both.
const npy = imageio.Format(arrayio.NPY)

// formatOf is imageio.FormatOf, and knows .npy too.
func formatOf(name string) (imageio.Format, error) {
	if strings.EqualFold(filepath.Ext(name), ".npy") {
		return npy, nil
	}
	format, err := imageio.FormatOf(name)
	if err != nil {
		return "", fmt.Errorf("%w, or npy", err)
	}
	return format, nil
}

// outputFormat is "" if it is to be the input's.
func (j *job) outputFormat(out string) imageio.Format {
	if j.files.Format != "" {
		return j.files.Format
	}
	format, _ := formatOf(out) // a wrong extension has been refused
	return format
}

func (j *job) keepsArrays(out string) bool {
	format := j.outputFormat(out)
	return format == "" || format == npy || format == imageio.TIFF
}

// arraySettings are the flags that only concern arrays.
type arraySettings struct {
	// volumes is set if the filter has a z axis.
	volumes bool
	// onlyConverts is set for a blur of σ = 0, whose float32 arithmetic would round wider types.
	onlyConverts bool
	// interleaved overrules what the file says or suggests.
	interleaved *bool
}

func (s *arraySettings) declare(flags *flag.FlagSet) {
	flags.Func("last-axis", "the `meaning` of an array's last axis: channels or x (default by the file)", func(meaning string) error {
		if meaning != "channels" && meaning != "x" {
			return errors.New("want channels or x")
		}
		s.interleaved = new(meaning == "channels")
		return nil
	})
}

// settle follows the parsing of the flags.
func (s *arraySettings) settle(flags *flag.FlagSet, filter grid.Filter) {
	s.volumes = given(flags, "sigma-z") || given(flags, "size-z")
	s.onlyConverts = flags.Name() == "blur" && slices.Max(filter.Reach(3)) == 0
}

// one filters a file, as an array or as a picture.
func (j *job) one(path, out string) error {
	return j.withInput(path, func(in input) error {
		asked := j.arrays.volumes || j.arrays.interleaved != nil
		switch {
		case in.isArray && (j.keepsArrays(out) || !in.isTIFF), in.isTIFF && asked:
			return j.oneArray(in, out)
		case j.outputFormat(out) == npy && isSameFile(path, out):
			return fmt.Errorf("%s: a picture is not replaced with an array, which may not hold all of it: name another file", path)
		case asked:
			return fmt.Errorf("%s: -sigma-z, -size-z, -last-axis and a kernel or mask of three axes need a TIFF or a .npy", inputName(path))
		}
		return j.onePicture(in, out)
	})
}

func isSameFile(path, other string) bool {
	files := fileSet{}
	files.add(path, "")
	_, found := files.find(other)
	return found
}

func (j *job) oneArray(in input, out string) error {
	a, err := j.openArray(in)
	if err != nil {
		return err
	}
	if err := j.filterArray(a); err != nil {
		return fmt.Errorf("%s: %w", inputName(in.path), err)
	}
	if j.keepsArrays(out) {
		return j.saveArray(a, out)
	}
	p, err := pictureOf(a)
	if err != nil {
		return fmt.Errorf("%s: %w: save it as TIFF or .npy", inputName(in.path), err)
	}
	return j.savePicture(p, out)
}

func (j *job) openArray(in input) (a *arrayio.Array, err error) {
	options := &arrayio.Options{MaxSamples: j.files.MaxPixels}
	if in.pipe == nil {
		a, err = arrayio.Open(in.path, options)
	} else {
		a, err = arrayio.Decode(in.pipe, options)
	}
	if err != nil && in.pipe != nil {
		err = fmt.Errorf("%s: %w", inputName(in.path), err)
	}
	if errors.Is(err, arrayio.ErrTooLarge) {
		err = fmt.Errorf("%w; -max-megapixels raises it", err)
	}
	return a, err
}

func (j *job) filterArray(a *arrayio.Array) error {
	if j.arrays.interleaved != nil {
		a.Interleaved = *j.arrays.interleaved
	}
	j, err := j.onAxesOf(a)
	if err != nil {
		return err
	}
	dims := 2
	if j.arrays.volumes {
		dims = 3
	}
	parts, err := a.Slices(dims)
	if err != nil && a.Interleaved {
		return fmt.Errorf("%w; -last-axis x makes the last one a direction", err)
	}
	if err != nil || j.arrays.onlyConverts {
		return err
	}
	for part := range parts {
		if err := j.filterInPlace(part); err != nil {
			return err
		}
	}
	return nil
}

func (j *job) saveArray(a *arrayio.Array, out string) error {
	options := &arrayio.Options{Format: arrayio.Format(j.outputFormat(out))}
	if out == stream {
		return j.toStdout(func(w io.Writer) error { return arrayio.Encode(w, a, options) })
	}
	return guarded(func(ctx context.Context) error { return arrayio.Save(ctx, out, a, options) })
}

func (j *job) saveAsArray(p *imageio.Picture, out string) error {
	a, err := arrayOf(p)
	if err != nil {
		return fmt.Errorf("%s: %w", out, err)
	}
	return j.saveArray(a, out)
}
