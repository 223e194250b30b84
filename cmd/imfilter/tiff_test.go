package main

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/file/tiff"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// rowTIFF is one row of pixels. The layout's width, and unless they are set its format and bands, are filled in.
func rowTIFF(t *testing.T, l tiff.Layout, samples any, fields ...tiff.Field) []byte {
	t.Helper()
	data, err := binary.Append(nil, binary.LittleEndian, samples)
	conformance.Must(t, err)
	l.Samples, l.Format = max(l.Samples, 1), max(l.Format, tiff.Unsigned)
	l.Width, l.Height = len(data)/l.SampleSize()/l.Samples, 1
	rows := func(dst []byte, plane int) { copy(dst, data[plane*len(dst):]) }
	var file bytes.Buffer
	conformance.Must(t, tiff.Encoder{}.Encode(&file, []tiff.Output{{Layout: l, Fields: fields, Rows: rows}}))
	return file.Bytes()
}

func firstPageOf(t *testing.T, content []byte) (*tiff.Page, []byte) {
	t.Helper()
	file, err := tiff.Open(io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))))
	conformance.Must(t, err)
	page := file.Pages[0]
	conformance.Must(t, page.Err)
	samples := make([]byte, page.Size())
	conformance.Must(t, new(tiff.Decoder).Decode(samples, page))
	return page, samples
}

func textIn(page *tiff.Page, tag tiff.Tag) (text string) {
	for _, field := range page.Fields(tag) {
		text += field.Text()
	}
	return text
}

