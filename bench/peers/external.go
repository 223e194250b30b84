package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter/bench/internal/measure"
)

// external is a peer in a process of its own, which times itself. It prints its version, and
// then answers each line: a request in JSON with "ready", "run" with the milliseconds, and
// "save" with "saved" once the result is in the file.
type external struct {
	name, install string
	command       []string
	runs          func(c *trial) bool
	file          string

	process *exec.Cmd
	in      io.WriteCloser
	out     *bufio.Reader
}

type request struct {
	operation
	File     string
	Shape    []int
	Channels int
	Type     string // as NumPy names it
}

const (
	systemPython = "/usr/bin/python3"
	condaForge   = "micromamba create -y -p DIR -c conda-forge py-opencv=5.0.0 scipy, and pass -python DIR/bin/python"
)

func externals(folder, python string) []*external {
	planes := func(c *trial) bool { return len(c.shape) == 2 && (c.Op != median || openCVHasMedian(c)) }
	scientific := func(c *trial) bool { return len(c.shape) == 3 || c.kind == measure.Double }
	blurs := func(c *trial) bool { return c.Op == blur && c.kind == measure.RGB }
	all := []*external{
		{name: "OpenCV (conda)", install: condaForge, command: []string{python, "peer.py", "opencv"}, runs: planes},
		{name: "OpenCV (system)", install: "apt-get install python3-opencv", command: []string{systemPython, "peer.py", "opencv"}, runs: planes},
		{name: "SciPy (conda)", install: condaForge, command: []string{python, "peer.py", "scipy"}, runs: scientific},
		{name: "SciPy (system)", install: "apt-get install python3-scipy", command: []string{systemPython, "peer.py", "scipy"}, runs: scientific},
		{name: "libvips", install: "npm install, in bench/peers", command: []string{"node", "peer.mjs"}, runs: blurs},
	}
	for i, e := range all {
		e.file = filepath.Join(folder, fmt.Sprint("samples", i))
	}
	return all
}

func openCVHasMedian(c *trial) bool {
	if c.kind == measure.Uint16 || c.kind == measure.Float {
		return c.KernelShape[0] <= 5
	}
	return c.kind != measure.Double
}

func (e *external) String() string { return e.name }

// start launches the peer and puts its version in its name, or says how to install it.
func (e *external) start(threads int) bool {
	version, err := e.launch(threads)
	if err != nil {
		log.Printf("%s is missing, and left out. To install it: %s", e.name, e.install)
		return false
	}
	library, _, _ := strings.Cut(e.name, " ")
	e.name = library + " " + version
	return true
}

func (e *external) launch(threads int) (version string, err error) {
	e.process = exec.Command(e.command[0], append(e.command[1:], strconv.Itoa(threads))...)
	// These two pin OpenBLAS to slower kernels than it would pick.
	e.process.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "OPENBLAS_CORETYPE=") || strings.HasPrefix(setting, "OPENBLAS_L2_SIZE=")
	})
	e.in, e.out = measure.Must(e.process.StdinPipe()), bufio.NewReader(measure.Must(e.process.StdoutPipe()))
	if err := e.process.Start(); err != nil {
		return "", err
	}
	version, err = e.out.ReadString('\n')
	if err != nil {
		e.stop()
	}
	return strings.TrimSpace(version), err
}

func (e *external) stop() {
	_ = e.in.Close()
	_ = e.process.Wait() // its exit status says nothing new
}

func (e *external) ask(line string) string {
	_, sendErr := fmt.Fprintln(e.in, line)
	answer, err := e.out.ReadString('\n')
	if err = cmp.Or(sendErr, err); err != nil {
		log.Fatalf("%s stopped answering: %v", e.name, err)
	}
	return strings.TrimSpace(answer)
}

func (e *external) prepare(c *trial) *entry {
	if !e.runs(c) {
		return nil
	}
	source, _ := memoryOf(c.picture)
	measure.Must(0, os.WriteFile(e.file, source.bytes, 0o600))
	e.ask(string(measure.Must(json.Marshal(request{c.operation, e.file, c.picture.Shape, source.channels, source.format.String()}))))
	return &entry{
		run: func() float64 { return measure.Must(strconv.ParseFloat(e.ask("run"), 64)) },
		result: func() output {
			e.ask("save")
			return output{measure.Must(os.ReadFile(e.file)), source.format, source.channels}
		},
	}
}
