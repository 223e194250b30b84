package dataset

import (
	"context"
	"errors"
	"io/fs"
	"math"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
)

func meaningOf(t *testing.T, at store.Address) Meaning {
	t.Helper()
	m, err := MeaningOf(t.Context(), store.Open, at, documentsOf(at))
	check(t, err)
	m.Spellings = nil // they differ between the versions
	return m
}

func TestMeaningOfWhatPythonWrote(t *testing.T) {
	inBothVersions(t, func(t *testing.T, version string) {
		ocean, axes := fixture(t, "ocean"+version), []string{"time", "lat", "lon"}
		wantEqual(t, "sst", meaningOf(t, ocean.Join("sst")), Meaning{AxisNames: axes, NoData: new(-32767.0), Scale: 0.01, Offset: 273.15})
		wantEqual(t, "wind", meaningOf(t, ocean.Join("wind")), Meaning{AxisNames: axes, NoData: new(float64(float32(1e20))), Scale: 1})
		wantEqual(t, "NaN", math.IsNaN(*meaningOf(t, ocean.Join("series")).NoData), true)
		wantEqual(t, "cells", meaningOf(t, fixture(t, "cells"+version).Join("1")), Meaning{AxisNames: strings.Split("czyx", ""), IsLevel: true, BorrowsNames: version == "2", Scale: 1})
	})
}

func TestMissingValues(t *testing.T) {
	for _, c := range []struct {
		array, attributes string
		noData            *float64
		also              []float64
	}{
		{plane2, `{}`, nil, nil},
		{plane2, `{"missing_value":-9}`, new(-9.0), nil},
		{plane2, `{"_ARRAY_DIMENSIONS":["y","x"],"missing_value":[7,-9]}`, new(7.0), []float64{-9}},
		{`{"dtype":"<i2","fill_value":null}`, `{"_ARRAY_DIMENSIONS":[],"_FillValue":3}`, new(3.0), nil},
		{`{"dtype":"<f4"}`, `{"missing_value":0.1}`, new(float64(float32(0.1))), nil},
		{`{"dtype":"<f8"}`, `{"missing_value":-Infinity}`, new(math.Inf(-1)), nil},
	} {
		m := meaningOf(t, folderOf(t, files{".zarray": c.array, ".zattrs": c.attributes}))
		wantEqual(t, c.attributes, m.NoData, c.noData)
		wantEqual(t, c.attributes, m.AlsoMissing, c.also)
	}
}

func TestAnImageNamesTheAxesAndItsFillIsData(t *testing.T) {
	for axes, want := range map[string]string{
		``:                              "tczyx",
		`"axes":["t","c","z","x","y"],`: "tczxy",
		`"axes":[{"name":"a","type":"time"},{"name":"b","type":"channel"},{"name":"z"},{"name":"y"},{"name":"x"}],`: "tczyx",
	} {
		image := folderOf(t, files{
			".zgroup": group2, ".zattrs": `{"multiscales":[{` + axes + `"datasets":[{"path":"s/0"}]}]}`, "s/.zgroup": group2,
			"s/0/.zarray": `{"shape":[1,1,1,1,1],"fill_value":0}`, "s/0/.zattrs": `{"_ARRAY_DIMENSIONS":["a","b","z","y","x"]}`,
		})
		wantEqual(t, axes, meaningOf(t, image.Join("s/0")), Meaning{AxisNames: strings.Split(want, ""), IsLevel: true, Scale: 1})
	}
}

func TestMeaningsThatAreRefused(t *testing.T) {
	for attributes, want := range map[string]string{
		`{"_Unsigned":"true"}`:        "_Unsigned",
		`{"scale_factor":[1,2]}`:      "scale_factor",
		`{"add_offset":NaN}`:          "add_offset",
		`{"missing_value":"none"}`:    "none is not a number",
		`{"_ARRAY_DIMENSIONS":["x"]}`: "2 axes",
		`{`:                           ".zattrs",
	} {
		documents := []zarr.Document{{Key: ".zattrs", Text: []byte(attributes)}, {Key: ".zarray", Text: []byte(plane2)}}
		_, err := MeaningOf(t.Context(), store.Open, folderOf(t, nil), documents)
		wantError(t, err, want)
	}
	_, err := MeaningOf(t.Context(), store.Open, folderOf(t, nil), nil)
	wantError(t, err, "no array")
}

func TestAParentThatCannotBeRead(t *testing.T) {
	array := fixture(t, "cells2").Join("0")
	away := errors.New("timed out")
	for fault, want := range map[error]error{fs.ErrPermission: nil, fs.ErrNotExist: nil, away: away} {
		open := func(ctx context.Context, at store.Address) (store.Store, error) {
			if at != array {
				return nil, fault
			}
			return store.Open(ctx, at)
		}
		if _, err := MeaningOf(t.Context(), open, array, documentsOf(array)); !errors.Is(err, want) {
			t.Errorf("%v: got %v, want %v", fault, err, want)
		}
	}
}