func TestEachKindOfSampleKeepsItsKind(t *testing.T) {
	const mean, slope = "convolve -kernel box:3,1", "convolve -kernel sobel-x -out-type float32"
	grey := func(bits int) tiff.Layout { return tiff.Layout{Bits: bits, Photometric: tiff.BlackIsZero} }
	signed := func(bits int) tiff.Layout {
		return tiff.Layout{Bits: bits, Format: tiff.Signed, Photometric: tiff.BlackIsZero}
	}
	bands := tiff.Layout{Bits: 16, Samples: 5, Photometric: tiff.BlackIsZero, Alpha: tiff.Straight, BeforeAlpha: 1}
	planes := tiff.Layout{Bits: 8, Samples: 2, Photometric: tiff.BlackIsZero, Alpha: tiff.Straight, Planar: true}
	rgb := tiff.Layout{Bits: 8, Samples: 3, Photometric: tiff.RGB}
	for name, c := range map[string]struct {
		layout       tiff.Layout
		line, noData string
		in, want     any
		// bits and wantNoData are set if they change.
		bits       int
		wantNoData string
	}{
		"12 bits saturate":           {layout: grey(12), line: "sharpen -amount 100", in: []uint16{1000, 3000}, want: []uint16{0, 4095}},
		"12 bits stop below no data": {layout: grey(12), line: "sharpen -amount 100", noData: "4095", in: []uint16{1000, 3000, 4095}, want: []uint16{0, 4094, 4095}},
		"12 bits in linear light":    {layout: grey(12), line: mean + " -linear", in: []uint16{0, 4095}, want: []uint16{2508, 3423}},
		"4 bits":                     {layout: grey(4), line: mean, in: []uint8{0, 15, 0}, want: []uint8{5, 5, 5}},
		"a median of 1 bit":          {layout: grey(1), line: "median", in: []uint8{0, 1, 0, 0, 1, 1, 1, 0, 1}, want: []uint8{0, 0, 0, 0, 1, 1, 1, 1, 1}},
		"a mean of 1 bit":            {layout: grey(1), line: mean, in: []uint8{0, 1}, want: []uint8{85, 170}, bits: 8},
		"0 is white":                 {layout: tiff.Layout{Bits: 8}, line: "dilate", in: []uint8{9, 50, 70}, want: []uint8{9, 9, 50}},
		"0 is white, and no data":    {layout: tiff.Layout{Bits: 8}, line: "dilate", noData: "9", in: []uint8{9, 50, 70}, want: []uint8{9, 50, 50}},
		"a slope where 0 is white":   {layout: tiff.Layout{Bits: 8}, line: slope, in: []uint8{1, 2, 2}, want: []float32{-4, -4, 0}, bits: 32},
		"a slope of inks in a region": {
			layout: tiff.Layout{Bits: 8, Samples: 4, Photometric: tiff.CMYK}, line: slope + " -region 1,0,1,1",
			in: []uint8{1, 2, 3, 4, 2, 4, 6, 4}, want: []float32{1, 2, 3, 4, -4, -8, -12, 0}, bits: 32,
		},
		"energy where 0 is white": {
			layout: tiff.Layout{Bits: 8}, line: "quadratic -filter teager-row -out-type float32",
			in: []uint8{0, 0}, want: []float32{0, 0}, bits: 32,
		},
		"floats brighten where 0 is white": {layout: tiff.Layout{Bits: 8}, line: "dilate -out-type float32", in: []uint8{9, 50, 70}, want: []float32{9, 9, 50}, bits: 32},
		"inks beside a band": {
			layout: tiff.Layout{Bits: 8, Samples: 5, Photometric: tiff.CMYK}, line: "dilate",
			in: []uint8{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, want: []uint8{1, 2, 3, 4, 10, 1, 2, 3, 4, 10},
		},
		"alpha among bands": {
			layout: bands, line: mean,
			in: []uint16{1, 2, 300, 4, 5, 9, 9, 0, 9, 9}, want: []uint16{1, 2, 200, 4, 5, 1, 2, 100, 4, 5},
		},
		"alpha as a plain band": {
			layout: bands, line: mean + " -last-axis channels",
			in: []uint16{0, 0, 300, 0, 0, 9, 9, 0, 9, 9}, want: []uint16{3, 3, 200, 3, 3, 6, 6, 100, 6, 6},
		},
		"alpha in a plane":       {layout: planes, line: mean, in: []uint8{10, 99, 255, 0}, want: []uint8{10, 10, 170, 85}},
		"alpha beside a slope":   {layout: planes, line: slope, in: []uint8{1, 2, 255, 255}, want: []float32{-4, -4, 255, 255}, bits: 32},
		"floats beside a region": {layout: rgb, line: slope + " -region 1,0,1,1", in: []uint8{1, 2, 3, 2, 4, 6}, want: []float32{1, 2, 3, -4, -8, -12}, bits: 32},
		"int8 stays valid":       {layout: signed(8), line: "sharpen -amount 100", noData: "-128", in: []int8{-100, 100, -128}, want: []int8{-127, 127, -128}},
		"int32 stays valid":      {layout: signed(32), line: mean, noData: "0", in: []int32{-1, 1, 0}, want: []int32{-1, 1, 0}},
		"no data that floats lack": {
			layout: signed(32), line: "blur -sigma 0 -out-type float32", noData: "-2147483647",
			in: []int32{7, -2147483647}, want: []float32{7, float32(math.NaN())}, bits: 32, wantNoData: "nan",
		},
		"no data by the flag": {layout: grey(8), line: mean + " -nodata 9", noData: "0", in: []uint8{0, 0, 9}, want: []uint8{0, 0, 9}, wantNoData: "9"},
	} {
		t.Run(name, func(t *testing.T) {
			var fields []tiff.Field
			if c.noData != "" {
				fields = append(fields, tiff.Text(tiff.TagNoData, c.noData))
			}
			in := rowTIFF(t, c.layout, c.in, fields...)
			page, got := firstPageOf(t, []byte(succeed(t, c.line+" - -", in...)))
			want, err := binary.Append(nil, binary.LittleEndian, c.want)
			conformance.Must(t, err)
			source, _ := firstPageOf(t, in)
			layout := source.Layout
			if c.bits != 0 {
				layout.Bits = c.bits
			}
			if _, isFloat := c.want.([]float32); isFloat {
				layout.Format = tiff.Float
			}
			if !bytes.Equal(got, want) || page.Layout != layout {
				t.Errorf("got %v in %+v, want %v", got, page.Layout, want)
			}
			if said := textIn(page, tiff.TagNoData); said != cmp.Or(c.wantNoData, c.noData) {
				t.Errorf("the no-data value is %q", said)
			}
		})
	}
}

// The way to PNG does not go through a document, so it is a reference for the one that does.
func TestATIFFShowsWhatItsPictureWould(t *testing.T) {
	for name := range strings.FieldsSeq("rgb planar palette grey-alpha rgba-opencv white-is-zero g4-black-is-zero jpeg-ycbcr jpeg-grey") {
		name = "tiff-" + name + ".tif"
		t.Run(name, func(t *testing.T) {
			amongSamples(t, "imageio/"+name)
			for _, line := range []string{"blur -sigma 1 -engine fir", "dilate", "erode -region 2,1,9,5", "convolve -kernel sobel-x"} {
				succeed(t, line+" "+name+" out.tif")
				succeed(t, line+" "+name+" out.png")
				succeed(t, "blur -sigma 0 out.png want.npy")
				succeed(t, "blur -sigma 0 out.tif out.png")
				succeed(t, "blur -sigma 0 out.png got.npy")
				got, want := samplesIn[uint8](t, "got.npy"), samplesIn[uint8](t, "want.npy")
				near := func(a, b uint8) bool { return max(a, b)-min(a, b) <= 1 }
				if len(want) == 0 || !slices.EqualFunc(got, want, near) {
					t.Errorf("%s gives another picture", line)
				}
			}
		})
	}
}

func TestRegionsAreUprightAndTheSamplesStayTurned(t *testing.T) {
	// Where the upright picture's top left pixel lies in a stored page of 3×2.
	for orientation, corner := range map[byte]int{1: 0, 2: 2, 3: 5, 4: 3, 5: 0, 6: 3, 7: 5, 8: 2} {
		samples := []uint8{1, 2, 3, 4, 5, 6}
		var file bytes.Buffer
		conformance.Must(t, tiff.Encoder{}.Encode(&file, []tiff.Output{{
			Layout: tiff.Layout{Width: 3, Height: 2, Samples: 1, Bits: 8, Format: tiff.Unsigned, Photometric: tiff.BlackIsZero},
			Fields: []tiff.Field{tiff.Opaque(tiff.TagOrientation, []byte{orientation})},
			Rows:   func(dst []byte, _ int) { copy(dst, samples) },
		}}))
		page, got := firstPageOf(t, []byte(succeed(t, "erode -border constant -region 0,0,1,1 - -", file.Bytes()...)))
		samples[corner] = 0
		if !bytes.Equal(got, samples) || page.Number(tiff.TagOrientation, 0) != int(orientation) {
			t.Errorf("orientation %d gives %v, want %v", orientation, got, samples)
		}
	}
}

func TestAPaletteWithAnExtraSampleKeepsIt(t *testing.T) {
	layout := tiff.Layout{Bits: 2, Samples: 2, Photometric: tiff.Palette}
	redAndBlue := tiff.Opaque(tiff.TagColorMap, []byte{90, 0, 0, 0, 0, 0, 0, 0, 0, 30, 0, 0})
	in := rowTIFF(t, layout, []uint8{0, 3, 1, 0}, redAndBlue, tiff.Text(tiff.TagDescription, `{"shape": [1, 2, 2], "by": "me"}`))
	page, got := firstPageOf(t, []byte(succeed(t, "convolve -kernel box:3,1 - -", in...)))
	if !bytes.Equal(got, []byte{60, 0, 10, 170, 30, 0, 20, 85}) || page.Photometric != tiff.RGB || page.Fields(tiff.TagColorMap) != nil {
		t.Errorf("got %v in %+v", got, page.Layout)
	}
	if said := textIn(page, tiff.TagDescription); said != `{"axes":"YXS","by":"me","shape":[1,2,4]}` {
		t.Errorf("the description is %s", said)
	}
}

func TestFieldsAreKeptUnlessTheyAreStaleOrPrivate(t *testing.T) {
	const unknown, layers = 60000, 37724
	const packet = `<x:xmpmeta xmlns:x="adobe:ns:meta/" xmlns:xmp="http://ns.adobe.com/xap/1.0/"><xmp:Label>Alps</xmp:Label><xmp:Thumbnails>small</xmp:Thumbnails></x:xmpmeta>`
	in := rowTIFF(t, tiff.Layout{Bits: 8}, []uint8{1}, tiff.Text(unknown, "novel"), tiff.Text(layers, "layers"), tiff.Opaque(tiff.TagXMP, []byte(packet)))
	// A directory of EXIF with a date and a maker's note, to which the field that stands in for the layers points.
	withEXIF := bytes.Replace(in, []byte("\x5c\x93\x02\x00\x07\x00\x00\x00"), []byte("\x69\x87\x04\x00\x01\x00\x00\x00"), 1)
	binary.LittleEndian.PutUint32(withEXIF[bytes.Index(withEXIF, []byte("\x69\x87"))+8:], uint32(len(in)))
	withEXIF = append(withEXIF, "\x02\x00"+"\x03\x90\x02\x00\x04\x00\x00\x00May\x00"+"\x7c\x92\x07\x00\x04\x00\x00\x00note"+"\x00\x00\x00\x00"...)
	for _, c := range []struct {
		flags, want string
		in          []byte
	}{{"", "novel", in}, {"", "novel", withEXIF}, {"-keep-metadata", "novel Alps", in}, {"-keep-metadata", "novel Alps May", withEXIF}} {
		// The second run reads what the first wrote.
		out := succeed(t, "blur - - "+c.flags, []byte(succeed(t, "blur - - "+c.flags, c.in...))...)
		for word := range strings.FieldsSeq("novel layers Alps small May note") {
			if strings.Contains(out, word) != strings.Contains(c.want, word) {
				t.Errorf("%q is wrongly there or not, with the flags %q", word, c.flags)
			}
		}
	}
}

func TestAnOffsetFollowsTheFilter(t *testing.T) {
	const metadata = `<GDALMetadata><Item name="OFFSET" sample="0" role="offset">273.15</Item></GDALMetadata>`
	in := rowTIFF(t, tiff.Layout{Bits: 16, Photometric: tiff.BlackIsZero}, []uint16{1, 2}, tiff.Text(tiff.TagGDALMetadata, metadata))
	inverted := rowTIFF(t, tiff.Layout{Bits: 16}, []uint16{1, 2}, tiff.Text(tiff.TagGDALMetadata, metadata))
	if _, _, warning := call("convolve -kernel sobel-x - -", inverted...); !strings.Contains(warning, "offset, which does not fit") {
		t.Errorf("where 0 is white, the warning is %q", warning)
	}
	for line, want := range map[string]string{"blur": ">273.15<", "convolve -kernel sobel-x": ">0<", "quadratic -filter teager": "offset, which does not fit"} {
		if _, out, warning := call(line+" - -", in...); !strings.Contains(out+warning, want) {
			t.Errorf("%s: no %q; %s", line, want, warning)
		}
	}
}

func TestWhatIsLostIsNamedAndNotLostInPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	for want, field := range map[string]tiff.Field{
		"LSM":                    tiff.Text(34412, "offsets"),
		"OME-XML":                tiff.Text(tiff.TagDescription, "<OME><Image"),
		"description of a stack": tiff.Text(tiff.TagDescription, `{"shape": [7, 7]}`),
		"missing samples":        tiff.Text(tiff.TagNoData, "some"),
	} {
		in := rowTIFF(t, tiff.Layout{Bits: 8}, []uint8{1, 200}, field)
		write(t, "in.tif", in)
		for out, wantCode := range map[string]int{"out.tif": 0, "in.tif": exitFailure} {
			if code, _, said := call("blur in.tif " + out); code != wantCode || !strings.Contains(said, want) || !bytes.Equal(contentOf(t, "in.tif"), in) {
				t.Errorf("%s, to %s: exit %d, %s", want, out, code, said)
			}
		}
	}
}

