package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/cluster/internal/isolate"
)

// workerScript notes the worker's process, and removes the copy of itself that Beam would leave behind.
const workerScript = `#!/bin/sh
echo $$ >"$WORKER_ID_FILE"
rm "$0" && rmdir "$(dirname "$0")"
exec env ` + asCommand + `=1 "$WORKER_PROGRAM" "$@"
`

// startPrism returns the flags that use it, and a function that kills the latest worker.
func startPrism(t *testing.T) (flags string, killWorker func()) {
	const beamModule = "github.com/apache/beam/sdks/v2/go/"
	tools := t.TempDir()
	output, err := exec.Command("go", "build", "-ldflags=-s -w", "-o", tools, beamModule+"cmd/prism", beamModule+"container").CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	self, err := os.Executable()
	check(t, err)
	script, idFile := filepath.Join(tools, "worker"), filepath.Join(tools, "id")
	write(t, script, []byte(workerScript))
	t.Setenv("WORKER_PROGRAM", self)
	t.Setenv("WORKER_ID_FILE", idFile)
	serve(t, "localhost:8073", filepath.Join(tools, "prism"), "-job_port=8073", "-serve_http=false")
	serve(t, "localhost:50000", filepath.Join(tools, "container"), "-worker_pool")
	flags = "-runner prism -endpoint localhost:8073 -environment_type EXTERNAL -environment_config localhost:50000 -worker_binary " + script
	return flags, func() {
		text, err := os.ReadFile(idFile)
		check(t, err)
		id, err := strconv.Atoi(strings.TrimSpace(string(text)))
		check(t, err)
		worker, err := os.FindProcess(id)
		check(t, err)
		check(t, worker.Kill())
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func TestAKilledWorker(t *testing.T) {
	setting(t, "IMFILTER_PRISM_WORKERS", "to build Beam's prism and its workers' container")
	isolate.Run(t, func() {
		flags, killWorker := startPrism(t)
		a := newInput(t, 2000, 4, 4)
		line := "blur -sigma 1 -sigma-z 1 in out " + flags
		first := process(line)
		check(t, first.Start())
		waitUntil(t, "a chunk is written", func() bool { return exists("out/" + key(0, a)) })
		killWorker()
		if first.Wait() == nil || exists("out/.zarray") {
			t.Fatal("the job passes for finished")
		}
		if output, err := process(line).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
		wantOutput(t, line, a.Gaussian(1, 1, 1), 1)

		output, err := process("blur in later -async " + flags).CombinedOutput()
		if err != nil || !strings.Contains(string(output), "the job goes on") {
			t.Fatalf("-async: %v\n%s", err, output)
		}
		waitUntil(t, "the job that goes on is finished", func() bool { return exists("later/.zarray") })
	})
}
