package arrayio

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/file/array"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// Most of the files come from testdata/make.py.
func file(t testing.TB, name string) []byte {
	t.Helper()
	content, err := os.ReadFile("testdata/" + name)
	conformance.Must(t, err)
	return content
}

func decoded(t testing.TB, content []byte) *Array {
	t.Helper()
	a, err := Decode(bytes.NewReader(content), nil)
	conformance.Must(t, err)
	return a
}

func encoded(t testing.TB, a *Array, format Format) []byte {
	t.Helper()
	var out bytes.Buffer
	conformance.Must(t, Encode(&out, a, &Options{Format: format}))
	return out.Bytes()
}

func valuesOf(t testing.TB, g grid.Grid) []float64 {
	t.Helper()
	_, shape := g.Bounds()
	values := make([]float64, array.Product(shape)*g.Channels())
	dst, err := grid.Interleaved(values, g.Channels(), shape...)
	conformance.Must(t, err)
	conformance.Must(t, grid.Copy(dst, g))
	return values
}

func checkRamp(t *testing.T, a *Array, first float64, shape ...int) {
	t.Helper()
	g, err := a.Grid()
	conformance.Must(t, err)
	if !slices.Equal(a.Shape(), shape) {
		t.Fatalf("the shape is %v, want %v", a.Shape(), shape)
	}
	for i, value := range valuesOf(t, g) {
		if value != first+float64(i) {
			t.Fatalf("sample %d is %v", i, value)
		}
	}
}

func TestEveryTypeAndOrderIsSavedAsNumPyDoes(t *testing.T) {
	for name := range strings.FieldsSeq("u1 i1 u2 i2 u4 i4 u8 i8 f2 f4 f8") {
		t.Run(name, func(t *testing.T) {
			want := file(t, "type-"+name+".npy")
			turned := decoded(t, file(t, "type-"+name+"-big-fortran.npy"))
			first := -7.0
			if name[0] == 'u' {
				first = 0
			}
			for i, a := range []*Array{decoded(t, want), turned, decoded(t, encoded(t, turned, TIFF))} {
				checkRamp(t, a, first, 2, 3, 5)
				if got := encoded(t, a, NPY); !bytes.Equal(got, want) {
					t.Errorf("array %d is saved as %q", i, got)
				}
			}
		})
	}
}

func TestFilesEqualTheirReferences(t *testing.T) {
	for name, reference := range map[string]string{
		"bool.npy":                    "bool.npy",
		"npy-float64-3d.npy":          "npy-float64-3d.npy",
		"npy-uint8-rgb.npy":           "npy-uint8-rgb.npy",
		"npy-float32-big-fortran.npy": "tiff-float32.want.npy",
		"tiff-float32.tif":            "tiff-float32.want.npy",
		"tiff-int16.tif":              "tiff-int16.want.npy",
		"tiff-imagej-stack.tif":       "tiff-imagej-stack.want.npy",
	} {
		a, err := Open("testdata/"+name, nil)
		conformance.Must(t, err)
		if !bytes.Equal(encoded(t, a, NPY), file(t, reference)) || a.Interleaved != strings.Contains(name, "rgb") {
			t.Errorf("%s differs from %s, or Interleaved is wrongly %v", name, reference, a.Interleaved)
		}
	}
}

func TestStacksKeepTheirAxes(t *testing.T) {
	for name, c := range map[string]struct {
		shape   []int
		isArray bool
		// volumes has each one's first sample and, after a colon, that of its second page.
		volumes string
	}{
		"hyperstack":         {[]int{2, 3, 2, 4, 5}, true, "0:40 20:60 120:160 140:180 "},
		"one-directory":      {[]int{6, 4, 5}, true, "0:20 "},
		"no-z":               {[]int{3, 2, 4, 5}, true, "an array of shape [3 2 4 5] with the axes TCYX has no z axis"},
		"shaped":             {[]int{2, 1, 6, 4, 5}, true, "0:20 120:140 "},
		"shaped-rgb":         {[]int{2, 4, 5, 3}, true, "0:60 "},
		"shaped-planes":      {[]int{4, 6, 5}, true, "0:30 "},
		"shaped-one-channel": {[]int{2, 6, 5, 1}, true, "0:30 "},
		"ome":                {[]int{3, 2, 4, 5}, true, "0:40 20:60 "},
		"plain":              {[]int{2, 4, 5}, false, "0:20 "},
		"taken-out":          {[]int{40, 5}, false, "an array of shape [40 5] with the axes YX has no z axis"},
	} {
		t.Run(name, func(t *testing.T) {
			original := file(t, name+".tif")
			for _, content := range [][]byte{original, encoded(t, decoded(t, original), "")} {
				a := decoded(t, content)
				checkRamp(t, a, 0, c.shape...)
				if got := IsArray(bytes.NewReader(content), int64(len(content))); got != c.isArray {
					t.Errorf("IsArray is %v", got)
				}
				if got := volumeStarts(t, a); got != c.volumes {
					t.Errorf("got %q, want %q", got, c.volumes)
				}
			}
		})
	}
}