func TestNumbersReachOtherFormats(t *testing.T) {
	inFolder(t)
	succeed(t, "blur - twelve.npy", rowTIFF(t, tiff.Layout{Bits: 12, Photometric: tiff.BlackIsZero}, []uint16{1000})...)
	warnsOfNoData(t, "blur - holes.png", rowTIFF(t, tiff.Layout{Bits: 8, Photometric: tiff.BlackIsZero}, []uint8{0, 80}, tiff.Text(tiff.TagNoData, "0"))...)
	succeed(t, "convolve -kernel sobel-x -out-type float32 in.png slope.npy")
	saveArrayOf(t, "in.npy", []uint8{3, 2, 9}, 1, 3)
	succeed(t, "blur -nodata 9 -sigma 0 -out-type float32 in.npy floats.tif")
	page, _ := firstPageOf(t, contentOf(t, "floats.tif"))
	for name, isRight := range map[string]bool{
		"twelve.npy": slices.Equal(samplesIn[uint16](t, "twelve.npy"), []uint16{1000}),
		"holes.png":  slices.Equal(pixelsOf(t, "holes.png"), []uint8{0, 80}),
		"slope.npy":  slices.Equal(samplesIn[float32](t, "slope.npy"), []float32{0, -360, 0, 360, -360, -360}),
		"floats.tif": slices.Equal(samplesIn[float32](t, "floats.tif"), []float32{3, 2, 9}) && textIn(page, tiff.TagNoData) == "9",
	} {
		if !isRight {
			t.Errorf("%s is wrong", name)
		}
	}
	if code, _, said := call("blur -out-type float32 in.png out.png"); code != exitUsage || !strings.Contains(said, "needs a TIFF or a .npy") {
		t.Errorf("floats to PNG: exit %d, %s", code, said)
	}
}

