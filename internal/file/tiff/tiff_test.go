package tiff

import (
	"bytes"
	"compress/lzw"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	tifflzw "golang.org/x/image/tiff/lzw"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func open(file []byte) (*File, error) {
	return Open(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))))
}

var errTooLarge = errors.New("too large for a test")

// firstPage goes through the steps that every caller does.
func firstPage(d *Decoder, file []byte) (*Page, []byte, error) {
	f, err := open(file)
	if err != nil {
		return nil, nil, err
	}
	page := f.Pages[0]
	switch {
	case page.Err != nil:
		return nil, nil, page.Err
	case !page.Addressable() || page.Size() > 1<<20:
		return nil, nil, errTooLarge
	}
	if err := page.Check(); err != nil {
		return nil, nil, err
	}
	samples := make([]byte, page.Size())
	return page, samples, d.Decode(samples, page)
}

func files(t testing.TB, pattern string, count int) map[string][]byte {
	paths, _ := filepath.Glob("testdata/" + pattern)
	if len(paths) != count {
		t.Fatalf("%d files match %s, want %d", len(paths), pattern, count)
	}
	contents := map[string][]byte{}
	for _, path := range paths {
		content, err := os.ReadFile(path)
		conformance.Must(t, err)
		contents[filepath.Base(path)] = content
	}
	return contents
}

// pattern is the formula of testdata/make.py.
func pattern(length int) []byte {
	data := make([]byte, length)
	for i := range data {
		data[i] = byte(i / 5 * 37 % 251)
	}
	return data
}

func TestEveryStorageGivesTheSameSamples(t *testing.T) {
	var shared Decoder
	for name, file := range files(t, "[uif][1248]-*.tif", 12) {
		page, got, err := firstPage(&shared, file)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		kind := fmt.Sprintf("%c%d-%d", " uif"[page.Format], page.SampleSize(), page.Samples)
		if !strings.HasPrefix(name, kind) || page.Width != 21 || page.Height != 19 || page.Planar != strings.Contains(name, "planar") {
			t.Errorf("%s has the layout %+v", name, page.Layout)
		}
		want := pattern(len(got))
		if page.Planar {
			for i, value := range pattern(len(got)) {
				want[i%3*21*19+i/3] = value
			}
		}
		if !bytes.Equal(got, want) {
			t.Errorf("%s has other samples", name)
		}
	}
}

const faxWidth = 5203

// wrongFaxRows compares with the formula of testdata/make.py.
func wrongFaxRows(samples []byte) (rows []int) {
	for i, sample := range samples {
		y, x := i/faxWidth, i%faxWidth
		run := y
		if y >= 64 {
			run = 64*(y-63) + y%7
		}
		set := x >= run && x < 2*run
		if y >= 104 {
			set = x < 90 && (x*x+y*y*x/40)/97%3 == 0
		}
		if set != (sample == 1) {
			rows = append(rows, y)
		}
	}
	return slices.Compact(rows)
}

func TestEveryFaxScheme(t *testing.T) {
	schemes := map[int]bool{}
	for name, file := range files(t, "fax-*.tif", 5) {
		var d Decoder
		page, got, err := firstPage(&d, file)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		schemes[int(page.faxScheme())] = true
		if rows := wrongFaxRows(got); len(rows) > 0 || d.DamagedRows > 0 || len(got) != 130*faxWidth {
			t.Errorf("%s: rows %v are wrong, and %d damaged", name, rows, d.DamagedRows)
		}
	}
	if len(schemes) != 4 {
		t.Errorf("only the schemes %v were reached", schemes)
	}
}

func TestGroup3GoesOnAfterADamagedRow(t *testing.T) {
	file := files(t, "fax-1d.tif", 1)["fax-1d.tif"]
	f, err := open(file)
	conformance.Must(t, err)
	// Ones make no end-of-line code, and the last rows are long enough to take them between two.
	end := f.Pages[0].Number(tagStripOffsets, 0) + f.Pages[0].Number(tagStripSizes, 0)
	copy(file[end-110:], "\xff\xff")
	var d Decoder
	_, got, err := firstPage(&d, file)
	if rows := wrongFaxRows(got); err != nil || len(rows) != 1 || rows[0] == 129 || d.DamagedRows != 1 {
		t.Errorf("rows %v are wrong, and %d damaged: %v", rows, d.DamagedRows, err)
	}
}

