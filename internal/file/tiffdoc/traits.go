package tiffdoc

import (
	"io"

	"github.com/imfilter/imfilter/internal/file/tiff"
)

// Traits say what would be lost by reading a TIFF as a picture, on the way to another format.
type Traits struct {
	// IsArray is set if that is values, bands or axes.
	IsArray bool
	// IsMeasurement is set if the stored numbers are the data: in an array, in classes, and in
	// fewer than 8 bits that the file describes.
	IsMeasurement bool
	// IsScaled is set for samples of 9 to 15 bits, which a picture stretches to 16.
	IsScaled bool
	// HasClasses is set if the indices of a palette are the data.
	HasClasses bool
	HasNoData  bool
	// HasPlace is set for a GeoTIFF.
	HasPlace bool
}

// TraitsOf reads no samples. A file that cannot be read has no traits.
func TraitsOf(source *io.SectionReader) Traits {
	file, err := tiff.Open(source)
	if err != nil || file.Pages[0].Err != nil {
		return Traits{}
	}
	first := file.Pages[0]
	groups := new(Document).arrange(file)
	dialect, hasPalette := groups[0].dialect, first.Photometric == tiff.Palette
	t := Traits{
		IsArray:    isArray(first, groups),
		IsScaled:   first.Bits > 8 && first.Bits < 16,
		HasClasses: hasPalette && indicesAreData(first, dialect),
		HasNoData:  declaresNoData(first),
		HasPlace:   first.IsGeoTIFF(),
	}
	isDescribed := dialect != plain || t.HasNoData || t.HasPlace
	t.IsMeasurement = t.IsArray || t.HasClasses || first.Bits < 8 && !hasPalette && isDescribed
	return t
}

func isArray(first *tiff.Page, groups []group) bool {
	if first.Bits < 8 || first.IsJPEG() {
		return false
	}
	extra := first.Samples - first.Photometric.Colours()
	if !hasWhite(first.Layout) || extra > 1 || extra == 1 && first.Alpha == tiff.NoAlpha {
		return true
	}
	g := groups[0]
	if g.misfit {
		return false
	}
	switch g.dialect {
	case tifffile:
		isJustAPage := g.Axes == "YX" || g.Axes == "YXS" && first.Samples > 1
		return !isJustAPage && first.Photometric != tiff.Palette
	case microscopy:
		// Even a single grey page may have a calibration.
		return g.Pages > 1 || len(groups) > 1 || first.Samples == 1 && first.Photometric != tiff.Palette
	}
	return false
}

func declaresNoData(p *tiff.Page) bool { return len(p.Fields(tiff.TagNoData)) > 0 }

func indicesAreData(p *tiff.Page, d dialect) bool {
	return d == microscopy || p.IsGeoTIFF() || declaresNoData(p) || !hasWhite(p.Layout)
}
