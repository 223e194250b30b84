package main

import (
	"fmt"
	"io"
	"os"
	"strings"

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
