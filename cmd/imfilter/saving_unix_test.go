//go:build unix

package main

import (
	"context"
	"errors"
	"flag"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"
	"testing"

	"github.com/imfilter/imfilter/internal/file/atomicfile"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

const childLine = "IMFILTER_TEST_LINE"

// TestChild is the program, in a process that child starts. It has one more command, which
// stalls in the middle of a save.
func TestChild(t *testing.T) {
	line := os.Getenv(childLine)
	if line == "" {
		t.Skip("only runs as a child")
	}
	stall := func(c *console, files []string) error {
		return guarded(func(ctx context.Context) error {
			return atomicfile.Write(ctx, files[0], func(io.Writer) error {
				_, err := io.WriteString(c.stdout, "!")
				<-ctx.Done()
				return err
			})
		})
	}
	commands = append(commands, command{name: "stall", setUp: func(*flag.FlagSet) action { return stall }})
	os.Exit(run(strings.Fields(line), os.Stdin, os.Stdout, os.Stderr))
}

func child(t *testing.T, line string) *exec.Cmd {
	self, err := os.Executable()
	conformance.Must(t, err)
	if err := exec.Command(self, "-test.run=^$").Run(); errors.Is(err, syscall.ENOEXEC) {
		t.Skip("an emulated program cannot start itself")
	}
	cmd := exec.Command(self, "-test.run=^TestChild$")
	cmd.Env = append(os.Environ(), childLine+"="+line)
	return cmd
}

func TestTheProgramCleansUpAndDiesOfTheSignal(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, sent := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if signal.Ignored(sent) {
			continue
		}
		cmd := child(t, "stall out.png")
		stalled, err := cmd.StdoutPipe()
		conformance.Must(t, errors.Join(err, cmd.Start()))
		_, err = stalled.Read(make([]byte, 1))
		during, _ := os.ReadDir(".")
		conformance.Must(t, errors.Join(err, cmd.Process.Signal(sent)))
		err = cmd.Wait()
		after, _ := os.ReadDir(".")
		status, _ := cmd.ProcessState.Sys().(syscall.WaitStatus)
		if status.Signal() != sent || len(during) != 1 || len(after) != 0 {
			t.Errorf("%v: %v, with files %v and then %v", sent, err, during, after)
		}
	}
}

func TestOutputToDevStdoutReachesARedirectedFile(t *testing.T) {
	inFolder(t)
	file, err := os.Create("redirected")
	conformance.Must(t, err)
	defer func() { _ = file.Close() }()
	cmd := child(t, "blur in.png /dev/stdout")
	cmd.Stdout = file
	conformance.Must(t, cmd.Run())
	got, _ := io.ReadAll(io.NewSectionReader(file, 0, 1<<20))
	if want := succeed(t, "blur in.png -"); string(got) != want {
		t.Errorf("the descriptor has %d bytes, want %d", len(got), len(want))
	}
}

func TestABatchFollowsALinkBeforeTheDotsAfterIt(t *testing.T) {
	inFolder(t)
	conformance.Must(t, errors.Join(os.MkdirAll("a/b", 0o700), os.Symlink("a/b", "link")))
	succeed(t, "blur in.png link/../out/")
	pixelsOf(t, "a/out/in.png")
}
