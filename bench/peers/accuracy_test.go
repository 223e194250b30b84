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
	if unblurred := exact.distance(output{bytes: c.picture.In, channels: 4}); unblurred < 50 {
		t.Errorf("the picture is only %v from its blur", unblurred)
	}
	for _, p := range []peer{ours{}, pureGo[0], pureGo[1], pureGo[2]} {
		e := p.prepare(c)
		if e.run(); exact.distance(e.result()) > 3 {
			t.Errorf("%v is off by %v", p, exact.distance(e.result()))
		}
	}
}
