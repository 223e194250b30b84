package dataset

import (
	"math"
	"os"
	"testing"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
)

func documentsOf(array store.Address) []zarr.Document {
	var documents []zarr.Document
	for _, key := range []string{".zattrs", ".zarray", "zarr.json"} {
		if text, err := os.ReadFile(array.Join(key).Path); err == nil {
			documents = append(documents, zarr.Document{Key: key, Text: text})
		}
	}
	return documents
}

// redeclare changes an array in place, and returns all of its metadata.
func redeclare(t *testing.T, array store.Address, change Change) (text string, warnings []string) {
	documents, warnings, err := Redeclare(documentsOf(array), change)
	check(t, err)
	for _, d := range documents {
		files{d.Key: string(d.Text)}.writeTo(t, array)
		text += string(d.Text)
	}
	return text, warnings
}

func TestWhatStaysTrueStaysByteForByte(t *testing.T) {
	inBothVersions(t, func(t *testing.T, version string) {
		documents := documentsOf(fixture(t, "ocean"+version).Join("wind"))
		for _, change := range []Change{{Gain: 1}, {Gain: 0}, {Gain: 1, Overrules: true, NoData: new(1e20)}} {
			got, warnings, err := Redeclare(documents, change)
			check(t, err)
			wantEqual(t, "documents", got, documents)
			wantEqual(t, "warnings", warnings, nil)
		}
	})
}

func TestGainChangesOffsetAndRanges(t *testing.T) {
	inBothVersions(t, func(t *testing.T, version string) {
		for gain, parts := range map[float64][]string{
			1: {`"add_offset":273.15`, "valid_range"},
			2: {`"add_offset":546.3`, "!valid_range"},
			0: {`"add_offset":0.0`, "!valid_range"},
		} {
			text, warnings := redeclare(t, fixture(t, "ocean"+version).Join("sst"), Change{Gain: gain})
			wantParts(t, text, append(parts, "!actual_range", `"scale_factor":0.01`)...)
			wantParts(t, warnings[0], "actual_range")
			wantEqual(t, "a second warning", len(warnings) == 2, gain != 1)
		}
	})
}

func TestOverruledNoDataIsDeclared(t *testing.T) {
	inBothVersions(t, func(t *testing.T, version string) {
		ocean := fixture(t, "ocean"+version)
		for _, name := range []string{"sst", "wind"} {
			for _, noData := range []*float64{nil, new(-9.0)} {
				redeclare(t, ocean.Join(name), Change{Gain: 1, Overrules: true, NoData: noData})
				wantEqual(t, name, meaningOf(t, ocean.Join(name)).NoData, noData)
			}
		}
		text, _ := redeclare(t, ocean.Join("wind"), Change{Gain: 1, Overrules: true, NoData: new(1.0)})
		// The base64 is Python's of struct.pack("<d", 1).
		declared := map[string]string{"2": `"fill_value":1.0`, "3": `"_FillValue":"AAAAAAAA8D8="`}[version]
		wantParts(t, text, declared, `"id":9223372036854775807`, `"limit":Infinity`)
	})
}

func TestABareArrayDeclaresNoNoData(t *testing.T) {
	array := folderOf(t, files{".zarray": plane2, ".zattrs": `{"missing_value":3}`})
	text, _ := redeclare(t, array, Change{Gain: 1, Overrules: true, NoData: new(5.0)})
	wantEqual(t, "metadata", text, "{}"+plane2)
}

func TestChangesThatAreRefused(t *testing.T) {
	documents := documentsOf(fixture(t, "ocean3").Join("sst"))
	for _, value := range []float64{0.5, 32768, math.NaN()} {
		_, _, err := Redeclare(documents, Change{Gain: 1, Overrules: true, NoData: &value})
		wantError(t, err, "-32768 to 32767")
	}
	_, _, err := Redeclare(documents, Change{Gain: math.NaN()})
	wantError(t, err, "add_offset")
}
