package describe

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

var grey = Page{Width: 5, Height: 4, Samples: 1}

func said(s Stack, ok bool) string {
	if !ok {
		return "none"
	}
	return fmt.Sprint(s.Axes, s.Shape, s.Pages)
}

func TestStacks(t *testing.T) {
	planes := Page{Width: 5, Height: 4, Samples: 3, Planar: true}
	for _, c := range []struct {
		text string
		page Page
		want string
	}{
		{"ImageJ=1.5\nimages=24\nchannels=2\nslices=3\nframes=4\n", grey, "TZCYX[4 3 2 4 5] 24"},
		{"ImageJ=1.5\nimages=7\nslices=3", grey, "IYX[7 4 5] 7"},
		{"ImageJ=1.5\nslices=0", grey, "none"},
		{"ImageJ=1.5\nslices=99999999999999999999\nframes=2", grey, "none"},
		{`{"shape": [2, 3, 4, 5]}`, planes, "QQYX[2 3 4 5] 2"},
		{`{"shape": [2, 3, 4, 5], "axes": "ZSYX"}`, planes, "ZSYX[2 3 4 5] 2"},
		{`{"shape": [1, 4, 5, 1]}`, grey, "QYXS[1 4 5 1] 1"},
		{`{"shape": [5]}`, Page{Width: 5, Height: 1, Samples: 1}, "X[5] 1"},
		{`{"shape": [5]}`, grey, "none"},
		{`{"shape": [-1, 4, 5]}`, grey, "none"},
	} {
		read := map[Kind]func(string, Page) (Stack, bool){ImageJ: ImageJStack, Tifffile: TifffileStack}[KindOf(c.text)]
		if got := said(read(c.text, c.page)); got != c.want {
			t.Errorf("%q is %s, want %s", c.text, got, c.want)
		}
	}
}

func TestImageJRewritten(t *testing.T) {
	const line = "ImageJ=1\ncf=0\nc0=10\nc1=2\nvunit=K\nunit=um\nmin=3\nmax=9\n"
	for _, c := range []struct {
		text    string
		gain    float64
		toFloat bool
		want    string
		lost    int
	}{
		{line, 1, false, line, 0},
		{line, 0.5, false, "ImageJ=1\ncf=0\nc0=5\nc1=2\nvunit=K\nunit=um\n", 0},
		{line, 1, true, "ImageJ=1\nunit=um\nmin=3\nmax=9\n", 1},
		{strings.Replace(line, "cf=0", "cf=4", 1), 0, false, "ImageJ=1\nunit=um\n", 1},
		{"ImageJ=1\nmax=9\n", 0, true, "ImageJ=1\n", 0},
	} {
		if got, lost := ImageJRewritten(c.text, c.gain, c.toFloat); got != c.want || len(lost) != c.lost {
			t.Errorf("%+v gives %q, and loses %q", c, got, lost)
		}
	}
}

func TestImageJWithoutRanges(t *testing.T) {
	const sizes = "\x00\x00\x00\x1c\x00\x00\x00\x01\x00\x00\x00\x02\x00\x00\x00\x03"
	const data = "IJIJinfo\x00\x00\x00\x01rang\x00\x00\x00\x01luts\x00\x00\x00\x01abbccc"
	newSizes, newData := ImageJWithoutRanges([]byte(sizes), []byte(data))
	if string(newSizes) != "\x00\x00\x00\x14\x00\x00\x00\x01\x00\x00\x00\x03" || string(newData) != "IJIJinfo\x00\x00\x00\x01luts\x00\x00\x00\x01accc" {
		t.Errorf("got %q and %q", newSizes, newData)
	}
	for _, cut := range [][2]string{{"", data}, {sizes[:7], data}, {sizes[:8], data}, {sizes, data[:30]}, {sizes, "x" + data}} {
		newSizes, newData := ImageJWithoutRanges([]byte(cut[0]), []byte(cut[1]))
		if [2]string{string(newSizes), string(newData)} != cut {
			t.Errorf("%q becomes %q and %q", cut, newSizes, newData)
		}
	}
}

const (
	statistic = `<Item name="STATISTICS_MEAN" sample="0">7</Item>`
	packing   = `<Item name="OFFSET" sample="0" role="offset">-273.50</Item><Item name='SCALE' role='scale'>0.01</Item><Item name="a">&amp;lt;</Item>`
)

