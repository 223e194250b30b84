package main

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter/bench/internal/measure"
	"github.com/imfilter/imfilter/internal/raster"
)

// external is a peer in a process of its own, which times itself. It prints its version, and
// then answers each line: a request in JSON with "ready", "run" with the milliseconds, and
// "save" with "saved" once the result is in the file.
type external struct {
	name, install string
	commands      [][]string // to try in turn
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
	Float    bool
}

func externals(folder string) []*external {
	python := func(library string) [][]string {
		return [][]string{{"/usr/bin/python3", "peer.py", library}, {"python3", "peer.py", library}}
	}
	file := filepath.Join(folder, "samples")
	return []*external{
		{
			name: "OpenCV", install: "apt-get install python3-opencv", commands: python("opencv"), file: file,
			runs: func(c *trial) bool { return len(c.shape) == 2 },
		},
		{
			name: "SciPy", install: "apt-get install python3-scipy", commands: python("scipy"), file: file,
			runs: func(c *trial) bool { return len(c.shape) == 3 },
		},
		{
			name: "libvips", install: "npm install, in bench/peers", commands: [][]string{{"node", "peer.mjs"}}, file: file,
			runs: func(c *trial) bool { return c.Op == blur && c.kind == measure.RGB },
		},
	}
}

func (e *external) String() string { return e.name }

func (e *external) start(threads int) bool {
	for _, command := range e.commands {
		e.process = exec.Command(command[0], append(command[1:], strconv.Itoa(threads))...)
		e.in, e.out = measure.Must(e.process.StdinPipe()), bufio.NewReader(measure.Must(e.process.StdoutPipe()))
		if e.process.Start() != nil {
			continue
		}
		if version, err := e.out.ReadString('\n'); err == nil {
			fmt.Printf("%s %s. ", e.name, strings.TrimSpace(version))
			return true
		}
		e.stop()
	}
	log.Printf("%s is missing, and left out. To install it: %s", e.name, e.install)
	return false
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
	p := c.picture
	measure.Must(0, os.WriteFile(e.file, append(raster.BytesOf(p.Floats), p.In...), 0o600))
	e.ask(string(measure.Must(json.Marshal(request{c.operation, e.file, p.Shape, p.Channels, p.Floats != nil}))))
	return &entry{
		run: func() float64 { return measure.Must(strconv.ParseFloat(e.ask("run"), 64)) },
		result: func() output {
			e.ask("save")
			out := output{bytes: measure.Must(os.ReadFile(e.file)), channels: p.Channels}
			if p.Floats != nil {
				out.floats = make([]float32, len(p.Floats))
				measure.Must(binary.Decode(out.bytes, binary.NativeEndian, out.floats))
			}
			return out
		},
	}
}
