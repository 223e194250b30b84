package dataset

import (
	"fmt"
	"strings"
	"testing"
)

// spatialAxes takes one ? for each unnamed axis.
func spatialAxes(names string, wanted int, given string) ([]int, error) {
	list := strings.Fields(names)
	if list[0] == "?" {
		return Meaning{}.SpatialAxes(len(list), wanted, given)
	}
	return Meaning{AxisNames: list}.SpatialAxes(len(list), wanted, given)
}

func TestSpatialAxes(t *testing.T) {
	for _, c := range []struct {
		names  string
		wanted int
		given  string
		want   []int
	}{
		{"? ? ? ?", 2, "", []int{2, 3}},
		{"? ? ? ?", 0, "", []int{1, 2, 3}},
		{"?", 2, "", []int{0}},
		{"x y z", 2, "z,y,x", []int{1, 0}},
		{"x y z", 2, "zyx", []int{1, 2}},
		{"a b e", 3, "", []int{0, 1, 2}},
		{"lat lon time", 2, "", []int{0, 1}},
		{"lat lon time", 0, "", []int{0, 1}},
		{"lat lon time", 3, "", []int{2, 0, 1}},
		{"Longitude LATITUDE", 2, "", []int{1, 0}},
		{"x y", 1, "", []int{0}},
		{"t z c y x", 3, "", []int{1, 3, 4}},
		{"t c y x", 3, "", []int{0, 2, 3}},
		{"a b band", 2, "", []int{0, 1}},
		{"time depth lat", 2, "", []int{1, 2}},
		{"time station", 2, "", []int{1}},
		{"height width channel", 2, "", []int{0, 1}},
		{"lat lon height", 3, "", []int{2, 0, 1}},
		{"level height y x", 2, "", []int{2, 3}},
		{"c y x", 3, "zyx", []int{0, 1, 2}},
		{"? ? ?", 2, "y,x,c", []int{0, 1}},
		{"? ? ?", 2, "x-y", []int{2, 0}},
		{"time lat lon", 2, "lon, time", []int{2, 0}},
		{"t c z y x", 3, "c,y,x", []int{1, 3, 4}},
		{"y x t", 2, "t,y,x", []int{0, 1}},
		{"y x c", 2, "c,y,x", []int{0, 1}},
		{"y x t", 2, "y,x,t", []int{0, 1}},
		{"y x c", 2, "x,y,c", []int{1, 0}},
		{"c y x", 2, "y,x,c", []int{1, 2}},
		{"y x t", 3, "t,y,x", []int{2, 0, 1}},
		{"z y x t", 2, "t,z,y,x", []int{1, 2}},
		{"c t z y x", 3, "t,c,z,y,x", []int{2, 3, 4}},
		{"t c z y x", 3, "t,c,z,y,x", []int{2, 3, 4}},
		{"time lat lon", 2, "time", []int{0}},
	} {
		got, err := spatialAxes(c.names, c.wanted, c.given)
		check(t, err)
		wantEqual(t, fmt.Sprint(c), got, c.want)
	}
}

func TestUnclearAxesPointToTheFlag(t *testing.T) {
	for _, c := range []struct {
		names  string
		wanted int
		given  string
	}{
		{"c y x", 3, ""},
		{"c y x", 3, "c,y,x"},
		{"y x c", 3, "c,y,x"},
		{"? ?", 3, ""},
		{"time", 2, ""},
		{"time depth lat", 3, ""},
		{"level height y x", 3, ""},
		{"? ? ?", 2, "yx"},
		{"? ? ?", 2, "yxx"},
		{"lat lon", 2, "lat,lat"},
		{"lat lon", 2, "lat,long"},
		{"a b d e", 2, "a,b,d,e"},
	} {
		_, err := spatialAxes(c.names, c.wanted, c.given)
		wantError(t, err, "-axes")
	}
}
