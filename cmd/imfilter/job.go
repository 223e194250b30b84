package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"image"
	"image/draw"
	"io"
	"math"
	"strconv"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/internal/cli"
	"github.com/imfilter/imfilter/internal/recipe"
)

// stream is the name of standard input and output.
const stream = "-"

// job is what is done to each file.
type job struct {
	*console
	flags   *flag.FlagSet
	filter  grid.Filter
	options grid.Options
	parts   parts
	linear  bool
	precise bool
	files   imageio.Options
	arrays  arraySettings
	recipe  recipe.Recipe
	missing *cli.Missing
	holes   *holes
	// guide is nil without -guide.
	guide     *grid.Grid
	guidePath string
	// found and meter are those of the file at hand.
	found *findings
	meter *meter
}

// filtering makes a command of a filter's flags and those that all filters share.
func filtering(filterFlags func(*flag.FlagSet) cli.Maker) func(*flag.FlagSet) action {
	return func(flags *flag.FlagSet) action {
		j := job{flags: flags, missing: cli.MissingFlags(flags)}
		makeRecipe := filterFlags(flags)
		if flags.Lookup("range") != nil {
			flags.StringVar(&j.guidePath, "guide", "", "take the edges from this picture or array `file`, of the same size")
		}
		cli.BorderFlag(flags, &j.options.Border)
		flags.Float64Var(&j.options.Fill, "fill", 0, "every channel's `value` under -border constant; in a colour picture 0 is transparent")
		j.parts.declare(flags)
		cli.LinearFlag(flags, &j.linear)
		precise := cli.PreciseFlag(flags)
		flags.IntVar(&j.options.Workers, "workers", 0, "the `number` of threads (default one for each core)")
		flags.IntVar(&j.files.Quality, "quality", 90, "JPEG quality in `percent`; without it, a JPEG keeps its own")
		flags.BoolVar(&j.files.KeepMetadata, "keep-metadata", false, "keep EXIF and XMP, which may hold a position, but not their thumbnails")
		flags.Func("format", "the `type` to write: png, jpeg, gif, tiff, bmp, webp or npy (default by the output's name, else the input's)", func(name string) (err error) {
			j.files.Format, err = formatOf("." + name)
			return err
		})
		limitFlag(flags, &j.files)
		j.arrays.declare(flags)
		return func(c *console, files []string) (err error) {
			switch {
			case len(files) < 2:
				return usagef("want %s: see imfilter help %s", inAndOut, flags.Name())
			case j.files.Quality < 1 || j.files.Quality > 100:
				return usagef("-quality is %d, want 1 to 100", j.files.Quality)
			case j.options.Workers < 0:
				return usagef("-workers is %d, want 0 or more", j.options.Workers)
			case given(flags, "fill") && j.options.Border != grid.Constant:
				return usagef("-fill goes with -border constant")
			case *precise && j.linear:
				return usagef("-precise does not go with -linear, whose sRGB curve is computed in float32")
			}
			j.console, j.precise, j.files.Workers = c, *precise, j.options.Workers
			if err := j.prepare(makeRecipe); err != nil {
				return err
			}
			if !given(flags, "quality") {
				j.files.Quality = 0
			}
			if err := j.settleAxes(); err != nil {
				return err
			}
			return j.all(files[:len(files)-1], files[len(files)-1])
		}
	}
}

func limitFlag(flags *flag.FlagSet, files *imageio.Options) {
	flags.Func("max-megapixels", "refuse a picture of more than this `number`, in all frames together (default 500)", func(text string) error {
		megapixels, err := strconv.ParseFloat(text, 64)
		if err != nil || !(megapixels >= 1e-6 && megapixels <= 1e9) {
			return errors.New("want a number above 0, up to 1e9")
		}
		files.MaxPixels = int64(math.Round(megapixels * 1e6))
		return nil
	})
}

func inputName(path string) string {
	if path == stream {
		return "standard input"
	}
	return path
}

func (c *console) open(path string, options imageio.Options) (*imageio.Picture, error) {
	if path == stream {
		return c.openPiped(path, c.stdin, options)
	}
	return c.openPiped(path, nil, options)
}

