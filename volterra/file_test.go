package volterra_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/volterra"
)

func TestSaveAndLoadLoseNothing(t *testing.T) {
	linear, quadratic := drawWeights(rand.New(rand.NewPCG(1, 2)), 27, 0.9)
	f, err := volterra.New(linear, quadratic, 3, 3, 3)
	conformance.Must(t, err)
	var saved bytes.Buffer
	conformance.Must(t, f.Save(&saved))
	f, err = volterra.Load(&saved)
	conformance.Must(t, err)
	if gotLinear, gotQuadratic := f.Weights(); !slices.Equal(gotLinear, linear) || !slices.Equal(gotQuadratic, quadratic) || !slices.Equal(f.Shape(), []int{3, 3, 3}) {
		t.Error("the weights changed")
	}
}

// version1.json stands for users' files: it must never change, and must always load.
func TestVersion1(t *testing.T) {
	content, err := os.ReadFile("testdata/version1.json")
	conformance.Must(t, err)
	utf16 := []byte{0xff, 0xfe}
	for _, b := range bytes.ReplaceAll(content, []byte("\n"), []byte("\r\n")) {
		utf16 = append(utf16, b, 0)
	}
	for _, saved := range [][]byte{content, append([]byte("\ufeff"), content...), utf16} {
		f, err := volterra.Load(bytes.NewReader(saved))
		conformance.Must(t, err)
		linear, quadratic := f.Weights()
		if !slices.Equal(append(linear, quadratic...), []float64{0.1, -2.5e-7, 1.0 / 3, 0, -4}) || !slices.Equal(f.Shape(), []int{1, 2}) {
			t.Errorf("got %v %v over %v", linear, quadratic, f.Shape())
		}
	}
}

const sound = `{"format": "imfilter-volterra", "version": 1,` + "\n" + `"shape": [1], "linear": [2], "quadratic": [3]}`

func TestMalformedFiles(t *testing.T) {
	for cause, change := range map[string][2]string{
		"line 1: unexpected end":              {sound, ""},
		"line 2: invalid character":           {"[3]}", "[3]}}"},
		"place of an object":                  {sound, "[1]"},
		`format is ""`:                        {"format", "type"},
		"version is 2":                        {"1,", "2,"},
		"line 2: unexpected string in linear": {"[2]", `["2"]`},
		"unexpected number 1e999":             {"[2]", "[1e999]"},
		"null":                                {"[3]", "[null]"},
		"quadratic has 0 weights":             {"quadratic", "square"},
		"want 1 to 256":                       {"[1]", "[1000000]"},
		"not text":                            {"{", "\x00\x00"},
	} {
		conformance.Refused(t, conformance.Err(volterra.Load(strings.NewReader(strings.Replace(sound, change[0], change[1], 1)))), cause)
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(sound)
	f.Fuzz(func(t *testing.T, content string) {
		if loaded, err := volterra.Load(strings.NewReader(content)); err == nil {
			var saved bytes.Buffer
			conformance.Must(t, loaded.Save(&saved))
			conformance.Must(t, conformance.Err(volterra.Load(&saved)))
		}
	})
}
