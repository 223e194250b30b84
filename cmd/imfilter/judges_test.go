package main

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// TestOtherProgramsReadWhatWeWrite runs the tests in testdata/judges, in which GDAL, tifffile
// and ImageJ read the command's results. They share one Python and one Java, which are slow to start.
//
// It needs rasterio, SciPy and tifffile, a JDK, and ImageJ: Debian's libij-java, or the ij.jar that
// IMFILTER_IMAGEJ names. Without them it is skipped, or fails if IMFILTER_NEED_JUDGES is set, as
// it is in .ci/run.
func TestOtherProgramsReadWhatWeWrite(t *testing.T) {
	if testing.Short() {
		t.Skip("is not short")
	}
	python := cmp.Or(os.Getenv("IMFILTER_PYTHON"), "python3")
	imageJ := cmp.Or(os.Getenv("IMFILTER_IMAGEJ"), "/usr/share/java/ij.jar")
	_, jarErr := os.Stat(imageJ)
	_, javaErr := exec.LookPath("javac")
	if err := cmp.Or(jarErr, javaErr, exec.Command(python, "-c", "import rasterio, scipy, tifffile").Run()); err != nil {
		giveUp := t.Skipf
		if os.Getenv("IMFILTER_NEED_JUDGES") != "" {
			giveUp = t.Fatalf
		}
		giveUp("needs rasterio, scipy and tifffile in IMFILTER_PYTHON or python3, a JDK, and ij.jar at IMFILTER_IMAGEJ or as Debian has it: %v", err)
	}
	folder := t.TempDir()
	conformance.Must(t, os.CopyFS(folder, os.DirFS("testdata")))
	program := filepath.Join(folder, "imfilter.exe")
	if output, err := exec.Command("go", "build", "-buildvcs=false", "-o", program, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	judges := exec.CommandContext(t.Context(), python, "-W", "ignore", "-m", "unittest")
	judges.Dir = filepath.Join(folder, "judges")
	judges.Env = append(os.Environ(), "IMFILTER_PROGRAM="+program, "IMFILTER_IMAGEJ="+imageJ)
	if output, err := judges.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}
