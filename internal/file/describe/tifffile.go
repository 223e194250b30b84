package describe

import (
	"encoding/json"
	"slices"
	"strings"
)

// TifffileStack reads tifffile's description of a series, whose pages are like the given one.
func TifffileStack(text string, page Page) (Stack, bool) {
	var said struct {
		Shape []int
		Axes  string
	}
	if json.Unmarshal([]byte(text), &said) != nil {
		return Stack{}, false
	}
	tail, ok := pageAxes(said.Shape, page)
	if !ok {
		return Stack{}, false
	}
	leading := len(said.Shape) - len(tail)
	names := strings.Repeat("Q", leading)
	switch {
	case len(said.Axes) == len(said.Shape) && !strings.ContainsFunc(said.Axes, isNoAxis):
		names = said.Axes[:leading]
	case tail == "SYX":
		tail = "QYX" // tifffile stores any 3 or 4 slices as planes of colour
	}
	s, ok := Stacked(page, names, said.Shape[:leading]...)
	return Stack{Shape: said.Shape, Axes: names + tail, Pages: s.Pages}, ok
}

// pageAxes names the last axes of a shape, which lie within a page.
func pageAxes(shape []int, page Page) (string, bool) {
	endsIn := func(tail ...int) bool { return slices.Equal(shape[max(len(shape)-len(tail), 0):], tail) }
	one, _ := Stacked(page, "")
	switch {
	case endsIn(one.Shape...):
		return one.Axes, true
	case page.Samples != 1:
		return "", false
	case endsIn(page.Height, page.Width, 1):
		return "YXS", true
	}
	return "X", page.Height == 1 && slices.Equal(shape, []int{page.Width})
}

func isNoAxis(letter rune) bool { return letter < 'A' || letter > 'Z' }

// TifffileRewritten is the description for a file in which every page has a directory.
func TifffileRewritten(text string) string {
	return strings.Replace(text, `"truncated": true`, `"truncated": false`, 1)
}