// handMade is a page of 2×2 bytes, but for the tags given, with its data at offset 8.
func handMade(data string, tags map[Tag]uint64) []byte {
	var d dialect
	file := append(d.appendNumber([]byte("II*\x00"), uint64(8+len(data)), 4), data...)
	var fields []Field
	for tag, value := range tags {
		fields = append(fields, d.field(tag, typeLong, value))
	}
	for tag, value := range map[Tag]uint64{tagWidth: 2, tagHeight: 2, tagBits: 8, tagStripOffsets: 8} {
		fields = append(fields, d.field(tag, typeLong, value))
	}
	return d.appendDirectory(file, fields, true)
}

func TestUnusualButReadable(t *testing.T) {
	var old bytes.Buffer
	w := lzw.NewWriter(&old, lzw.LSB, 8)
	_, err := io.WriteString(w, "abab")
	conformance.Must(t, errors.Join(err, w.Close()))
	for name, c := range map[string]struct {
		file []byte
		want string
	}{
		"no sizes":         {handMade("abcd", nil), "abcd"},
		"a wrong size":     {handMade("abcd", map[Tag]uint64{tagStripSizes: 1}), "abcd"},
		"no last link":     {bytes.TrimSuffix(handMade("abcd", nil), []byte{0, 0, 0, 0}), "abcd"},
		"a stray tag":      {handMade("abcd", map[Tag]uint64{tagPredictor: 2}), "abcd"},
		"sparse":           {handMade("", map[Tag]uint64{tagStripOffsets: 0, tagStripSizes: 0}), "\x00\x00\x00\x00"},
		"2 bits":           {handMade("\x6f\xc0", map[Tag]uint64{tagBits: 2}), "\x01\x02\x03\x00"},
		"12 bits":          {handMade("\xab\xcd\xef\x12\x34\x56", map[Tag]uint64{tagBits: 12}), "\xbc\x0a\xef\x0d\x23\x01\x56\x04"},
		"old LZW":          {handMade(old.String(), map[Tag]uint64{tagCompression: lzwCoded}), "abab"},
		"a run too long":   {handMade("\x80\x00a\xf0b", map[Tag]uint64{tagCompression: packBitsCoded}), "abbb"},
		"a link to itself": {append(bytes.TrimSuffix(handMade("abcd", nil), []byte{0, 0, 0, 0}), 12, 0, 0, 0), "abcd"},
	} {
		if _, got, err := firstPage(new(Decoder), c.file); err != nil || string(got) != c.want {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	const stored = "\x78\x01\x01\x04\x00\xfb\xffabcd"
	for want, tags := range map[string]map[Tag]uint64{
		"0×2 pixels":            {tagWidth: 0},
		"cut short":             {tagWidth: 1000, tagHeight: 1000},
		"and needs 2":           {tagRowsPerStrip: 1},
		"tiles of 2147483647×2": {tagTileWidth: math.MaxUint32, tagTileHeight: 2},
		"1 samples for 3":       {tagPhotometric: uint64(RGB)},
		"checksum":              {tagCompression: deflated},
		"only thumbnails":       {tagSubfileType: 1},
		"camera raw":            {tagSubfileType: 1, tagSubPages: 8},
		"complex":               {tagSampleFormat: 6},
		"24 bits":               {tagBits: 24},
		"Lab":                   {tagPhotometric: 8},
		"old-style JPEG":        {tagCompression: 6},
		"predictor 2 on 4 bits": {tagCompression: lzwCoded, tagPredictor: 2, tagBits: 4},
	} {
		if _, _, err := firstPage(new(Decoder), handMade(stored+"junk", tags)); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func written(t testing.TB, e Encoder, layout Layout, pages int, resolution Resolution) (file, samples []byte) {
	samples = pattern(layout.Size())
	page := Output{Layout: layout, Resolution: resolution, Fields: []Field{Text(TagDescription, "even")}}
	page.Rows = func(dst []byte, first int) { copy(dst, samples[first*layout.rowSize():]) }
	var out bytes.Buffer
	conformance.Must(t, e.Encode(&out, slices.Repeat([]Output{page}, pages)))
	return out.Bytes(), samples
}

func TestWhatIsWrittenComesBack(t *testing.T) {
	resolution := Resolution{X: 299.9994, Y: 0.125}
	for _, e := range []Encoder{{}, {Deflate: true}, {Deflate: true, Workers: 3, BigEndian: true, bigTIFF: true}, {bigTIFF: true}, {Deflate: true, BigEndian: true, Source: PredictedLZW}} {
		for _, layout := range []Layout{
			{Width: 301, Height: 150, Samples: 1, Bits: 16, Format: Unsigned},
			{Width: 3, Height: 3, Samples: 2, Bits: 64, Format: Signed},
			{Width: 3, Height: 3, Samples: 1, Bits: 8, Format: Signed},
			{Width: 301, Height: 150, Samples: 4, Bits: 16, Format: Unsigned, Photometric: RGB, Alpha: Premultiplied},
			{Width: 5, Height: 2, Samples: 3, Bits: 16, Format: Float, Photometric: BlackIsZero, Planar: true},
		} {
			file, want := written(t, e, layout, 3, resolution)
			page, got, err := firstPage(new(Decoder), file)
			conformance.Must(t, err)
			if page.Layout != layout || !bytes.Equal(got, want) || page.Resolution() != resolution {
				t.Errorf("%+v, %+v came back as %+v at %v", e, layout, page.Layout, page.Resolution())
			}
			if page.file.dialect != e.dialect() || len(page.file.Pages) != 3 {
				t.Errorf("%+v gave %d pages in %+v", e, len(page.file.Pages), page.file.dialect)
			}
			if !e.Deflate && !bytes.HasSuffix(file, bytes.Repeat(want, 3)) {
				t.Errorf("%+v: the pages do not follow one another", e)
			}
		}
	}
}

func TestLZWEndsAtEveryLengthOfItsTable(t *testing.T) {
	noise := make([]byte, 4500)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	var w lzwWriter
	for length := 1; length <= len(noise); length++ {
		got, err := io.ReadAll(tifflzw.NewReader(bytes.NewReader(w.compress(noise[:length])), tifflzw.MSB, 8))
		if err != nil || !bytes.Equal(got, noise[:length]) {
			t.Fatalf("%d bytes: %v", length, err)
		}
	}
}

// headOnly keeps the first write, and refuses the samples.
type headOnly struct{ head []byte }

func (h *headOnly) Write(data []byte) (int, error) {
	if h.head != nil {
		return 0, io.ErrClosedPipe
	}
	h.head = bytes.Clone(data)
	return len(data), nil
}

func TestAFilePast4GBIsABigTIFF(t *testing.T) {
	page := Output{Layout: Layout{Width: 1 << 15, Height: 1 << 15, Samples: 1, Bits: 8, Format: Unsigned}, Rows: func([]byte, int) {}}
	for count, want := range map[int]bool{3: false, 5: true} {
		var w headOnly
		if err := (Encoder{}).Encode(&w, slices.Repeat([]Output{page}, count)); !errors.Is(err, io.ErrClosedPipe) {
			t.Fatal(err)
		}
		f, err := open(w.head)
		conformance.Must(t, err)
		blocks, err := f.Pages[count-1].blocks()
		conformance.Must(t, err)
		if offset := blocks.at(0).offset; f.bigTIFF != want || offset != uint64(len(w.head))+uint64(count-1)<<30 {
			t.Errorf("of %d pages the last is at %d, and BigTIFF is %v", count, offset, f.bigTIFF)
		}
	}
}

func TestAFileCutShortNeverGivesOtherSamples(t *testing.T) {
	for _, e := range []Encoder{{}, {Deflate: true}} {
		file, want := written(t, e, Layout{Width: 7, Height: 5, Samples: 1, Bits: 16, Format: Unsigned}, 1, Resolution{})
		for length := range len(file) {
			if _, got, err := firstPage(new(Decoder), file[:length]); err == nil && !bytes.Equal(got, want) {
				t.Errorf("%+v: %d of %d bytes give other samples", e, length, len(file))
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, file := range files(f, "*.tif", 17) {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		page, _, err := firstPage(new(Decoder), file)
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Errorf("the error has several lines: %v", err)
			}
			return
		}
		if r := page.Resolution(); math.IsNaN(r.X+r.Y) || r.X < 0 || r.Y < 0 {
			t.Errorf("the resolution is %v", r)
		}
		if colours, err := page.ColorMap(); err == nil && len(colours) != 1<<min(page.Bits, 16) {
			t.Errorf("%d colours for %d bits", len(colours), page.Bits)
		}
	})
}
