package main

import (
	"cmp"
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
	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/atomicfile"
	"github.com/imfilter/imfilter/internal/file/describe"
	"github.com/imfilter/imfilter/internal/file/tiffdoc"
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

// arraySettings are the flags that only concern arrays.
type arraySettings struct {
	// volumes is set if the filter has a z axis.
	volumes bool
	// onlyConverts is set for a blur of σ = 0, whose float32 arithmetic would round wider types.
	onlyConverts bool
	// interleaved overrules what the file says or suggests.
	interleaved *bool
	// toFloat32 is the type of the output, instead of the input's.
	toFloat32 bool
}

func (s *arraySettings) declare(flags *flag.FlagSet) {
	flags.Func("last-axis", "the `meaning` of an array's last axis: channels or x (default by the file)", func(meaning string) error {
		if meaning != "channels" && meaning != "x" {
			return errors.New("want channels or x")
		}
		s.interleaved = new(meaning == "channels")
		return nil
	})
	flags.Func("out-type", "the `type` of the output's samples in TIFF or .npy: float32 (default the input's)", func(name string) error {
		if name != "float32" {
			return errors.New("want float32")
		}
		s.toFloat32 = true
		return nil
	})
}

// asked reports whether the flags speak of axes that only an array has.
func (s *arraySettings) asked() bool { return s.volumes || s.interleaved != nil }

// settle follows the parsing of the flags.
func (s *arraySettings) settle(flags *flag.FlagSet, filter grid.Filter) {
	s.volumes = given(flags, "sigma-z") || given(flags, "size-z") || given(flags, "search-z")
	s.onlyConverts = flags.Name() == "blur" && slices.Max(filter.Reach(3)) == 0
}

// one filters a file.
func (j *job) one(path, out string) error {
	in, err := j.look(path)
	if err != nil {
		return err
	}
	defer in.close()
	format := cmp.Or(j.outputFormat(out), in.format)
	switch {
	case j.arrays.toFloat32 && format != imageio.TIFF && format != npy:
		return usagef("%s: -out-type needs a TIFF or a .npy as the output", out)
	case in.format == npy:
		return j.oneNPY(in, out, format)
	case format == npy && isSameFile(path, out):
		return fmt.Errorf("%s: it is not replaced with an array, which may not hold all of it: name another file", path)
	case in.format == imageio.TIFF:
		return j.oneTIFF(in, out, format)
	case j.arrays.asked():
		return fmt.Errorf("%s: -sigma-z, -size-z, -search-z, -last-axis and a guide, kernel or mask of three axes need a TIFF or a .npy", inputName(path))
	case j.arrays.toFloat32, format == imageio.TIFF && j.missing.Value != nil:
		return j.pictureAsTIFF(in, out, format)
	}
	return j.onePicture(in, out)
}

func isSameFile(path, other string) bool {
	files := fileSet{}
	files.add(path, "")
	_, found := files.find(other)
	return found
}

func (j *job) oneNPY(in *input, out string, format imageio.Format) error {
	a, err := array.ReadNPY(in.content, j.limit())
	in.close()
	if err != nil {
		return in.failed(err)
	}
	if j.arrays.interleaved != nil {
		a.SetInterleaved(*j.arrays.interleaved)
	}
	noData, err := j.noDataAmong(a.Stored.Number(), nil)
	if err != nil {
		return in.failed(err)
	}
	f, err := j.arrayFilter(a)
	if err != nil {
		return in.failed(err)
	}
	if err := f.Run(a, noData); err != nil {
		return in.failed(withAdviceOnAxes(err, a))
	}
	if format == npy || format == imageio.TIFF {
		return j.saveArray(a, f.NoData(noData), out, format)
	}
	p, err := pictureOf(a)
	if err != nil {
		return in.failed(fmt.Errorf("%w: save it as TIFF or .npy", err))
	}
	return j.savePicture(p, out)
}

// noDataAmong is the value that missing samples of a type have, by the flags or else by the file.
func (j *job) noDataAmong(sample describe.Number, declared *float64) (*float64, error) {
	asked := j.noData(declared)
	if asked == nil || asked == declared {
		return asked, nil
	}
	if describe.IsWide(*asked, sample) {
		return nil, fmt.Errorf("-nodata is %v, and an integer from 2^53 on is only honoured as a TIFF's own no-data value", *asked)
	}
	value, held, err := describe.ParseNoData(describe.FormatNoData(*asked), sample)
	if err != nil || !held {
		return nil, fmt.Errorf("-nodata is %v, which no sample of this type can be", *asked)
	}
	return &value, nil
}

func (j *job) arrayFilter(a *array.Array) (array.Filter, error) {
	f := array.Filter{Volumes: j.arrays.volumes, ToFloat32: j.arrays.toFloat32}
	j, err := j.onAxesOf(a)
	if err != nil || j.arrays.onlyConverts {
		return f, err
	}
	shape, _ := a.Pixels()
	j.meter.expect(float64(array.Product(shape)))
	f.Apply = func(dst, src grid.Grid, noData *float64) error {
		j.holes.value = noData
		return j.filterInto(dst, src)
	}
	return f, nil
}

func withAdviceOnAxes(err error, a *array.Array) error {
	if errors.Is(err, array.ErrNoDepth) && a.Interleaved {
		return fmt.Errorf("%w; -last-axis x makes the last one a direction", err)
	}
	return err
}

// saveArray writes a TIFF that declares noData, or a .npy, which cannot.
func (j *job) saveArray(a *array.Array, noData *float64, out string, format imageio.Format) error {
	if format == npy {
		return j.save(out, a.WriteNPY)
	}
	document, err := tiffdoc.Of(a, noData)
	if err != nil {
		return fmt.Errorf("%s: %w", out, err)
	}
	return j.saveTIFF(document.Output(1), out)
}

func (j *job) save(out string, write func(io.Writer) error) error {
	if out == stream {
		return j.toStdout(write)
	}
	return guarded(func(ctx context.Context) error { return atomicfile.Write(ctx, out, write) })
}

func (j *job) saveAsArray(p *imageio.Picture, out string) error {
	a, err := arrayOf(p)
	if err != nil {
		return fmt.Errorf("%s: %w", out, err)
	}
	return j.save(out, a.WriteNPY)
}
