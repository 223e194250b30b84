package zarr

import (
	"math"
	"testing"

	"github.com/imfilter/imfilter/internal/raster"
)

func int64s(values ...int64) (data []byte) {
	for _, value := range values {
		data = le.AppendUint64(data, uint64(value))
	}
	return data
}

func TestHolds(t *testing.T) {
	for sample, c := range map[string]struct{ yes, no []float64 }{
		"int8":    {[]float64{-128, 127}, []float64{-129, 128, 0.5, math.NaN()}},
		"uint32":  {[]float64{0, math.MaxUint32}, []float64{-1, 1 << 32, math.Inf(1)}},
		"int64":   {[]float64{math.MinInt64, math.MaxInt64}, []float64{1e19}},
		"float16": {[]float64{65504, 0.5, math.NaN(), math.Inf(-1)}, []float64{-9999, 1e5}},
		"float32": {[]float64{1e20, math.NaN(), math.Inf(1)}, []float64{1e39}},
	} {
		a, _ := described(sample, "0", "[1]", "[1]").open(t)
		for i, value := range append(c.yes, c.no...) {
			if want := i < len(c.yes); a.Holds(value) != want {
				t.Errorf("%s holds %v: want %v", sample, value, want)
			}
		}
	}
}

func TestIntegersPastFloat64(t *testing.T) {
	const netCDFFill = math.MinInt64 + 2
	for name, m := range map[string]*memory{
		"fill":      described("int64", "-9223372036854775806", "[3]", "[3]"),
		"attribute": described("int64", "0", "[3]", "[3]").edit(NodeV3, "{}", `{"_FillValue":-9223372036854775806}`),
	} {
		t.Run(name, func(t *testing.T) {
			m.files["c/0"] = int64s(netCDFFill, -1<<53, math.MaxInt64)
			a, r := m.open(t)
			wantEqual(t, encoded(a, must(readBytes(t, r, all(a))), new(float64(netCDFFill))).files["c/0"], m.files["c/0"])
			for _, inexact := range []int64{1<<53 + 1, -1<<53 - 1, netCDFFill + 1, math.MinInt64} {
				m.files["c/0"] = int64s(0, inexact, 0)
				_, err := readBytes(t, r, all(a))
				wantError(t, err, "past 2^53")
			}
		})
	}
}

func TestNoValidSampleIsRoundedOntoNoData(t *testing.T) {
	for _, c := range []struct {
		sample  string
		noData  float64
		samples []byte
		want    []float64
	}{
		{"int32", 5, raster.BytesOf([]float64{5, 4.9, 5.2, 1e12}), []float64{5, 4, 6, math.MaxInt32}},
		{"int8", -128, raster.BytesOf([]int16{-128, -300, 300, 1}), []float64{-128, -127, 127, 1}},
		{"float16", 2048, raster.BytesOf([]float32{2048, 2048.5, 2047.9, 1}), []float64{2048, 2050, 2047, 1}},
	} {
		a, _ := described(c.sample, "0", "[4]", "[3]").open(t)
		_, r := encoded(a, c.samples, &c.noData).open(t)
		wantEqual(t, readValues(t, r, all(a)), c.want)
	}
}
