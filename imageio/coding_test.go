package imageio

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// codingOf reads each component's sampling and table, without the code under test.
func codingOf(file []byte) (sampling string, tables [][]byte) {
	slots := map[byte][]byte{}
	var components []byte
	for rest := file[2:]; rest[1] != 0xda; {
		end := 2 + int(rest[2])<<8 + int(rest[3])
		body := rest[4:end]
		for rest[1] == 0xdb && len(body) > 0 {
			length := 1 + 64<<(body[0]>>4)
			slots[body[0]&15], body = body[1:length], body[length:]
		}
		if rest[1] >= 0xc0 && rest[1] <= 0xc2 {
			components = body[6:]
		}
		rest = rest[end:]
	}
	for c := range slices.Chunk(components, 3) {
		sampling, tables = sampling+fmt.Sprintf(" %x", c[1]), append(tables, slots[c[2]])
	}
	return sampling[1:], tables
}

func withApp1(file []byte, body string) []byte {
	length := len(body) + 2
	return slices.Concat(file[:2], []byte{0xff, 0xe1, byte(length >> 8), byte(length)}, []byte(body), file[2:])
}

func TestAJPEGKeepsItsTablesAndSampling(t *testing.T) {
	// These are not luma and chroma, or have one component, whose sampling means nothing.
	others := map[string]string{"layout-cmyk.jpg": "11 11 11", "layout-rgb-subsampled.jpg": "11 11 11", "layout-grey-2x2.jpg": "11"}
	paths, _ := filepath.Glob("testdata/*.jpg")
	for _, path := range paths {
		source := contents(t, path)
		file := encoded(t, decoded(t, source, nil), nil)
		want, wantTables := codingOf(source)
		if other := others[filepath.Base(path)]; other != "" {
			want, wantTables = other, wantTables[:1]
		}
		got, tables := codingOf(file)
		if got != want || !slices.EqualFunc(tables[:len(wantTables)], wantTables, bytes.Equal) {
			t.Errorf("%s: got %s and %v, want %s and %v", path, got, tables, want, wantTables)
		}
	}
}

// A ramp loses little at any sampling, and shows a block that is out of place.
func TestEverySamplingHoldsThePicture(t *testing.T) {
	ramp := image.NewRGBA(image.Rect(0, 0, 601, 75))
	for i := range 601 * 75 {
		x, y := i%601, i/601
		ramp.SetRGBA(x, y, color.RGBA{uint8(max(x%200-100, 100-x%200) * 2), uint8(3 * y), uint8(x / 3), 255})
	}
	fine := encoded(t, Still(image.NewRGBA(image.Rect(0, 0, 1, 1))), &Options{Format: JPEG, Quality: 100})
	frame := bytes.Index(fine, []byte{0xff, 0xc0})
	for sampling, want := range map[string]string{
		"\x11\x11\x11": "", "\x21\x11\x11": "", "\x12\x11\x11": "", "\x22\x11\x11": "", "\x41\x11\x11": "", "\x14\x11\x11": "",
		"\x32\x11\x11": "", "\x42\x11\x11": "", "\x22\x21\x12": "", "\x11\x22\x11": "", "\x21\x21\x21": "",
		"\x44\x11\x11": "11 11 11", "\x31\x21\x11": "11 11 11", // libjpeg reads neither in one scan
	} {
		fine[frame+11], fine[frame+14], fine[frame+17] = sampling[0], sampling[1], sampling[2]
		p := decoded(t, fine, nil)
		p.Image = ramp
		file := encoded(t, p, nil)
		if want == "" {
			want = fmt.Sprintf("% x", sampling)
		}
		got, _ := codingOf(file)
		if mean, worst := distance(viaLibjpeg(t, file), ramp); got != want || mean > 2 || worst > 7 {
			t.Errorf("% x is written as %s, and is %.2f levels off, at worst %v", sampling, got, mean, worst)
		}
	}
}

// viaLibjpeg falls back on our own reader, which other tests hold to libjpeg's results.
func viaLibjpeg(t *testing.T, file []byte) image.Image {
	if _, err := exec.LookPath("djpeg"); err == nil {
		djpeg := exec.Command("djpeg", "-bmp")
		djpeg.Stdin = bytes.NewReader(file)
		file, err = djpeg.Output()
		conformance.Must(t, err)
	}
	return decoded(t, file, nil).Image
}

func TestATurnedJPEGHasItsCodingTurnedToo(t *testing.T) {
	source := contents(t, "testdata/layout-440.jpg")
	_, before := codingOf(source)
	sampling, after := codingOf(encoded(t, decoded(t, withApp1(source, exifTag+orientedEXIF(6)), nil), nil))
	// The first row and the first column of figure A.6 in T.81.
	row, column := []int{0, 1, 5, 6, 14, 15, 27, 28}, []int{0, 2, 3, 9, 10, 20, 21, 35}
	for i := range row {
		if sampling != "21 11 11" || after[0][row[i]] != before[0][column[i]] || after[0][61] != before[0][62] {
			t.Fatalf("got %s and %v from %v", sampling, after[0], before[0])
		}
	}
}

