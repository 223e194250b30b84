package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"golang.org/x/term"
)

// console is the standard streams, with a line of progress that messages do not run into.
type console struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	// shown is the width of the line of progress.
	shown int
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// progress replaces the last line of progress; "" only removes it.
func (c *console) progress(text string) {
	if isTerminal(c.stderr) && (c.shown > 0 || text != "") {
		text = fmt.Sprintf("%.78s", oneLine(text))
		_, _ = fmt.Fprintf(c.stderr, "\r%*s\r%s", c.shown, "", text)
		c.shown = len([]rune(text))
	}
}

func oneLine(text string) string { return strings.NewReplacer("\n", `\n`, "\r", `\r`).Replace(text) }

func (c *console) tell(message string) {
	c.progress("")
	_, _ = fmt.Fprintln(c.stderr, "imfilter:", oneLine(message))
}

func (c *console) fail(err error) { c.tell(strings.ReplaceAll(err.Error(), "imfilter: ", "")) }

// warner names the file in each warning.
func (c *console) warner(file string) func(string) {
	return func(message string) { c.tell("warning: " + file + ": " + message) }
}

// guarded turns Ctrl-C into a cancellation while write runs, so that it can clean up. At any
// other time there is no partial file, and Ctrl-C ends the program at once.
func guarded(write func(context.Context) error) error {
	const hangUp = syscall.Signal(1) // not every platform has its name
	signals := append(slices.DeleteFunc([]os.Signal{os.Interrupt, hangUp}, signal.Ignored), syscall.SIGTERM)
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends even a write that is stuck
	err := write(ctx)
	return cmp.Or(ctx.Err(), err)
}
