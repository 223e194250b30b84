package imfilter_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"testing"

	"github.com/imfilter/imfilter"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/conformance"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

// scipyScript answers a list of scipyCase with the blur and the gradient of each.
const scipyScript = `
import json, sys, numpy
from scipy import ndimage
modes = ["nearest", "reflect", "mirror", "wrap", "constant"]
def answer(f, c):
    return f(numpy.reshape(c["Data"], c["Shape"]), c["Sigma"], mode=modes[c["Border"]], cval=c["Fill"], truncate=8).ravel().tolist()
filters = [ndimage.gaussian_filter, ndimage.gaussian_gradient_magnitude]
json.dump([[answer(f, c) for f in filters] for c in json.load(sys.stdin)], sys.stdout)
`

type scipyCase struct {
	reference.Array
	Sigma []float64
}

func TestPreciseEqualsSciPy(t *testing.T) {
	python := cmp.Or(os.Getenv("IMFILTER_PYTHON"), "python3")
	if testing.Short() || exec.Command(python, "-c", "import scipy").Run() != nil {
		t.Skip("needs scipy in IMFILTER_PYTHON or python3, and is not short")
	}
	r := rand.New(rand.NewPCG(1, 2))
	var cases []scipyCase
	for _, sigma := range [][]float64{{0.4}, {3, 3}, {1.5, 20}, {0.8, 2, 1}} {
		for _, border := range []grid.Border{grid.Clamp, grid.Reflect, grid.Mirror, grid.Wrap, grid.Constant} {
			a := conformance.Doubles(r, 1, []int{5, 14, 30}[3-len(sigma):]...)
			// SciPy's gradient continues a derivative with the fill itself, where ours is that of the filled array.
			a.Border, a.Fill = border, 0
			cases = append(cases, scipyCase{a, sigma})
		}
	}
	command := exec.Command(python, "-c", scipyScript)
	command.Stdin, command.Stderr = bytes.NewReader(made(json.Marshal(cases))), os.Stderr
	var answers [][2][]float64
	conformance.Must(t, json.Unmarshal(made(command.Output()), &answers))
	for i, c := range cases {
		for j, f := range []grid.Filter{precise(imfilter.Gaussian(c.Sigma...)), precise(imfilter.GradientMagnitude(c.Sigma...))} {
			conformance.Near(t, fmt.Sprint(f, " under ", c.Border), inFloat64(t, f, c.Array), answers[i][j], preciseError*conformance.Largest(c.Array))
		}
	}
}
