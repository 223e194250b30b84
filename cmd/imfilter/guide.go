package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/arrayio"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/tiffdoc"
	"github.com/imfilter/imfilter/internal/noise"
)

// settleGuide reads the guide, and takes the range from it unless that is given.
func (j *job) settleGuide() error {
	guide, err := j.readGuide(j.guidePath)
	if err != nil {
		return err
	}
	if _, err := imfilter.WithGuide(j.filter, guide); err != nil {
		return err
	}
	low, _ := guide.Bounds()
	j.guide = &guide
	j.arrays.volumes = j.arrays.volumes || len(low) == 3
	if j.recipe.Tolerance == 0 {
		// A guide is often clean, and its faint texture is not meant as edges. In a flat one any range does the same.
		const leastShareOfSpan = 0.05
		found := noise.Of(guide, noise.Options{})
		j.recipe.Tolerance = asPrinted(cmp.Or(max(toleranceFor(j.recipe.Kind, found), leastShareOfSpan*found.Span), 1))
		j.tell(fmt.Sprintf("%s: using -range %v for this guide", inputName(j.guidePath), j.recipe.Tolerance))
	}
	return nil
}

// readGuide gives a page or a volume.
func (j *job) readGuide(path string) (grid.Grid, error) {
	in, err := j.look(path)
	if err != nil {
		return grid.Grid{}, err
	}
	defer in.close()
	noData := j.declaredNoData(in)
	if in.format == npy || noData != nil || in.format == imageio.TIFF && arrayio.IsArray(in.content, in.content.Size()) {
		return j.readGuideArray(in, noData)
	}
	p, err := j.openPiped(path, in.pipe, j.files)
	switch {
	case err != nil:
		return grid.Grid{}, err
	case len(p.Later) == 0:
		return grid.FromImage(p.Image), nil
	case in.format == imageio.TIFF:
		return j.readGuideArray(in, noData)
	}
	return grid.Grid{}, in.failed(fmt.Errorf("it has %d frames, want one, or a volume as TIFF or .npy", len(p.Frames())))
}

// declaredNoData leaves any error to the reader that follows.
func (j *job) declaredNoData(in *input) *float64 {
	if in.format != imageio.TIFF {
		return nil
	}
	document, err := tiffdoc.Read(in.content, tiffdoc.Options{Limit: j.limit(), CountsPixels: true, OneArray: true})
	if err != nil || len(document.Series) == 0 {
		return nil
	}
	return document.Series[0].NoData
}

func (j *job) readGuideArray(in *input, noData *float64) (grid.Grid, error) {
	a, err := arrayio.Decode(io.NewSectionReader(in.content, 0, in.content.Size()), &arrayio.Options{MaxSamples: j.limit()})
	if err != nil {
		return grid.Grid{}, in.failed(err)
	}
	for _, dims := range []int{2, 3} {
		parts, err := a.Slices(dims)
		if err != nil {
			return grid.Grid{}, in.failed(err)
		}
		if all := slices.Collect(parts); len(all) == 1 {
			return withNaNs(all[0], noData)
		}
	}
	return grid.Grid{}, in.failed(errors.New("it has several volumes, want one page or one volume"))
}

// withNaNs has those for the no-data value, since a guide has no other holes.
func withNaNs(guide grid.Grid, noData *float64) (grid.Grid, error) {
	if noData == nil {
		return guide, nil
	}
	_, shape := guide.Bounds()
	samples := make([]float64, array.Product(shape)*guide.Channels())
	holed, err := grid.Interleaved(samples, guide.Channels(), shape...)
	if err != nil {
		return holed, err
	}
	err = grid.Copy(holed, guide)
	for i, sample := range samples {
		if sample == *noData || sample == float64(float32(*noData)) {
			samples[i] = math.NaN()
		}
	}
	return holed, err
}
