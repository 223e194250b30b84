package zarr

import (
	"cmp"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/raster"
)

func further(t *testing.T) (names []string) {
	for _, path := range must(filepath.Glob("../../testdata/further/v?/*")) {
		names = append(names, strings.TrimPrefix(filepath.ToSlash(path), "../../testdata/"))
	}
	if len(names) < 18 {
		t.Fatalf("only %d arrays in testdata/further", len(names))
	}
	return names
}

// ramp is what testdata/make.py puts in an array of further/.
func ramp(name, sample string) []float64 {
	values := make([]float64, 60)
	for n := range values {
		values[n] = map[byte]float64{'u': float64(n), 'i': float64(n - 30), 'f': float64(n-30) / 8}[sample[0]]
		if strings.HasSuffix(name, "sparse") && n >= 20 {
			values[n] = map[string]float64{"uint16": 7, "uint64": 1<<63 + 1}[sample]
		}
	}
	copy(values, map[string][]float64{
		"int8": {-128, 127}, "uint16": {0, 65535}, "float16": {-65504, 65504},
		"int32": {math.MinInt32, math.MaxInt32}, "uint32": {0, math.MaxUint32},
		"int64": {math.MinInt64, math.MaxInt64}, "uint64": {0, math.MaxUint64},
	}[sample])
	return values
}

func TestReadsWhatPythonWrote(t *testing.T) {
	for _, name := range further(t) {
		t.Run(name, func(t *testing.T) {
			for _, requests := range []int{1, 4} {
				m := fixture(name)
				m.requests = requests
				a, r := m.open(t)
				want := ramp(name, a.StoredName())
				wantEqual(t, readValues(t, r, all(a)), want)
				wantEqual(t, readValues(t, r, boxOf(-1, 9, 2, 3)), []float64{want[59], want[50], want[51], want[9], want[0], want[1]})
			}
		})
	}
}

func TestPythonReadsOursBack(t *testing.T) {
	python := cmp.Or(os.Getenv("IMFILTER_PYTHON_ZARR3"), "python3")
	if exec.Command(python, "-c", "import zarr; assert zarr.__version__ >= '3'").Run() != nil {
		t.Skipf("%s has no zarr 3: set IMFILTER_PYTHON_ZARR3 to a Python that has", python)
	}
	arguments := []string{"../../testdata/readback.py"}
	for _, name := range further(t) {
		a, r := fixture(name).open(t)
		rolled, output := all(a), t.TempDir()
		rolled.Min[raster.X] = -1
		for key, data := range encoded(a, must(readBytes(t, r, rolled)), nil).files {
			path := filepath.Join(output, key)
			if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, data, 0o666)); err != nil {
				t.Fatal(err)
			}
		}
		arguments = append(arguments, "../../testdata/"+name, output)
	}
	output, err := exec.Command(python, arguments...).CombinedOutput()
	if err != nil || !strings.Contains(string(output), "arrays agree") {
		t.Fatalf("%v\n%s", err, output)
	}
}

func TestChecksumsAreWrittenAsPythonWritesThem(t *testing.T) {
	m := fixture("further/v3/crc32c-raw")
	a, r := m.open(t)
	wantEqual(t, encoded(a, must(readBytes(t, r, all(a))), nil).files["c/0/1"], m.files["c/0/1"])
}

func TestChecksumsAreVerified(t *testing.T) {
	m := fixture("further/v3/crc32c-raw")
	a, r := m.open(t)
	m.files["c/0/0"][9] ^= 1
	_, err := readBytes(t, r, all(a))
	wantError(t, err, "chunk c/0/0: it is damaged: its crc32c")
	m.files["c/0/0"] = []byte{0}
	_, err = readBytes(t, r, all(a))
	wantError(t, err, "crc32c")
}

// Existing outputs have digests of these texts.
func TestLayoutsStayAsReleased(t *testing.T) {
	for name, want := range map[string]string{
		"v2/default": `{"zarr_format":2,"shape":[5,20,23],"chunks":[4,20,16],"dtype":"\u003cu2","fill_value":0,"order":"C","dimension_separator":"","filters":null,"compressor":{"id":"blosc","cname":"lz4","endian":"","separator":"","chunk_shape":null}}`,
		"v2/nested":  `{"zarr_format":2,"shape":[5,20,23],"chunks":[4,20,16],"dtype":"\u003cu2","fill_value":0,"order":"C","dimension_separator":"/","filters":null,"compressor":{"id":"blosc","cname":"lz4","endian":"","separator":"","chunk_shape":null}}`,
		"v3/blosc":   `{"zarr_format":3,"shape":[5,20,23],"data_type":{"name":"uint16","configuration":{"id":"","cname":"","endian":"","separator":"","chunk_shape":null}},"fill_value":0,"chunk_grid":{"name":"regular","configuration":{"id":"","cname":"","endian":"","separator":"","chunk_shape":[4,20,16]}},"chunk_key_encoding":{"name":"default","configuration":{"id":"","cname":"","endian":"","separator":"/","chunk_shape":null}},"codecs":[{"name":"bytes","configuration":{"id":"","cname":"","endian":"little","separator":"","chunk_shape":null}},{"name":"blosc","configuration":{"id":"","cname":"zstd","endian":"","separator":"","chunk_shape":null}}],"storage_transformers":[]}`,
	} {
		if a, _ := fixture(name).open(t); string(a.Layout) != want {
			t.Errorf("%s: got %s", name, a.Layout)
		}
	}
}
