package dataset

import (
	"encoding/json"
	"maps"
	"os"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/cluster/internal/store"
)

var consolidatedKeys = map[string]string{"2": ".zmetadata", "3": "zarr.json"}

func isEntryOf(name string) func(string, json.RawMessage) bool {
	return func(key string, _ json.RawMessage) bool { return strings.Split(key, "/")[0] == name }
}

func wantEntries(t *testing.T, group store.Address, want object) {
	t.Helper()
	if got := entriesOf(t, group); !got.equal(want) {
		t.Errorf("got %s\nwant %s", got.text(), want.text())
	}
}

func reconsolidate(t *testing.T, node store.Address) {
	t.Helper()
	check(t, Reconsolidate(t.Context(), store.Open, node))
}

func TestAnArrayGoesComesAndChanges(t *testing.T) {
	inBothVersions(t, func(t *testing.T, version string) {
		ocean := fixture(t, "ocean"+version)
		all := entriesOf(t, ocean)
		check(t, os.RemoveAll(ocean.Join("lat").Path))
		reconsolidate(t, ocean.Join("lat"))
		others := all.clone()
		maps.DeleteFunc(others, isEntryOf("lat"))
		wantEntries(t, ocean, others)

		copyFolder(t, fixture(t, "ocean"+version).Join("lat"), ocean.Join("lat"))
		reconsolidate(t, ocean.Join("lat"))
		wantEntries(t, ocean, all)

		redeclare(t, ocean.Join("sst"), Change{Gain: 2})
		reconsolidate(t, ocean.Join("sst"))
		wantParts(t, read(t, ocean, consolidatedKeys[version]), "546.3", "!273.15", `"unknown":NaN`, "9223372036854775807")
	})
}

func TestNothingIsWrittenIfNothingDiffers(t *testing.T) {
	inBothVersions(t, func(t *testing.T, version string) {
		ocean, key := fixture(t, "ocean"+version), consolidatedKeys[version]
		before := read(t, ocean, key)
		copyFolder(t, fixture(t, map[string]string{"2": "cells3", "3": "cells2"}[version]).Join("0"), ocean.Join("otherVersion"))
		for _, name := range []string{"wind", "absent", "otherVersion", "noGroup/inner"} {
			reconsolidate(t, ocean.Join(name))
			wantEqual(t, name, read(t, ocean, key), before)
		}
		cells := fixture(t, "cells"+version)
		reconsolidate(t, cells.Join("0"))
		wantEntries(t, cells, nil)
	})
}

func TestOuterGroupsLearnOfInnerOnes(t *testing.T) {
	inBothVersions(t, func(t *testing.T, version string) {
		outer := fixture(t, "ocean"+version)
		copyFolder(t, fixture(t, "ocean"+version), outer.Join("inner"))
		copyFolder(t, fixture(t, "cells"+version), outer.Join("inner/cells"))
		reconsolidate(t, outer.Join("inner/cells"))
		key := consolidatedKeys[version]
		wantParts(t, read(t, outer.Join("inner"), key), `"cells/labels/nuclei/1`)
		between := map[string]string{"2": `"inner/.zgroup"`, "3": `"inner"`}[version]
		wantParts(t, read(t, outer, key), between, `"inner/cells/labels/nuclei/1`, "!inner/sst")

		check(t, os.RemoveAll(outer.Join("inner/cells").Path))
		reconsolidate(t, outer.Join("inner/cells"))
		wantParts(t, read(t, outer, key), between, "!cells")
	})
}
