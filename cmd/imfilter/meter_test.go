package main

import (
	"slices"
	"testing"
	"time"
)

func TestProgressRunsOverAllPagesOnceTheWaitIsLong(t *testing.T) {
	var lines []string
	m := &meter{label: "in.tif", from: time.Now().Add(time.Hour), show: func(line string) { lines = append(lines, line) }}
	m.expect(400)
	first := m.next(100)
	first(1, 2)
	m.from = time.Time{}
	first(2, 2)
	second := m.next(300)
	second(0, 3)
	second(1, 3)
	second(3, 3)
	if want := []string{" 25% in.tif", " 50% in.tif", "100% in.tif"}; !slices.Equal(lines, want) {
		t.Errorf("got %q, want %q", lines, want)
	}
}