func gdal(items string) string { return "<GDALMetadata>" + items + "</GDALMetadata>" }

func TestGDALMetadata(t *testing.T) {
	for gain, offset := range map[float64]string{1: "-273.50", 0: "0", 2: "-547"} {
		want := gdal(strings.Replace(packing, "-273.50", offset, 1))
		if got, err := GDALMetadata(gdal(statistic+packing)+"\x00", gain); got != want || err != nil {
			t.Errorf("a gain of %v gives %s, %v", gain, got, err)
		}
	}
	if got, err := GDALMetadata(gdal(statistic), 1); got != "" || err != nil {
		t.Errorf("statistics alone give %q, %v", got, err)
	}
	for _, bad := range []string{"", "<GDALMetadata>", gdal("</a>"), gdal(`<Item role="offset">x</Item>`), gdal(strings.Repeat("<a>", 300) + strings.Repeat("</a>", 300))} {
		if _, err := GDALMetadata(bad, 0); err == nil {
			t.Errorf("%.40q is taken", bad)
		}
	}
}

func TestNoData(t *testing.T) {
	half, single, double := Number{Bits: 16, Float: true}, Number{Bits: 32, Float: true}, Number{Bits: 64, Float: true}
	long := Number{Bits: 64, Signed: true}
	for _, c := range []struct {
		text   string
		sample Number
		want   float64
		held   bool
	}{
		{" 255\x00", Number{Bits: 8}, 255, true},
		{"256", Number{Bits: 8}, 256, false},
		{"-1", Number{Bits: 8}, -1, false},
		{"0,5", Number{Bits: 8}, 0.5, false},
		{"nan", Number{Bits: 8}, math.NaN(), false},
		{"-2147483647", Number{Bits: 32, Signed: true}, -2147483647, true},
		{"-9223372036854775808", long, math.MinInt64, true},
		{"-9223372036854775807", long, math.MinInt64, false},
		{"-9999", half, -10000, true},
		{"0.1", single, float64(float32(0.1)), true},
		{"-3.4028235e+38", single, -math.MaxFloat32, true},
		{"1e39", single, 1e39, false},
		{"-1.#IND", single, math.NaN(), true},
		{"-1.#INF", single, math.Inf(-1), true},
		{"-1.79769313486232e+308", double, -math.MaxFloat64, true},
	} {
		got, held, err := ParseNoData(c.text, c.sample)
		if fmt.Sprint(got) != fmt.Sprint(c.want) || held != c.held || err != nil {
			t.Errorf("%+v is %v, %v, %v", c, got, held, err)
		}
		again, _, err := ParseNoData(FormatNoData(got), double)
		if fmt.Sprint(again) != fmt.Sprint(got) || err != nil {
			t.Errorf("%v is printed as %s", got, FormatNoData(got))
		}
	}
	if got := FormatNoData(math.MinInt64); got != "-9223372036854775808" {
		t.Errorf("the lowest int64 is printed as %s", got)
	}
	if _, _, err := ParseNoData("none", single); err == nil {
		t.Error("a word is taken")
	}
}

func greyPages(count int) []Page { return slices.Repeat([]Page{grey}, count) }

func FuzzTexts(f *testing.F) {
	for _, seed := range []string{omeSet, ome(image("XYZCT", 2, 2, 1, "<TiffData/>")), gdal(statistic + packing), "ImageJ=1\nslices=4\ncf=0\nc0=1", `{"shape": [4, 4, 5]}`, "-1.#INF"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		ImageJStack(text, grey)
		ImageJRewritten(text, 0, false)
		ImageJWithoutRanges([]byte(text[:len(text)/3]), []byte(text[len(text)/3:]))
		TifffileStack(text, grey)
		_, _, _ = ParseNoData(text, Number{Bits: 64})
		if once, err := GDALMetadata(text, 2); err == nil && once != "" {
			if twice, err := GDALMetadata(once, 1); twice != once {
				t.Errorf("%q becomes %q: %v", once, twice, err)
			}
		}
		o, err := ParseOME(text, greyPages(4))
		if err != nil || len(o.Series) == 0 {
			return
		}
		rewritten, _ := o.Rewritten(OMEChange{})
		again, err := ParseOME(rewritten, greyPages(4))
		if err != nil || seriesOf(again) != seriesOf(o) {
			t.Errorf("%q has other series than %q: %v", rewritten, text, err)
		}
	})
}