func TestTheFileDecidesWhatItsArrayHolds(t *testing.T) {
	t.Chdir(t.TempDir())
	mirrored := tiff.Opaque(tiff.TagOrientation, []byte{2})
	described := tiff.Text(tiff.TagDescription, `{"shape": [1, 1, 2]}`)
	// In all of them 0 is white.
	for name, c := range map[string]struct {
		in   []byte
		want []float64
	}{
		"a picture of 1 bit":   {rowTIFF(t, tiff.Layout{Bits: 1}, []uint8{0, 1}, mirrored), []float64{0, 255}},
		"a picture of 4 bits":  {rowTIFF(t, tiff.Layout{Bits: 4}, []uint8{0, 1}, mirrored), []float64{238, 255}},
		"a picture of 8 bits":  {rowTIFF(t, tiff.Layout{Bits: 8}, []uint8{0, 1}, mirrored), []float64{254, 255}},
		"a picture of 12 bits": {rowTIFF(t, tiff.Layout{Bits: 12}, []uint16{0, 1}, mirrored), []float64{4094, 4095}},
		"an array of 1 bit":    {rowTIFF(t, tiff.Layout{Bits: 1}, []uint8{0, 1}, mirrored, described), []float64{0, 1}},
		"an array of 8 bits":   {rowTIFF(t, tiff.Layout{Bits: 8}, []uint8{0, 1}, mirrored, described), []float64{0, 1}},
	} {
		for _, line := range []string{"blur -sigma 0", "median -size 1", "blur -sigma 0 -out-type float32", "median -size 1 -out-type float32"} {
			succeed(t, line+" - out.npy", c.in...)
			succeed(t, "blur -sigma 0 -out-type float32 out.npy floats.npy")
			got := samplesIn[float32](t, "floats.npy")
			if !slices.EqualFunc(got, c.want, func(a float32, b float64) bool { return float64(a) == b }) {
				t.Errorf("%s, %s: got %v, want %v", name, line, got, c.want)
			}
		}
	}
}

