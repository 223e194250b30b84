package recipe_test

import (
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/recipe"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

func jsonOf(t *testing.T, r recipe.Recipe) string {
	t.Helper()
	text, err := json.Marshal(r)
	conformance.Must(t, err)
	return string(text)
}

func through(t *testing.T, a reference.Array, r recipe.Recipe) reference.Array {
	t.Helper()
	f, err := r.Build()
	conformance.Must(t, err)
	filtered, err := a.Through(f)
	conformance.Must(t, err)
	return filtered
}

func noisy(shape ...int) reference.Array {
	a := reference.New(1, shape...)
	for i := range a.Data {
		a.Data[i] = float64(i*i%251) / 256
	}
	return a
}

// everyKind has recipes of two and three axes, in which no two axes are alike.
func everyKind(t *testing.T) []recipe.Recipe {
	t.Helper()
	k, err := conformance.Kernel(t, []float64{1, 0, 2, -3, 5, 0.5}, 2, 3).WithAnchor(0, 2)
	conformance.Must(t, err)
	deep := conformance.Kernel(t, noisy(2, 3, 4).Data, 2, 3, 4)
	rank := recipe.WithKernel(recipe.Percentile, k)
	rank.Percent, rank.Threshold = 30, new(0.1)
	all := []recipe.Recipe{
		rank,
		recipe.WithKernel(recipe.Convolve, deep),
		{Kind: recipe.Dilate, Shape: []int{2, 3}},
		{Kind: recipe.Gaussian, Values: []float64{0.6, 1, 1.7}},
		{Kind: recipe.Gaussian, Values: []float64{1, 2}, Engine: "fir", Precise: true},
		{Kind: recipe.Sharpen, Values: []float64{1, 2}, Amount: 1.5},
		{Kind: recipe.Gradient, Values: []float64{1, 2}},
		{Kind: recipe.Bilateral, Values: []float64{0.7, 1.2}, Tolerance: 0.3},
		{Kind: recipe.Guided, Widths: []int{3, 4}, Tolerance: 0.3},
		{Kind: recipe.Denoise, Widths: []int{3, 5}, Patch: 3, Tolerance: 0.3},
		{Kind: recipe.Quadratic, Values: k.Weights(), Products: noisy(21).Data, Shape: []int{2, 3}},
	}
	for _, kind := range []recipe.Kind{recipe.Convolve, recipe.Dilate, recipe.Erode, recipe.Opening, recipe.Closing, recipe.TopHat, recipe.BlackHat} {
		all = append(all, recipe.WithKernel(kind, k))
	}
	return all
}

// These texts are in the digests of outputs that users have stored.
func TestReleasedJSONStays(t *testing.T) {
	k := conformance.Kernel(t, []float64{1, 0.5}, 1, 2)
	median := recipe.WithKernel(recipe.Percentile, k)
	median.Percent, median.Precise = 50, true
	for want, r := range map[string]recipe.Recipe{
		`{"Kind":"gaussian","Values":[2,4],"Shape":null,"Anchor":null,"Percent":0}`:                       {Kind: recipe.Gaussian, Values: []float64{2, 4}},
		`{"Kind":"convolve","Values":[1,0.5],"Shape":[1,2],"Anchor":[0,1],"Percent":0}`:                   recipe.WithKernel(recipe.Convolve, k),
		`{"Kind":"percentile","Values":[1,0.5],"Shape":[1,2],"Anchor":[0,1],"Percent":50,"Precise":true}`: median,
	} {
		if got := jsonOf(t, r); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if got := median.Name(); got != "precise percentile" {
		t.Errorf("the name is %q", got)
	}
}

func TestJSONLosesNothing(t *testing.T) {
	zeros := recipe.Recipe{Kind: recipe.Percentile, Threshold: new(0.0), Line: &recipe.Extent{Widths: []int{3}}}
	for _, r := range append(everyKind(t), zeros) {
		var got recipe.Recipe
		conformance.Must(t, json.Unmarshal([]byte(jsonOf(t, r)), &got))
		if !reflect.DeepEqual(got, r) {
			t.Errorf("got %+v, want %+v", got, r)
		}
	}
}

func TestBadRecipes(t *testing.T) {
	for want, r := range map[string]recipe.Recipe{
		"no filter":        {},
		`no filter "warp"`: {Kind: "warp"},
		`no engine "gpu"`:  {Kind: recipe.Gaussian, Values: []float64{1}, Engine: "gpu"},
		"nil or empty":     recipe.WithKernel(recipe.Erode, nil),
		"25000000 weights": {Kind: recipe.Erode, Shape: []int{5000, 5000}},
		"sigma":            {Kind: recipe.Sharpen, Values: []float64{-1}},
	} {
		if f, err := r.Build(); f != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v and %v, want %s", r, f, err, want)
		}
	}
}

func TestOnlyRecursionsAreNotFinite(t *testing.T) {
	for _, engine := range recipe.Engines() {
		r := recipe.Recipe{Kind: recipe.Gaussian, Values: []float64{20}, Engine: engine}
		recursive := engine == "iir" || strings.HasPrefix(engine, "deriche") || strings.HasPrefix(engine, "young")
		if err := r.CheckFinite(); (err != nil) != recursive {
			t.Errorf("%s: %v", engine, err)
		}
	}
	// Only in a recursion does a NaN spoil everything.
	for _, sigma := range []float64{16, 16.01} {
		r, line := recipe.Recipe{Kind: recipe.Gradient, Values: []float64{sigma}}, noisy(2000)
		line.Data[0] = math.NaN()
		if err := r.CheckFinite(); (err != nil) != math.IsNaN(through(t, line, r).Data[1999]) {
			t.Errorf("a gradient of σ %v: %v", sigma, err)
		}
	}
}
