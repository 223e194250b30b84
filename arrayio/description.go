package arrayio

import (
	"encoding/json"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter/internal/file/tiff"
)

// unnamedAxes are tifffile's letters for one of which nothing is known. The others here are
// T for time, C for channels, S for the samples of a pixel, and Z, Y and X.
const unnamedAxes = "QI"

// arrangement is how a TIFF's pages make up an array.
type arrangement struct {
	shape []int
	// axes has a letter for each.
	axes string
	// pages is how many the array takes.
	pages int
	// description is the text that says so, if there is one.
	description string
}

func (r arrangement) interleaved() bool { return strings.HasSuffix(r.axes, "XS") }

// stacked puts axes before those of a page, but for those with a length of 1.
func stacked(page tiff.Layout, axes string, lengths ...int) (r arrangement, ok bool) {
	r.pages = 1
	for i, length := range lengths {
		if length < 1 || length > math.MaxInt32/r.pages {
			return r, false
		}
		if length > 1 {
			r.shape, r.axes, r.pages = append(r.shape, length), r.axes+axes[i:i+1], r.pages*length
		}
	}
	switch {
	case page.Samples == 1:
		r.shape, r.axes = append(r.shape, page.Height, page.Width), r.axes+"YX"
	case page.Planar:
		r.shape, r.axes = append(r.shape, page.Samples, page.Height, page.Width), r.axes+"SYX"
	default:
		r.shape, r.axes = append(r.shape, page.Height, page.Width, page.Samples), r.axes+"YXS"
	}
	return r, true
}

// arrange goes by the first description that fits the pages. It may ask for more of them than
// have directories: see [tiff.Page.Following].
func arrange(file *tiff.File) (r arrangement, described bool) {
	page, count := file.Pages[0], len(file.Pages)
	remark := ""
	for _, field := range page.Fields(tiff.TagDescription) {
		text := strings.TrimRight(string(field.Data), "\x00")
		var ok bool
		switch {
		case strings.HasPrefix(text, "ImageJ="):
			r, ok = fromImageJ(text, page.Layout)
		case strings.HasPrefix(text, "{") && strings.Contains(text, `"shape"`):
			r, ok = fromTifffile(text, page.Layout)
			text = strings.Replace(text, `"truncated": true`, `"truncated": false`, 1)
		case strings.Contains(text, "<OME"):
			r, ok = fromOME(text, page.Layout, count)
		default:
			remark = text
		}
		if ok && (r.pages == count || r.pages > count && hasUnlistedPages(file)) {
			r.description = text
			return r, true
		}
	}
	r, _ = stacked(page.Layout, "I", count)
	r.description = remark
	return r, false
}

// hasUnlistedPages tells a stack that lacks directories from a page that was taken out of one,
// and still has its description.
func hasUnlistedPages(file *tiff.File) bool {
	_, err := file.Pages[0].Following(1)
	return file.Broken != nil || len(file.Pages) == 1 && err == nil
}

// numberAfter is 1 if the pattern is not there.
func numberAfter(pattern, text string) int {
	match := regexp.MustCompile(pattern + `(\d+)`).FindStringSubmatch(text)
	if match == nil {
		return 1
	}
	number, _ := strconv.Atoi(match[1]) // one that is too large saturates
	return number
}

func fromImageJ(text string, page tiff.Layout) (arrangement, bool) {
	setting := func(name string) int { return numberAfter(`\n`+name+"=", text) }
	r, ok := stacked(page, "TZC", setting("frames"), setting("slices"), setting("channels"))
	if images := setting("images"); ok && images > 1 && r.pages != images {
		return stacked(page, "I", images)
	}
	return r, ok
}

func fromTifffile(text string, page tiff.Layout) (arrangement, bool) {
	var said struct {
		Shape []int
		Axes  string
	}
	if json.Unmarshal([]byte(text), &said) != nil {
		return arrangement{}, false
	}
	one, _ := stacked(page, "")
	for _, tail := range []arrangement{
		one,
		{shape: append(slices.Clone(one.shape), 1), axes: one.axes + "S"},
		{shape: one.shape[1:], axes: one.axes[1:]},
	} {
		leading := len(said.Shape) - len(tail.shape)
		isPage := tail.axes == one.axes || tail.axes == "YXS" && page.Samples == 1 || tail.axes == "X" && page.Height == 1 && leading == 0
		if !isPage || leading < 0 || !slices.Equal(said.Shape[leading:], tail.shape) {
			continue
		}
		names := strings.Repeat("Q", leading)
		switch {
		case len(said.Axes) == len(said.Shape) && !strings.ContainsFunc(said.Axes, isNoAxis):
			names = said.Axes[:leading]
		case tail.axes == "SYX" && leading == 0:
			tail.axes = "QYX" // tifffile stores any 3 or 4 slices as planes of colour
		}
		r, ok := stacked(page, names, said.Shape[:leading]...)
		r.shape, r.axes = said.Shape, names+tail.axes
		return r, ok
	}
	return arrangement{}, false
}

func isNoAxis(letter rune) bool { return letter < 'A' || letter > 'Z' }

var omeOrder = regexp.MustCompile(`\bDimensionOrder=["']XY(ZCT|ZTC|CZT|CTZ|TZC|TCZ)`)

// fromOME reads the first image's size. More of the same size make another axis.
func fromOME(text string, page tiff.Layout, count int) (arrangement, bool) {
	order := omeOrder.FindStringSubmatch(text)
	if order == nil {
		return arrangement{}, false
	}
	axes, lengths := "", []int(nil)
	for _, name := range slices.Backward(strings.Split(order[1], "")) {
		length := numberAfter(`\bSize`+name+`=["']`, text)
		if name == "C" {
			length /= page.Samples
		}
		axes, lengths = axes+name, append(lengths, length)
	}
	one, ok := stacked(page, axes, lengths...)
	if !ok {
		return one, false
	}
	return stacked(page, "R"+axes, slices.Insert(lengths, 0, count/one.pages)...)
}