func TestAQualityOverrulesTheSource(t *testing.T) {
	p := opened(t, "testdata/layout-440.jpg")
	for quality, want := range map[int]string{89: "22 11 11", 90: "11 11 11", 0: "11 11 11"} {
		source, standardQuality := p, quality
		if quality == 0 {
			source, standardQuality = Still(p.Image), 90
		}
		var standard bytes.Buffer
		conformance.Must(t, jpeg.Encode(&standard, p.Image, &jpeg.Options{Quality: standardQuality}))
		_, wantTables := codingOf(standard.Bytes())
		got, tables := codingOf(encoded(t, source, &Options{Format: JPEG, Quality: quality}))
		if got != want || !slices.EqualFunc(tables, wantTables, bytes.Equal) {
			t.Errorf("quality %d gives %s and %v", quality, got, tables)
		}
	}
}

func TestAStepOfZeroIsWrittenAsOne(t *testing.T) {
	source := encoded(t, Still(image.NewGray(image.Rect(0, 0, 8, 8))), &Options{Format: JPEG})
	source[bytes.Index(source, []byte{0xff, 0xdb})+5+63] = 0
	if _, tables := codingOf(encoded(t, decoded(t, source, nil), nil)); tables[0][63] != 1 {
		t.Errorf("got %v", tables[0])
	}
}

func TestAJPEGIsNoLargerThanLibjpegReads(t *testing.T) {
	encoded(t, Still(image.NewGray(image.Rect(0, 0, 65500, 1))), &Options{Format: JPEG})
	err := Encode(io.Discard, Still(image.NewGray(image.Rect(0, 0, 1, 65501))), &Options{Format: JPEG})
	if !strings.Contains(fmt.Sprint(err), "holds 65500") {
		t.Errorf("got %v", err)
	}
}

func TestAJPEGWithStrayBytesAfterItsStartIsRead(t *testing.T) {
	file := slices.Insert(contents(t, "testdata/jpeg-300dpi.jpg"), 2, 0, 0, 'x', 0xff, 0)
	got, warnings := withWarnings(t, file)
	if _, worst := distance(got.Image, viaStandardPNG(t, "testdata/jpeg-300dpi.want.png")); worst > 3 || warnings != "" {
		t.Errorf("%v levels off, with warnings %q", worst, warnings)
	}
}

func TestGrayWithAlphaStaysSoInPNG(t *testing.T) {
	const depthAt, colourTypeAt, grayWithAlpha, rgba = 24, 25, 4, 6
	bounds := image.Rect(0, 0, 7, 3)
	for depth, img := range map[byte]draw.Image{8: image.NewNRGBA(bounds), 16: image.NewNRGBA64(bounds)} {
		for i := range uint16(21) {
			img.Set(int(i%7), int(i/7), color.NRGBA64{3001 * i, 3001 * i, 3001 * i, 65535 - 257*i})
		}
		p := &Picture{Frame: Frame{Image: img}, Profile: profileOf("GRAY", 130), origin: origin{grayWithAlpha: true}}
		p = through(t, p, PNG)
		file := encoded(t, p, nil)
		back, _, err := image.Decode(bytes.NewReader(file))
		conformance.Must(t, err)
		if _, worst := distance(back, img); worst > 0 || file[depthAt] != depth || file[colourTypeAt] != grayWithAlpha || p.Profile == nil {
			t.Errorf("%d bits: type %d of %d bits, %v levels off", depth, file[colourTypeAt], file[depthAt], worst)
		}
		for _, tinted := range []color.NRGBA{{9, 0, 0, 255}, {0, 0, 9, 255}} {
			img.Set(6, 2, tinted)
			p.Image = img
			if got := encoded(t, p, nil)[colourTypeAt]; got != rgba {
				t.Errorf("%d bits with %v: type %d", depth, tinted, got)
			}
		}
	}
}

func TestALimitComesBeforeTheRestIsRead(t *testing.T) {
	img := noisy(image.NewRGBA(image.Rect(0, 0, 40, 30)), false)
	for _, format := range writable {
		for _, profile := range [][]byte{nil, profileOf("RGB ", 70000)} {
			file := encoded(t, &Picture{Frame: Frame{Image: img}, Profile: profile}, &Options{Format: format})
			const length = 1 << 20
			rest := &io.LimitedReader{R: zeros{}, N: length}
			_, err := Decode(io.MultiReader(bytes.NewReader(file), rest), &Options{MaxPixels: 1199})
			if read := length - rest.N; !errors.Is(err, ErrTooLarge) || read > int64(len(file)+firstHead) {
				t.Errorf("%s: %v, after %d bytes past its %d", format, err, read, len(file))
			}
			decoded(t, append(file, make([]byte, 4*firstHead)...), &Options{MaxPixels: 1200})
		}
	}
}
