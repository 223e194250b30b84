package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/imfilter/imfilter/cluster/internal/isolate"
)

func TestPythonReadsOurDatasets(t *testing.T) {
	python := os.Getenv("IMFILTER_PYTHON_DATASETS")
	if python == "" {
		t.Skip("IMFILTER_PYTHON_DATASETS names no Python with zarr 3, xarray, SciPy and ome-zarr")
	}
	testdata, err := filepath.Abs("../../internal/dataset/testdata")
	if err != nil {
		t.Fatal(err)
	}
	isolate.Run(t, func() {
		for _, version := range []string{"2", "3"} {
			t.Run("Zarr"+version, func(t *testing.T) {
				t.Chdir(t.TempDir())
				filterDatasets(t, testdata, version)
				judge := exec.CommandContext(t.Context(), python, filepath.Join(testdata, "judge.py"), ".")
				if output, err := judge.CombinedOutput(); err != nil {
					t.Errorf("%v\n%s", err, output)
				}
			})
		}
	})
}

// filterDatasets writes what judge.py reads into the working folder.
func filterDatasets(t *testing.T, testdata, version string) {
	for name, fixture := range map[string]string{"ocean.zarr": "ocean", "cells.ome.zarr": "cells"} {
		if err := os.CopyFS(name, os.DirFS(filepath.Join(testdata, fixture+version+".zarr"))); err != nil {
			t.Fatal(err)
		}
	}
	write(t, "laplacian.csv", []byte("0,1,0\n1,-4,1\n0,1,0\n"))
	const laplacian = "convolve -kernel laplacian.csv"
	for _, line := range []string{
		"blur -sigma 2 -var sst ocean.zarr smooth.zarr",
		"median -size 3 -size-z 3 cells.ome.zarr clean.ome.zarr",
		"blur -sigma 1 -var series ocean.zarr series.zarr",
		laplacian + " -var sst ocean.zarr edges.zarr",
		"blur ocean.zarr/sst ocean.zarr/inside",
		laplacian + " -overwrite ocean.zarr/sst ocean.zarr/inside",
	} {
		if code, output := call(line); code != 0 {
			t.Fatalf("%s: exit %d: %s", line, code, output)
		}
	}
}
