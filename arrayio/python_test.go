package arrayio

import (
	"bytes"
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// compareScript takes pairs of an original and a copy.
const compareScript = `
import sys, numpy, tifffile
def load(path):
    return numpy.load(path) if path.endswith(".npy") else tifffile.imread(path)
for original, copy in zip(sys.argv[1::2], sys.argv[2::2]):
    a, b = load(original), load(copy)
    if a.dtype.name != b.dtype.name or not numpy.array_equal(a, b):
        print(copy, "is", b.dtype, b.shape, "and not", a.dtype, a.shape)
`

func TestPythonAndLibtiffReadWhatWeWrite(t *testing.T) {
	python := cmp.Or(os.Getenv("IMFILTER_PYTHON"), "python3")
	if testing.Short() || exec.Command(python, "-c", "import tifffile").Run() != nil {
		t.Skip("needs tifffile in IMFILTER_PYTHON or python3, and is not short")
	}
	originals, _ := filepath.Glob("testdata/*.[nt][pi][yf]")
	// TIFF has no bool, and the others are no single array to tifffile.
	originals = slices.DeleteFunc(originals, func(path string) bool {
		return slices.Contains([]string{"bool.npy", "uneven.tif", "taken-out.tif"}, filepath.Base(path))
	})
	if len(originals) < 30 {
		t.Fatalf("there are only %d files", len(originals))
	}
	folder := t.TempDir()
	arguments, tiffs := []string{"-c", compareScript}, []string{"-D"}
	for _, original := range originals {
		a, err := Open(original, nil)
		conformance.Must(t, err)
		stem := filepath.Join(folder, filepath.Base(original))
		for _, path := range []string{stem + ".npy", stem + ".tif"} {
			conformance.Must(t, Save(t.Context(), path, a, nil))
			arguments = append(arguments, original, path)
		}
		tiffs = append(tiffs, stem+".tif")
	}
	if output, err := exec.Command(python, arguments...).CombinedOutput(); err != nil || len(output) > 0 {
		t.Errorf("%v\n%s", err, output)
	}
	if _, err := exec.LookPath("tiffinfo"); err != nil {
		t.Log("there is no tiffinfo")
		return
	}
	var complaints bytes.Buffer
	tiffinfo := exec.Command("tiffinfo", tiffs...)
	tiffinfo.Stderr = &complaints
	conformance.Must(t, tiffinfo.Run())
	for line := range strings.Lines(complaints.String()) {
		if !strings.Contains(line, "Unknown field with tag 5083") { // ImageJ's own
			t.Error(line)
		}
	}
}
