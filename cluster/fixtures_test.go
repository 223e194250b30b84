package cluster

import (
	"cmp"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/raster"
	"github.com/imfilter/imfilter/internal/testing/reference"
	"github.com/imfilter/imfilter/kernel"

	"github.com/imfilter/imfilter/cluster/internal/zarr"
)

// readable lists the arrays that testdata/make.py filled.
func readable(t *testing.T, version string) (paths []string) {
	for _, path := range fixtures(version + "/*") {
		if !strings.Contains(path, "refused") {
			paths = append(paths, path)
		}
	}
	if len(paths) < 14 {
		t.Fatalf("only %d arrays in testdata/%s", len(paths), version)
	}
	return paths
}

// asMade is samples() of testdata/make.py.
func asMade(t *testing.T, path string) reference.Array {
	array := must(zarr.Open(t.Context(), storeAt(path)))
	a := reference.New(1, array.Shape[raster.MaxAxes-array.Dims:]...)
	reference.Each(a.Shape, func(n int, at []int) {
		value := (n%199)*(n%199)*7%3001 + n/20000
		switch array.Type.Name {
		case "uint8":
			a.Data[n] = float64(value % 256)
		case "int16":
			a.Data[n] = float64(value - 1500)
		case "uint16":
			a.Data[n] = float64(value)
		default:
			a.Data[n] = float64(value) / 8
		}
		if filepath.Base(path) == "sparse" && (at[0] >= 4 || at[2] >= 16) {
			a.Data[n] = math.NaN()
		}
	})
	return a
}

func TestReadsWhatPythonWrote(t *testing.T) {
	for _, path := range readable(t, "v?") {
		wantNear(t, path, load(path), asMade(t, path).Data, 0)
	}
}

// roll moves every sample one on along the last axis.
func roll(t *testing.T, path string) (output string) {
	job := Job{Input: path, Output: t.TempDir(), Filter: Convolve(must(kernel.New([]float64{0, 0, 1}, 3))), Border: grid.Wrap}
	must(job.Run(t.Context(), nil))
	return job.Output
}

func TestTheOutputHasTheInputsFormat(t *testing.T) {
	smallTasks(t)
	for _, path := range readable(t, "v?") {
		output, a := roll(t, path), asMade(t, path)
		a.Border = grid.Wrap
		wantNear(t, path, load(output), a.Correlate([]float64{1, 0, 0}, []int{3}, []int{1}).Data, 0)
		got, want := files(output), files(path)
		for _, key := range []string{".zarray", ".zattrs", "zarr.json"} {
			if got[key] != want[key] {
				t.Errorf("%s: %s is %q, want %q", path, key, got[key], want[key])
			}
		}
	}
}

func TestPythonReadsOursBack(t *testing.T) {
	for version, variable := range map[string]string{"2": "IMFILTER_PYTHON", "3": "IMFILTER_PYTHON_ZARR3"} {
		t.Run("v"+version, func(t *testing.T) {
			python := cmp.Or(os.Getenv(variable), "python3")
			err := exec.Command(python, "-c", "import zarr; assert zarr.__version__ >= '"+version+"'").Run()
			if err != nil {
				t.Skipf("%s has no zarr %s or later: set %s to a Python that has", python, version, variable)
			}
			arguments := []string{"testdata/readback.py"}
			for _, path := range readable(t, "v"+version) {
				arguments = append(arguments, path, roll(t, path))
			}
			output, err := exec.Command(python, arguments...).CombinedOutput()
			if err != nil || !strings.Contains(string(output), "arrays agree") {
				t.Fatalf("%v\n%s", err, output)
			}
		})
	}
}

func TestRefusesByNameBeforeAnyWork(t *testing.T) {
	for name, want := range map[string]string{
		"v2/refused-type": `"<c8"`, "v2/refused-codec": `"bz2"`, "v2/refused-blosc": `"blosclz"`,
		"v2/refused-filter": `"delta"`, "v2/refused-order": `order "F"`, "v2/refused-group": "no data variable",
		"v3/refused-type": `"complex64"`, "v3/refused-shards": "around shards", "v3/refused-transpose": `"transpose"`,
		"v3/refused-chain": "crc32c", "v3/refused-group": "no data variable", "missing": "no Zarr array",
	} {
		output := filepath.Join(t.TempDir(), "out.zarr")
		wantError(t, Job{Input: "testdata/" + name, Output: output, Filter: Gaussian(1)}, want)
		if _, err := os.Stat(output); err == nil {
			t.Errorf("%s: the output was made", name)
		}
	}
}
