package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/file/tiffdoc"
	"github.com/imfilter/imfilter/internal/noise"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/simd"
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
	if in.format == npy {
		guide, err := j.guideInNPY(in)
		if err != nil {
			return guide, in.failed(err)
		}
		return guide, nil
	}
	if in.format == imageio.TIFF {
		traits := tiffdoc.TraitsOf(in.content)
		guide, err := j.guideInTIFF(in, traits.IsArray)
		if err == nil {
			return guide, nil
		}
		// The reader of pictures takes more kinds, such as inks with alpha.
		if !errors.Is(err, tiffdoc.ErrNoPicture) || traits.HasNoData {
			return guide, in.failed(err)
		}
	}
	return j.guideInPicture(in)
}

func (j *job) guideInPicture(in *input) (grid.Grid, error) {
	p, err := j.openPiped(in.path, in.pipe, j.files)
	if err != nil {
		return grid.Grid{}, err
	}
	if len(p.Later) > 0 {
		return grid.Grid{}, in.failed(fmt.Errorf("it has %d frames, want one, or a volume as TIFF or .npy", len(p.Frames())))
	}
	return grid.FromImage(p.Image), nil
}

func (j *job) guideInNPY(in *input) (grid.Grid, error) {
	a, err := array.ReadNPY(in.content, j.limit())
	if err != nil {
		return grid.Grid{}, err
	}
	return onlySlice(a)
}

// guideInTIFF has the samples as the filter sees those of an input.
func (j *job) guideInTIFF(in *input, isArray bool) (grid.Grid, error) {
	document, err := j.readTIFF(in, tiffdoc.Options{OneArray: true})
	if err != nil {
		return grid.Grid{}, err
	}
	s := document.Series[0]
	if err := s.AsGuide(); err != nil {
		return grid.Grid{}, err
	}
	var guide grid.Grid
	if s.IsOnePage() && !isArray {
		guide, err = s.Picture()
	} else {
		guide, err = onlySlice(s.Array)
	}
	view := raster.View(guide)
	switch {
	case err != nil || s.NoData == nil || view.Meaning().Model.HasAlpha():
		return guide, err
	case view.Format() == simd.Float64:
		return withNaNs(guide, *s.NoData)
	}
	return withNaNs(guide, float32(*s.NoData))
}

func onlySlice(a *array.Array) (grid.Grid, error) {
	for _, dims := range []int{2, 3} {
		parts, err := a.Slices(dims)
		if err != nil {
			return grid.Grid{}, err
		}
		if all := slices.Collect(parts); len(all) == 1 {
			return all[0], nil
		}
	}
	return grid.Grid{}, errors.New("it has several volumes, want one page or one volume")
}

// withNaNs has those for the no-data value, since a guide has no other holes.
func withNaNs[T float32 | float64](guide grid.Grid, noData T) (grid.Grid, error) {
	_, shape := guide.Bounds()
	samples := make([]T, array.Product(shape)*guide.Channels())
	holed, err := grid.Interleaved(samples, guide.Channels(), shape...)
	if err != nil {
		return holed, err
	}
	err = grid.Copy(holed, guide)
	for i, sample := range samples {
		if sample == noData {
			samples[i] = T(math.NaN())
		}
	}
	return holed, err
}