func volumeStarts(t *testing.T, a *Array) (starts string) {
	volumes, err := a.Slices(3)
	if err != nil {
		return err.Error()
	}
	for volume := range volumes {
		_, shape := volume.Bounds()
		values := valuesOf(t, volume)
		starts += fmt.Sprintf("%v:%v ", values[0], values[len(values)/shape[0]%len(values)])
	}
	return starts
}

func TestPagesCoverTheArrayInOrder(t *testing.T) {
	for name, count := range map[string]int{"hyperstack.tif": 12, "shaped-rgb.tif": 2, "bool.npy": 1} {
		a := decoded(t, file(t, name))
		pages, err := a.Slices(2)
		conformance.Must(t, err)
		var joined []float64
		for page := range pages {
			joined = append(joined, valuesOf(t, page)...)
			count--
		}
		whole, err := a.Grid()
		conformance.Must(t, err)
		if count != 0 || !slices.Equal(joined, valuesOf(t, whole)) {
			t.Errorf("%s: %d pages are missing, or they have other values", name, count)
		}
	}
}

func TestAHyperstackKeepsItsCalibration(t *testing.T) {
	saved := encoded(t, decoded(t, file(t, "hyperstack.tif")), TIFF)
	const fiveHalves, remark = "\x00\x00\x00\x05\x00\x00\x00\x02", "\x00r\x00e\x00m\x00a\x00r\x00k"
	for _, want := range []string{"MM\x00*", "spacing=0.7", "unit=um", fiveHalves, remark} {
		if !bytes.Contains(saved, []byte(want)) {
			t.Errorf("%q is lost", want)
		}
	}
}

func npyWith(descr, shape, data string) []byte {
	header := fmt.Sprintf(`{"shape": %s, "fortran_order": False, "descr": %s}`, shape, descr)
	return []byte(array.NPYSignature + "\x02\x00" + string([]byte{byte(len(header)), 0, 0, 0}) + header + data)
}

func TestOtherSpellingsOfAHeader(t *testing.T) {
	checkRamp(t, decoded(t, npyWith(`"u1"`, "(1L, 2L)", "\x05\x06")), 5, 1, 2)
}