// openPiped reads from pipe instead of path, unless that is nil.
func (c *console) openPiped(path string, pipe io.Reader, options imageio.Options) (p *imageio.Picture, err error) {
	options.Warn = c.warner(inputName(path))
	if pipe == nil {
		p, err = imageio.Open(path, &options)
	} else if p, err = imageio.Decode(pipe, &options); err != nil {
		err = fmt.Errorf("%s: %w", inputName(path), err)
	}
	if errors.Is(err, imageio.ErrTooLarge) {
		err = fmt.Errorf("%w; -max-megapixels raises it", err)
	}
	return p, err
}

func (j *job) readPicture(in *input) (*imageio.Picture, error) {
	p, err := j.openPiped(in.path, in.pipe, j.files)
	in.close()
	if err == nil && j.linear && !isSRGB(p) {
		j.warner(inputName(in.path))("-linear takes the samples for sRGB, but the file names another curve")
	}
	return p, err
}

func (j *job) onePicture(in *input, out string) error {
	p, err := j.readPicture(in)
	if err != nil {
		return err
	}
	// Even a filter that changes nothing clears the colours under an alpha of 0, which may be a fourth band.
	if j.arrays.onlyConverts && in.format == imageio.TIFF && j.outputFormat(out) == npy {
		return j.savePicture(p, out)
	}
	pixels := 0.0
	for _, frame := range p.Frames() {
		pixels += pixelsIn(grid.FromImage(frame.Image))
	}
	j.meter.expect(pixels)
	for _, frame := range p.Frames() {
		if frame.Image, err = j.filtered(frame.Image); err != nil {
			return fmt.Errorf("%s: %w", inputName(in.path), err)
		}
	}
	return j.savePicture(p, out)
}

func (j *job) savePicture(p *imageio.Picture, out string) error {
	if j.outputFormat(out) == npy {
		if j.files.KeepMetadata {
			j.warner(out)("any EXIF and XMP are dropped: .npy holds neither")
		}
		return j.saveAsArray(p, out)
	}
	options := j.files
	if out != stream {
		options.Warn = j.warner(out)
		return guarded(func(ctx context.Context) error { return imageio.Save(ctx, out, p, &options) })
	}
	options.Warn = j.warner("standard output")
	return j.toStdout(func(w io.Writer) error { return imageio.Encode(w, p, &options) })
}

func (c *console) toStdout(encode func(io.Writer) error) error {
	buffer := bufio.NewWriter(c.stdout)
	if err := cmp.Or(encode(buffer), buffer.Flush()); err != nil {
		return fmt.Errorf("standard output: %w", err)
	}
	return nil
}

func (j *job) filtered(img image.Image) (image.Image, error) {
	if len(j.parts.regions) == 0 {
		return imfilter.Apply(placed{j.filter, j}, img, nil)
	}
	bounds := img.Bounds()
	if _, writable := img.(draw.Image); !writable {
		rgba := image.NewRGBA(bounds)
		draw.Draw(rgba, bounds, img, bounds.Min, draw.Src)
		img = rgba
	}
	return img, j.filterInPlace(grid.FromImage(img))
}

// placed is the job's filter with its mask, its light and its options.
type placed struct {
	grid.Filter
	job *job
}

func (p placed) Apply(_ context.Context, dst, src grid.Grid, _ *grid.Options) error {
	return p.job.filterInto(dst, src)
}

// isSRGB reports whether a picture names no other transfer curve. A profile's is not looked at.
func isSRGB(p *imageio.Picture) bool {
	const curveOfSRGB, gammaOfSRGB = 13, 45455
	if codes := p.ColorChunks["cICP"]; len(codes) > 1 {
		return codes[1] == curveOfSRGB
	}
	gamma := p.ColorChunks["gAMA"]
	if len(gamma) != 4 || p.ColorChunks["sRGB"] != nil || p.Profile != nil {
		return true
	}
	return math.Abs(float64(binary.BigEndian.Uint32(gamma))/gammaOfSRGB-1) < 0.05
}
