package main

import (
	"testing"

	"github.com/imfilter/imfilter/bench/internal/measure"
)

// The peers must be asked for the same blur, or the times would mean nothing.
func TestGoPeersBlurBySigma(t *testing.T) {
	c := blurs([]measure.Kind{measure.RGBA}, 3)[0]
	c.picture = measure.NewPicture(c.kind, 300, 300)
	exact := c.exactWindow()
	source, _ := memoryOf(c.picture)
	if unblurred := exact.distance(source); unblurred < 50 {
		t.Errorf("the picture is only %v from its blur", unblurred)
	}
	for _, p := range []peer{ours{}, pureGo[0], pureGo[1], pureGo[2]} {
		e := p.prepare(c)
		if e.run(); exact.distance(e.result()) > 3 {
			t.Errorf("%v is off by %v", p, exact.distance(e.result()))
		}
	}
}

// The reference must tell a right result from the untouched picture, or the errors would mean nothing.
func TestReferenceOfWindows(t *testing.T) {
	for _, c := range []*trial{dense(measure.Float, 5), boxOf(measure.RGBA, 7), dilation(measure.Gray, 5), diskDilation(measure.Uint16, 3), openingOf(measure.Double, 5)} {
		c.picture = measure.NewPicture(c.kind, 300, 200)
		exact := c.exactWindow()
		source, _ := memoryOf(c.picture)
		untouched := exact.distance(source)
		filtered := exact.distance(ours{}.prepare(c).result())
		if untouched < 20 || filtered > 0.51 {
			t.Errorf("%s: the picture is off by %v, and the result by %v", c.name, untouched, filtered)
		}
	}
}
