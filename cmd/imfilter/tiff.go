package main

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"strings"

	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/internal/file/tiffdoc"
)

// target is what a TIFF's samples are to become.
type target int

const (
	sameTIFF target = iota
	// storedArray has the file's numbers, in the file's order.
	storedArray
	// shownArray has the picture that a viewer shows.
	shownArray
)

// oneTIFF filters a TIFF as a document, unless it is a mere picture on its way to another format.
func (j *job) oneTIFF(in *input, out string, format imageio.Format) error {
	if format == imageio.TIFF {
		return j.tiffToTIFF(in, out)
	}
	traits := tiffdoc.TraitsOf(in.content)
	if traits.HasPlace && !replaces(in, out) { // in place it is refused
		j.warnOfLosses(in, []string{"the place on the earth"})
	}
	if traits.HasNoData && j.noData(new(0.0)) != nil {
		j.warnOfLosses(in, []string{"the declaration of a no-data value"})
	}
	switch {
	case format == npy && (traits.IsMeasurement || j.arrays.interleaved != nil):
		return j.tiffToNPY(in, out, storedArray)
	case format == npy && (traits.IsScaled || j.arrays.volumes || j.arrays.toFloat32):
		return j.tiffToNPY(in, out, shownArray)
	case traits.HasNoData || traits.HasClasses || j.arrays.asked() || traits.HasPlace && replaces(in, out):
		return j.tiffToPicture(in, out)
	}
	return j.onePicture(in, out)
}

func (j *job) tiffToTIFF(in *input, out string) error {
	document, err := j.filteredTIFF(in, sameTIFF)
	if err != nil {
		return err
	}
	gain, known := j.response()
	if !known {
		gain = math.NaN()
	}
	output := document.Output(gain)
	if len(output.Lost) > 0 && replaces(in, out) {
		return fmt.Errorf("%s: it is the input, and %s would be lost: save under another name", out, strings.Join(output.Lost, " and "))
	}
	j.warnOfLosses(in, output.Lost)
	return j.saveTIFF(output, out)
}

func replaces(in *input, out string) bool {
	return in.path != stream && out != stream && isSameFile(in.path, out)
}

func (j *job) warnOfLosses(in *input, losses []string) {
	for _, lost := range losses {
		j.warner(inputName(in.path))("the output lacks " + lost)
	}
}

func (j *job) saveTIFF(output *tiffdoc.Output, out string) error {
	return j.save(out, func(w io.Writer) error { return output.Write(w, j.files.Workers) })
}

func (j *job) tiffToNPY(in *input, out string, to target) error {
	document, err := j.filteredTIFF(in, to)
	if err != nil {
		return err
	}
	j.warnOfLosses(in, document.Unread())
	return j.save(out, document.Series[0].WriteNPY)
}

// tiffToPicture shows the filtered document as any TIFF would be shown.
func (j *job) tiffToPicture(in *input, out string) error {
	if replaces(in, out) {
		return fmt.Errorf("%s: it is the input, and another format cannot say what its samples mean: save under another name", out)
	}
	document, err := j.filteredTIFF(in, sameTIFF)
	if err != nil {
		return err
	}
	output := document.Output(1)
	j.warnOfLosses(in, output.Lost)
	var filtered bytes.Buffer
	if err := output.Uncompressed().Write(&filtered, 1); err != nil {
		return in.failed(err)
	}
	p, err := j.openPiped(in.path, &filtered, j.files)
	if err != nil {
		return err
	}
	return j.savePicture(p, out)
}

// pictureAsTIFF makes a TIFF of a picture in another format, since that path has floats and declares no-data.
func (j *job) pictureAsTIFF(in *input, out string, format imageio.Format) error {
	p, err := j.readPicture(in)
	if err != nil {
		return err
	}
	options := j.files
	options.Format, options.Warn = imageio.TIFF, j.warner(inputName(in.path))
	var file bytes.Buffer
	if err := imageio.Encode(&file, p, &options); err != nil {
		return in.failed(err)
	}
	in.content = io.NewSectionReader(bytes.NewReader(file.Bytes()), 0, int64(file.Len()))
	return j.oneTIFF(in, out, format)
}

// readTIFF completes the options from the flags, and closes the input.
func (j *job) readTIFF(in *input, options tiffdoc.Options) (*tiffdoc.Document, error) {
	warn := j.warner(inputName(in.path))
	options.Limit, options.CountsPixels = j.limit(), true
	options.KeepPrivate, options.Workers, options.JPEG = j.files.KeepMetadata, j.files.Workers, j.jpegDecoder(warn)
	document, err := tiffdoc.Read(in.content, options)
	in.close()
	if err == nil && document.DamagedRows > 0 {
		warn(fmt.Sprintf("%d damaged rows of the fax repeat the row above", document.DamagedRows))
	}
	return document, err
}

// filteredTIFF closes the input.
func (j *job) filteredTIFF(in *input, to target) (*tiffdoc.Document, error) {
	document, err := j.readTIFF(in, tiffdoc.Options{OneArray: to != sameTIFF, Volumes: j.arrays.volumes})
	if err != nil {
		return nil, in.failed(err)
	}
	for _, series := range document.Series {
		if err := j.filterSeries(series, to, len(document.Series) == 1); err != nil {
			return nil, in.failed(err)
		}
	}
	return document, nil
}

func (j *job) filterSeries(s *tiffdoc.Series, to target, isOnly bool) (err error) {
	if to == shownArray {
		if err := s.Show(); err != nil {
			return err
		}
	}
	if s.NoData, err = j.noDataAmong(s.Number(), s.NoData); err != nil {
		return err
	}
	f, err := j.arrayFilter(s.Array)
	if err != nil {
		return err
	}
	// A label or an overview beside the stacks is a volume of one page.
	f.AllowsFlat = !isOnly && s.IsOnePage()
	err = s.Filter(tiffdoc.Filter{
		Filter: f, FullRange: j.linear, Interleaved: j.arrays.interleaved,
		Rescales: j.recipe.Gain() != 1, NeedsBrightness: j.recipe.Kind.IsHat(), KeepsOneBit: to == storedArray,
	})
	return withAdviceOnAxes(err, s.Array)
}

// jpegDecoder reads the strips and tiles that are compressed so.
func (j *job) jpegDecoder(warn func(string)) func([]byte, int64) (image.Image, error) {
	return func(block []byte, maxPixels int64) (image.Image, error) {
		p, err := imageio.Decode(bytes.NewReader(block), &imageio.Options{MaxPixels: maxPixels, Workers: j.files.Workers, Warn: warn})
		if errors.Is(err, imageio.ErrTooLarge) {
			return nil, errors.New("a JPEG is larger than its strip or tile")
		}
		if err != nil {
			return nil, err
		}
		return p.Image, nil
	}
}
