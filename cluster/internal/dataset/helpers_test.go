package dataset

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/cluster/internal/store"
)

// files are texts by key.
type files map[string]string

const (
	group2 = `{"zarr_format":2}`
	plane2 = `{"shape":[4,4],"dtype":"<i2","fill_value":7}`
)

// inBothVersions gives the digit that ends the fixtures' names.
func inBothVersions(t *testing.T, test func(t *testing.T, version string)) {
	for _, version := range []string{"2", "3"} {
		t.Run("Zarr"+version, func(t *testing.T) { test(t, version) })
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want one with %q", err, part)
	}
}

// wantParts passes over white space. A part that starts with ! must be absent.
func wantParts(t *testing.T, text string, parts ...string) {
	t.Helper()
	text = strings.Join(strings.Fields(text), "")
	for _, part := range parts {
		if bare, isAbsent := strings.CutPrefix(part, "!"); strings.Contains(text, bare) == isAbsent {
			t.Errorf("want %s in %s", part, text)
		}
	}
}

func folderOf(t *testing.T, contents files) store.Address {
	at := store.Address{Path: t.TempDir()}
	contents.writeTo(t, at)
	return at
}

func (f files) writeTo(t *testing.T, at store.Address) {
	for key, text := range f {
		name := at.Join(key).Path
		check(t, os.MkdirAll(filepath.Dir(name), 0o777))
		check(t, os.WriteFile(name, []byte(text), 0o666))
	}
}

// fixture is a copy.
func fixture(t *testing.T, name string) store.Address {
	at := folderOf(t, nil)
	copyFolder(t, store.Address{Path: "testdata"}.Join(name+".zarr"), at)
	return at
}

func copyFolder(t *testing.T, from, to store.Address) {
	check(t, os.CopyFS(to.Path, os.DirFS(from.Path)))
}

func read(t *testing.T, at store.Address, key string) string {
	text, err := os.ReadFile(at.Join(key).Path)
	check(t, err)
	return string(text)
}

// entriesOf is a group's consolidated metadata.
func entriesOf(t *testing.T, at store.Address) object {
	s, group, err := openNode(t.Context(), store.Open, at)
	check(t, err)
	consolidated, err := readConsolidated(t.Context(), s, group)
	check(t, err)
	return field[object](consolidated, "metadata")
}
