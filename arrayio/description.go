package arrayio

import (
	"strings"

	"github.com/imfilter/imfilter/internal/file/describe"
	"github.com/imfilter/imfilter/internal/file/tiff"
)

// arrangement is how a TIFF's pages make up an array.
type arrangement struct {
	shape []int
	// axes has a letter for each: see [describe.UnnamedAxes].
	axes string
	// pages is how many the array takes.
	pages int
	// description is the text that says so, if there is one.
	description string
}

func (r arrangement) interleaved() bool { return strings.HasSuffix(r.axes, "XS") }

func shapeOf(page *tiff.Page) describe.Page {
	return describe.Page{Width: page.Width, Height: page.Height, Samples: page.Samples, Planar: page.Planar}
}

// arrange goes by the first description that fits the pages. It may ask for more of them than
// have directories: see [tiff.Page.Following].
func arrange(file *tiff.File) (r arrangement, described bool) {
	page, count := shapeOf(file.Pages[0]), len(file.Pages)
	remark := ""
	for _, field := range file.Pages[0].Fields(tiff.TagDescription) {
		text := strings.TrimRight(string(field.Data), "\x00")
		var s describe.Stack
		var ok bool
		switch describe.KindOf(text) {
		case describe.ImageJ:
			s, ok = describe.ImageJStack(text, page)
		case describe.Tifffile:
			s, ok = describe.TifffileStack(text, page)
			text = describe.TifffileRewritten(text)
		case describe.OMEXML:
			s, text, ok = fromOME(text, file)
		case describe.Remark:
			remark = text
		}
		if ok && (s.Pages == count || s.Pages > count && hasUnlistedPages(file)) {
			return arrangement{s.Shape, s.Axes, s.Pages, text}, true
		}
	}
	s, _ := describe.Stacked(page, "I", count)
	return arrangement{s.Shape, s.Axes, s.Pages, remark}, false
}

// hasUnlistedPages tells a stack that lacks directories from a page that was taken out of one,
// and still has its description.
func hasUnlistedPages(file *tiff.File) bool {
	_, err := file.Pages[0].Following(1)
	return file.Broken != nil || len(file.Pages) == 1 && err == nil
}

// fromOME also gives the XML for a copy of the file.
func fromOME(text string, file *tiff.File) (s describe.Stack, rewritten string, ok bool) {
	pages := make([]describe.Page, len(file.Pages))
	for i, page := range file.Pages {
		pages[i] = shapeOf(page)
	}
	ome, err := describe.ParseOME(text, pages)
	if err != nil {
		return s, "", false
	}
	s, ok = ome.Stack()
	rewritten, _ = ome.Rewritten(describe.OMEChange{})
	return s, rewritten, ok
}
