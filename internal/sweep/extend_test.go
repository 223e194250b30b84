package sweep

import (
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/geom"
)

func TestBorderRules(t *testing.T) {
	for border, want := range map[grid.Border]string{
		grid.Clamp: "aaaaaaaabcccccccc", grid.Reflect: "aabccbaabccbaabcc", grid.Mirror: "bcbabcbabcbabcbab",
		grid.Wrap: "cabcabcabcabcabca", grid.Constant: ".......abc.......", grid.Ignore: ".......abc.......",
	} {
		row := []byte("???????abc???????")
		Extend(geom.Axis{Length: 3, Border: border}, [][]byte{row}, geom.Span{Lo: -7, Hi: 10}, geom.Span{Hi: 3}, 1, []byte{'.'})
		if string(row) != want {
			t.Errorf("%v: got %s, want %s", border, row, want)
		}
	}
}
