package main

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/cluster/internal/isolate"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

const asCommand = "IMFILTER_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

func process(line string) *exec.Cmd {
	self, _ := os.Executable() // Start reports a failure
	c := exec.Command(self, strings.Fields(line)...)
	c.Env = append(os.Environ(), asCommand+"=1")
	return c
}

func call(line string) (code int, output string) {
	var out bytes.Buffer
	code = run(strings.Fields(line), &out, &out)
	return code, out.String()
}

func write(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
}

// newInput makes "in" in a new working folder: bytes, with a chunk for each index of the first axis.
func newInput(t *testing.T, shape ...int) reference.Array {
	t.Chdir(t.TempDir())
	a := reference.New(1, shape...)
	for i := range a.Data {
		a.Data[i] = float64(i * i % 251)
	}
	samples := reference.Samples[uint8](a)
	for i, chunk := range slices.Collect(slices.Chunk(samples, len(samples)/shape[0])) {
		write(t, "in/"+key(i, a), chunk)
	}
	list := func(values []int) string { return strings.ReplaceAll(fmt.Sprint(values), " ", ",") }
	const metadata = `{"zarr_format":2,"shape":%s,"chunks":%s,"dtype":"|u1","order":"C"}`
	write(t, "in/.zarray", fmt.Appendf(nil, metadata, list(shape), list(append([]int{1}, shape[1:]...))))
	return a
}

func key(i int, a reference.Array) string {
	return fmt.Sprint(i) + strings.Repeat(".0", len(a.Shape)-1)
}

func wantOutput(t *testing.T, name string, want reference.Array, tolerance int) {
	t.Helper()
	var got []byte
	for i := range want.Shape[0] {
		chunk, err := os.ReadFile("out/" + key(i, want))
		if err != nil {
			t.Fatal(name, err)
		}
		got = append(got, chunk...)
	}
	for i, sample := range reference.Samples[uint8](want) {
		if difference := int(got[i]) - int(sample); max(difference, -difference) > tolerance {
			t.Fatalf("%s: sample %d is %d, want %d", name, i, got[i], sample)
		}
	}
	if _, err := os.Stat("out/.zarray"); err != nil {
		t.Error(name, err)
	}
}

func median(a reference.Array, shape ...int) reference.Array {
	var anchor []int
	for _, length := range shape {
		anchor = append(anchor, length/2)
	}
	return a.Windows(shape, anchor, func(window []float64) float64 { return slices.Sorted(slices.Values(window))[len(window)/2] })
}

func succeed(t *testing.T, flags string, want reference.Array, tolerance int) {
	t.Helper()
	code, output := call(flags + " in out -overwrite")
	if code != 0 || !strings.Contains(output, "100%") {
		t.Fatalf("%s: %d %s", flags, code, output)
	}
	wantOutput(t, flags, want, tolerance)
}

func TestFlags(t *testing.T) {
	a := newInput(t, 6, 14, 17)
	write(t, "k.txt", []byte("1 0 3"))
	constant := a
	constant.Border, constant.Fill = grid.Constant, 200
	succeed(t, "blur", a.Gaussian(0, 2, 2), 1)
	succeed(t, "blur -sigma 3 -sigma-z 1 -workers 3", a.Gaussian(1, 3, 3), 1)
	succeed(t, "blur -sigma 1 -sigma-y 0 -border constant -fill 200", constant.Gaussian(0, 0, 1), 1)
	succeed(t, "convolve -kernel k.txt -normalize", a.Along(2, []float64{0.75, 0, 0.25}, 1), 1)
	succeed(t, "convolve -kernel k.txt -normalize -correlate", a.Along(2, []float64{0.25, 0, 0.75}, 1), 1)
	succeed(t, "blur -precise -sigma 3 -sigma-z 1", a.Gaussian(1, 3, 3), 0)
	succeed(t, "convolve -precise -kernel box:3", a.Box(3, 3), 0)
	succeed(t, "median -precise", median(a, 3, 3), 0)
	succeed(t, "median", median(a, 3, 3), 0)
	succeed(t, "median -size 5 -size-z 3", median(a, 3, 5, 5), 0)
	succeed(t, "median -kernel box:5,1", median(a, 1, 5), 0)
	succeed(t, "median -percentile 100", a.Windows([]int{3, 3}, []int{1, 1}, slices.Max), 0)

	line := newInput(t, 20)
	succeed(t, "blur -sigma 1", line.Gaussian(1), 1)
	succeed(t, "median -size 5", median(line, 5), 0)
}

func TestMessages(t *testing.T) {
	newInput(t, 4, 5)
	for _, c := range [][2]string{
		{"", "2 COMMAND"}, {"help", "0 median"}, {"help blur", "0 -sigma-z"}, {"median -h", "0 -size-z"},
		{"help beam", "0 -endpoint"}, {"smudge in out", `2 no command "smudge"`}, {"blur in", "2 want IN.zarr OUT.zarr"},
		{"blur -radius 2 in out", "2 -radius"}, {"blur -sigma -1 in out", "2 -1"}, {"blur -fill 1 in out", "2 -border constant"},
		{"blur -border none in out", "2 or ignore"}, {"blur -workers -1 in out", "2 -workers"},
		{"blur -runner steam in out", `2 no runner "steam"`}, {"blur -job_name x in out", "2 goes with -runner"},
		{"convolve in out", "2 give -kernel"}, {"median -size 0 in out", "2 -size is 0"},
		{"median -size 3 -kernel disk:2 in out", "2 either"}, {"blur -sigma-z 1 in out", "1 axes"},
		{"blur -fill-holes -nodata none in out", "2 no holes"},
		{"blur absent out", "1 no Zarr array"}, {"blur in in -overwrite", "1 overlap"},
		{"blur in out", "0 4 of 4 chunks"}, {"blur in out", "0 4 of the 4 chunks were there"},
		{"blur -sigma 1 in out", "1 -overwrite replaces it"}, {"blur -precise in out", "1 is not this job's"},
	} {
		code, output := call(c[0])
		if fmt.Sprint(code) != c[1][:1] || !strings.Contains(output, c[1][2:]) {
			t.Errorf("%s: got %d %s, want %s", c[0], code, output, c[1])
		}
	}
}

func TestAKilledRunGoesOn(t *testing.T) {
	a := newInput(t, 1500, 4, 4)
	const line = "blur -sigma 1 -sigma-z 1 in out"
	first := process(line)
	progress, err := first.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := first.Start(); err != nil {
		t.Fatal(err)
	}
	lines := bufio.NewScanner(progress)
	for lines.Scan() {
		if strings.Contains(lines.Text(), "10%") {
			_ = first.Process.Kill() // Wait tells
		}
	}
	if first.Wait() == nil {
		t.Skip("it finished before it could be killed")
	}
	if _, err := os.Stat("out/.zarray"); err == nil {
		t.Error("the output passes for an array")
	}
	code, output := call(line)
	if code != 0 || !strings.Contains(output, "were there from an earlier run") {
		t.Fatal(code, output)
	}
	wantOutput(t, line, a.Gaussian(1), 1)
}

func TestOnPrism(t *testing.T) {
	isolate.Run(t, func() {
		a := newInput(t, 6, 14, 17)
		output, err := process("blur -sigma 4 -sigma-z 2 -precise -runner prism -job_name seamless in out").CombinedOutput()
		if err != nil || !bytes.Contains(output, []byte("seamless")) {
			t.Fatalf("%v\n%s", err, output)
		}
		wantOutput(t, "on prism", a.Gaussian(2, 4, 4), 0)
	})
}