func TestALargeCompressedPageIsReadInParts(t *testing.T) {
	samples := make([]byte, 1<<20)
	for i := range samples {
		samples[i] = byte(i / 4099)
	}
	var file bytes.Buffer
	conformance.Must(t, tiff.Encoder{Deflate: true}.Encode(&file, []tiff.Output{{
		Layout: tiff.Layout{Width: 1 << 10, Height: 1 << 10, Samples: 1, Bits: 8, Format: tiff.Unsigned},
		Rows:   func(dst []byte, y int) { copy(dst, samples[y<<10:]) },
	}}))
	page, got := firstPageOf(t, []byte(succeed(t, "blur -sigma 0 - -", file.Bytes()...)))
	if !bytes.Equal(got, samples) || !page.IsCompressed() {
		t.Error("the samples differ, or are not compressed")
	}
}

func FuzzTIFFToTIFF(f *testing.F) {
	for name := range strings.FieldsSeq("nodata-int32 twelve-bits sparse bilevel cmyk two-sizes.ome lut-imagej masked three-slices") {
		content, err := os.ReadFile("testdata/inputs/" + name + ".tif")
		conformance.Must(f, err)
		f.Add(content, uint8(len(name)))
	}
	flags := []string{"", "-sigma-z 1", "-out-type float32", "-linear -keep-metadata", "-last-axis channels", "-last-axis x"}
	f.Fuzz(func(t *testing.T, content []byte, choice uint8) {
		code, out, _ := call("blur -max-megapixels 0.05 -format tiff - - "+flags[int(choice)%len(flags)], content...)
		if code != 0 {
			return
		}
		if code, _, said := call("blur -sigma 0 - -", []byte(out)...); code != 0 {
			t.Errorf("the output cannot be read: %s", said)
		}
	})
}
