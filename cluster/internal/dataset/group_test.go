package dataset

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/cluster/internal/store"
)

func openGroup(t *testing.T, at store.Address, variables ...string) *Group {
	t.Helper()
	g, err := OpenGroup(t.Context(), store.Open, at, variables)
	check(t, err)
	return g
}

// copyGroup is a job without a filter. It returns the keys of the group's documents too.
func copyGroup(t *testing.T, input store.Address, variables ...string) (output store.Address, keys []string) {
	g, output := openGroup(t, input, variables...), folderOf(t, nil)
	for _, member := range slices.Concat(g.Filtered, g.Copied) {
		copyFolder(t, input.Join(member), output.Join(member))
	}
	documents, err := g.Documents(t.Context(), store.Open, output)
	check(t, err)
	for _, d := range documents {
		files{d.Key: string(d.Text)}.writeTo(t, output)
		keys = append(keys, d.Key)
	}
	return output, keys
}

func TestAVariableBringsItsCoordinates(t *testing.T) {
	inBothVersions(t, func(t *testing.T, version string) {
		ocean := fixture(t, "ocean"+version)
		g := openGroup(t, ocean, "sst", "sst")
		wantEqual(t, "filtered", g.Filtered, []string{"sst"})
		wantEqual(t, "copied", g.Copied, strings.Fields("crs depth lat lat_bounds lon time"))
		wantEqual(t, "warnings", g.Warnings, []string{"other variables are left out: series, wind"})

		_, err := OpenGroup(t.Context(), store.Open, ocean, nil)
		wantError(t, err, "-var from series, sst, wind")
		_, err = OpenGroup(t.Context(), store.Open, ocean, []string{"lat"})
		wantError(t, err, "data variables: series, sst, wind")
		_, err = g.Documents(t.Context(), store.Open, folderOf(t, nil))
		wantError(t, err, "sst is missing")
	})
}

func TestStaleConsolidatedMetadataIsNotBelieved(t *testing.T) {
	inBothVersions(t, func(t *testing.T, version string) {
		ocean := fixture(t, "ocean"+version)
		check(t, os.Rename(ocean.Join("wind").Path, ocean.Join("gust").Path))
		check(t, os.RemoveAll(ocean.Join("sst").Path))
		wantEqual(t, "named", openGroup(t, ocean, "gust").Filtered, []string{"gust"})
		check(t, os.RemoveAll(ocean.Join("series").Path))
		wantEqual(t, "the only one", openGroup(t, ocean).Filtered, []string{"gust"})
	})
}

func TestADatasetIsConsolidatedAsPythonDoes(t *testing.T) {
	inBothVersions(t, func(t *testing.T, version string) {
		ocean := fixture(t, "ocean"+version)
		output, keys := copyGroup(t, ocean, "sst", "wind")
		wantEqual(t, "keys", keys, map[string][]string{"2": {".zmetadata", ".zattrs", ".zgroup"}, "3": {"zarr.json"}}[version])
		want := entriesOf(t, ocean)
		maps.DeleteFunc(want, isEntryOf("series"))
		wantEntries(t, output, want)
		wantParts(t, read(t, output, keys[0]), `"unknown":NaN`, `"id":9223372036854775807`, `"NaN<&>Infinity"`)
	})
}

func TestAnImageKeepsOnlyItsFinestLevel(t *testing.T) {
	inBothVersions(t, func(t *testing.T, version string) {
		cells := fixture(t, "cells"+version)
		g := openGroup(t, cells)
		wantEqual(t, "filtered", g.Filtered, []string{"0"})
		wantEqual(t, "warnings", g.Warnings, []string{"the coarser levels are left out: 1", "other parts of the image are left out: labels"})
		output, keys := copyGroup(t, cells)
		wantParts(t, read(t, output, keys[0]), `"path":"0"`, `[1.0,2.0,0.5,0.5]`, `!"path":"1"`, `"version":"0.`, "!consolidated")

		_, err := OpenGroup(t.Context(), store.Open, cells, []string{"0"})
		wantError(t, err, "-var")
		_, err = OpenGroup(t.Context(), store.Open, cells.Join("labels"), nil)
		wantError(t, err, "groups in it: nuclei")
	})
}

func TestLabelsPointToNoSource(t *testing.T) {
	labels := folderOf(t, files{
		".zgroup": group2, "0/.zarray": plane2,
		".zattrs": `{"image-label":{"colors":[],"source":{"image":"../../"}},"multiscales":[{"type":"nearest","datasets":[{"path":"0"}]}]}`,
	})
	output, _ := copyGroup(t, labels)
	wantParts(t, read(t, output, ".zattrs"), "colors", "!source", "!nearest")
}

func TestCollections(t *testing.T) {
	root := folderOf(t, files{".zgroup": group2, ".zattrs": `{"bioformats2raw.layout":3}`, "OME/.zgroup": group2})
	copyFolder(t, fixture(t, "cells2"), root.Join("0"))
	g := openGroup(t, root)
	wantEqual(t, "filtered", g.Filtered, []string{"0/0"})
	wantParts(t, g.Warnings[1], "0/labels,OME")
	output, keys := copyGroup(t, root)
	wantEqual(t, "keys", keys, []string{"0/.zattrs", "0/.zgroup", ".zattrs", ".zgroup"})
	wantParts(t, read(t, output, "0/.zattrs"), `"path":"0"`, `!"path":"1"`)

	copyFolder(t, fixture(t, "cells2"), root.Join("1"))
	_, err := OpenGroup(t.Context(), store.Open, root, nil)
	wantError(t, err, "images in it: 0, 1")

	plate := folderOf(t, files{".zgroup": group2, ".zattrs": `{"plate":{"wells":[{"path":"A/1"}]}}`})
	copyFolder(t, fixture(t, "cells2"), plate.Join("A/1/0"))
	_, err = OpenGroup(t.Context(), store.Open, plate, nil)
	wantError(t, err, "images in it: A/1/0")
}

func TestGroupsWithNothingToFilter(t *testing.T) {
	for attributes, want := range map[string]string{
		`{}`:                                "no data variable",
		`{"bioformats2raw.layout":3}`:       "no image",
		`{"multiscales":[{"datasets":[]}]}`: "no level",
		`{"multiscales":[{"datasets":[{"path":"../0"}]}]}`: "no level",
		`{"multiscales":[{"datasets":[{"path":"0"}]}]}`:    "0, is missing",
	} {
		_, err := OpenGroup(t.Context(), store.Open, folderOf(t, files{".zgroup": group2, ".zattrs": attributes}), nil)
		wantError(t, err, want)
	}
}

func TestWhatIsNoGroup(t *testing.T) {
	wantEqual(t, "an array", openGroup(t, fixture(t, "ocean3").Join("sst")), nil)
	wantEqual(t, "nothing", openGroup(t, folderOf(t, nil).Join("absent")), nil)
}
