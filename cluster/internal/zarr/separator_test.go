package zarr

import (
	"strings"
	"testing"
)

func TestNestedChunksWithoutASeparator(t *testing.T) {
	declared, r := fixture("v2/nested").open(t)
	want := must(readBytes(t, r, all(declared)))
	for _, field := range []string{"", `"dimension_separator": null,`} {
		a, r := fixture("v2/nested").edit(ArrayV2, `"dimension_separator": "/",`, field).open(t)
		wantEqual(t, must(readBytes(t, r, all(a))), want)
		wantEqual(t, a.Layout, declared.Layout)
		if text := string(a.Documents[0].Text); !strings.Contains(text, `"dimension_separator": "/"`) {
			t.Errorf("the output would have %s", text)
		}
		wantError(t, a.CheckKey("1.0.1"), "dimension_separator")
	}
}

func TestOnlyAMixtureOfKeysIsRefused(t *testing.T) {
	a, _ := fixture("v2/uint8").open(t)
	wantError(t, a.CheckKey("1/0/1"), "dimension_separator")
	for _, key := range []string{"1.0.1", ".zarray", "1/0.1", "9/9/9", "notes/a/b"} {
		if err := a.CheckKey(key); err != nil {
			t.Error(err)
		}
	}
}
