package main

import (
	"fmt"
	"time"
)

// patience is how long a file may take before its progress shows.
const patience = time.Second

// meter turns the progress of a file's pages into one percentage.
type meter struct {
	// show is nil if nobody watches.
	show  func(string)
	label string
	from  time.Time
	// The work is counted in pixels.
	begun, total float64
	shown        string
}

func (c *console) newMeter(label string) *meter {
	m := &meter{label: label, from: time.Now().Add(patience)}
	if isTerminal(c.stderr) {
		m.show = c.progress
	}
	return m
}

// expect starts on a picture or an array.
func (m *meter) expect(pixels float64) { m.begun, m.total = 0, pixels }

// next is the Progress of a call that filters so many of the pixels.
func (m *meter) next(pixels float64) func(done, total int) {
	if m.show == nil {
		return nil
	}
	before := m.begun
	m.begun += pixels
	return func(done, total int) {
		if time.Now().Before(m.from) {
			return
		}
		share := (before + pixels*float64(done)/float64(max(total, 1))) / max(m.total, m.begun, 1)
		if text := fmt.Sprintf("%3.0f%% %s", 100*share, m.label); text != m.shown {
			m.shown = text
			m.show(text)
		}
	}
}
