package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"
)

// meter shows progress: on a terminal in one line, and in a log at each tenth and each minute.
type meter struct {
	out          io.Writer
	isTerminal   bool
	start, shown time.Time
	tenths       int64
	total        int
}

func newMeter(out io.Writer) *meter {
	file, isFile := out.(*os.File)
	return &meter{out: out, isTerminal: isFile && term.IsTerminal(int(file.Fd())), start: time.Now()}
}

func (m *meter) show(done, total int) {
	m.total = total
	percent := 100 * int64(done) / int64(max(total, 1))
	pause, format := time.Minute, "%d of %d chunks, %d%%, %v\n"
	if m.isTerminal {
		pause, format = time.Second/10, "\r%d of %d chunks, %d%%, %-10v"
	}
	if percent/10 > m.tenths || time.Since(m.shown) >= pause {
		m.tenths, m.shown = percent/10, time.Now()
		_, _ = fmt.Fprintf(m.out, format, done, total, percent, time.Since(m.start).Round(time.Second))
	}
}

func (m *meter) end() {
	if m.isTerminal && !m.shown.IsZero() {
		_, _ = fmt.Fprintln(m.out)
	}
}
