package main

import (
	"encoding/gob"
	"fmt"
	"os"
	"os/exec"

	"github.com/imfilter/imfilter/bench/compare/cases"
)

// program is the cases, built against one version. Its process starts with the first request,
// and lives until stop.
type program struct {
	version, binary, photograph string

	process  *exec.Cmd
	requests *gob.Encoder
	replies  *gob.Decoder
}

// ask reports the death of the process as a panic of that case.
func (p *program) ask(request cases.Request) cases.Reply {
	reply, err := p.exchange(request)
	if err != nil {
		p.stop()
		return cases.Reply{Panic: fmt.Sprint("the program ended: ", err)}
	}
	return reply
}

func (p *program) exchange(request cases.Request) (reply cases.Reply, err error) {
	if p.process == nil {
		if err := p.start(); err != nil {
			return reply, err
		}
	}
	if err := p.requests.Encode(request); err != nil {
		return reply, err
	}
	err = p.replies.Decode(&reply)
	return reply, err
}

func (p *program) start() error {
	process := exec.Command(p.binary, p.photograph)
	process.Stderr = os.Stderr
	in, err := process.StdinPipe()
	if err != nil {
		return err
	}
	out, err := process.StdoutPipe()
	if err != nil {
		return err
	}
	if err := process.Start(); err != nil {
		return err
	}
	p.process, p.requests, p.replies = process, gob.NewEncoder(in), gob.NewDecoder(out)
	return nil
}

func (p *program) stop() {
	if p.process != nil {
		_ = p.process.Process.Kill()
		_ = p.process.Wait()
		p.process = nil
	}
}