func TestABadFileGetsItsCause(t *testing.T) {
	for _, c := range []struct {
		content []byte
		want    string
		matches error
	}{
		{nil, "empty", nil},
		{[]byte("\x89PNG\r\n"), "neither", nil},
		{[]byte("PK\x03\x04.."), ".npz", errors.ErrUnsupported},
		{npyWith("'<c8'", "(1,)", ""), "complex", errors.ErrUnsupported},
		{npyWith("'|O'", "(1,)", ""), "Python objects", errors.ErrUnsupported},
		{npyWith("[('a', '<f4')]", "(1,)", ""), "records", errors.ErrUnsupported},
		{npyWith("'<i8'", "(1,)", "\x01\x00\x00\x00\x00\x00\x20\x00"), "2^53", errors.ErrUnsupported},
		{npyWith("'<f4'", "()", "1234"), "0 axes", nil},
		{npyWith("'<f4'", "(3, 0)", ""), "empty", nil},
		{npyWith("'<f4'", "(-3,)", ""), "damaged", nil},
		{npyWith("'<f4'", "(20000, 20000)", ""), "cut short", io.ErrUnexpectedEOF},
		{npyWith("'<f4'", "(30000, 20000)", ""), "600 million", ErrTooLarge},
		{npyWith("'<f4'", "(99999999999999999999,)", ""), "length", ErrTooLarge},
		{file(t, "uneven.tif"), "page 2: it differs in size", nil},
	} {
		_, err := Decode(bytes.NewReader(c.content), nil)
		if !strings.Contains(fmt.Sprint(err), c.want) || c.matches != nil && !errors.Is(err, c.matches) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestTheLimitCountsSamples(t *testing.T) {
	for name, count := range map[string]int64{"type-f8.npy": 30, "one-directory.tif": 120} {
		_, atLimit := Open("testdata/"+name, &Options{MaxSamples: count})
		_, past := Open("testdata/"+name, &Options{MaxSamples: count - 1})
		if atLimit != nil || !errors.Is(past, ErrTooLarge) || !errors.As(past, new(*fs.PathError)) {
			t.Errorf("%s: %v, and %v", name, atLimit, past)
		}
	}
}

func TestAFileCutShortNeverGivesAnotherArray(t *testing.T) {
	for _, name := range []string{"type-u2.npy", "no-z.tif", "one-directory.tif", "shaped.tif", "plain.tif"} {
		whole := file(t, name)
		want := encoded(t, decoded(t, whole), NPY)
		for length := range len(whole) {
			if a, err := Decode(bytes.NewReader(whole[:length]), nil); err == nil && !bytes.Equal(encoded(t, a, NPY), want) {
				t.Errorf("%d bytes of %s give the shape %v", length, name, a.Shape())
				break
			}
		}
	}
}

func TestSaveGoesByTheExtensionAndKeepsTheOldFileOnAnError(t *testing.T) {
	a, err := New([]int16{-1, 0, 1, 2}, 4)
	conformance.Must(t, err)
	folder := t.TempDir()
	for name, want := range map[string]string{"a.NPY": array.NPYSignature, "a.tif": "II*", "a.tiff": "II*", "a": array.NPYSignature, "a.png": "old"} {
		path := filepath.Join(folder, name)
		conformance.Must(t, os.WriteFile(path, []byte("old"), 0o600))
		saveErr := Save(context.Background(), path, a, nil)
		content, err := os.ReadFile(path)
		if err != nil || !bytes.HasPrefix(content, []byte(want)) || (saveErr != nil) != (want == "old") {
			t.Fatalf("%s has %.8q: %v, %v", name, content, saveErr, err)
		}
		if saveErr == nil {
			checkRamp(t, decoded(t, content), -1, 4)
		}
	}
}

func TestBadArgumentsAreErrors(t *testing.T) {
	row, err := New([]uint8{1, 2}, 2)
	conformance.Must(t, err)
	_, wrongDims := row.Slices(4)
	_, wrongLength := New([]uint8{1, 2}, 3)
	_, noShape := New([]uint8{1})
	_, noGrid := new(Array).Grid()
	_, noReader := Decode(nil, nil)
	row.Interleaved = true
	for i, err := range []error{wrongDims, wrongLength, noShape, noGrid, noReader, Encode(io.Discard, nil, nil), Encode(io.Discard, row, nil)} {
		if err == nil {
			t.Errorf("case %d has no error", i)
		}
	}
	if Samples[float32](row) != nil || len(Samples[uint8](row)) != 2 {
		t.Error("Samples does not go by the type")
	}
}

func FuzzDecode(f *testing.F) {
	for _, name := range []string{"type-f2-big-fortran.npy", "type-i8.npy", "hyperstack.tif", "one-directory.tif", "shaped-planes.tif", "ome.tif"} {
		f.Add(file(f, name))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		IsArray(bytes.NewReader(content), int64(len(content)))
		a, err := Decode(bytes.NewReader(content), &Options{MaxSamples: 1 << 12})
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Errorf("the error has several lines: %v", err)
			}
			return
		}
		volumeStarts(t, a)
		for _, format := range []Format{NPY, TIFF} {
			if again := decoded(t, encoded(t, a, format)); !slices.Equal(again.Shape(), a.Shape()) {
				t.Errorf("%v came back from %s as %v", a.Shape(), format, again.Shape())
			}
		}
	})
}
