package xmp

import (
	"strings"
	"testing"
)

func TestClean(t *testing.T) {
	// The prefixes are unusual, since only the namespaces count.
	const start = `<d xmlns:b="` + basicSpace + `" xmlns:t="` + tiffSpace + `" xmlns:g="` + googleSpaces + `1.0/camera/" xmlns:r="` + regionSpace + `"`
	for _, c := range []struct {
		in, want, dropped string
		turned            bool
	}{
		{in: ` t:Orientation="6" a="&quot;"><!--/9j/--> <e>1 &lt; 2</e>`, want: ` t:Orientation="1" a="&#34;"><e>1 &lt; 2</e>`},
		{in: `><Orientation xmlns="` + tiffSpace + `">8</Orientation><Orientation>8</Orientation>`, want: `><Orientation xmlns="` + tiffSpace + `">1</Orientation><Orientation>8</Orientation>`},
		{in: `><b:Thumbnails><i>x</i></b:Thumbnails><b:Rating>5</b:Rating>`, want: `><b:Rating>5</b:Rating>`},
		{in: ` g:MotionPhoto="1" g:BurstID="7"><i:Data xmlns:i="` + googleSpaces + `1.0/image/">x</i:Data>`, want: ` g:BurstID="7">`},
		{in: ` own="/9j/4AAQ">`, want: `>`, dropped: "own"},
		{in: `><own>` + strings.Repeat("R0lGODlh\n  ", 40) + `</own>`, want: `>`, dropped: "own"},
		{in: `><e>` + strings.Repeat("a b ", 99) + `</e>`, want: `><e>` + strings.Repeat("a b ", 99) + `</e>`},
		{in: ` t:ImageWidth="3"><r:Regions></r:Regions>`, want: ` t:ImageWidth="3"><r:Regions></r:Regions>`},
		{in: ` t:ImageWidth="3"><r:Regions></r:Regions>`, want: `>`, dropped: "r:Regions", turned: true},
	} {
		got, dropped := Clean([]byte(start+c.in+"</d>\x00"), c.turned)
		names := strings.Join(dropped, "")
		if !strings.Contains(string(got), "\n"+start+c.want+"</d>\n") || !strings.Contains(names, c.dropped) || (names == "") != (c.dropped == "") {
			t.Errorf("%s gives %s, without %q", c.in, got, dropped)
		}
	}
}

func TestWhatCannotBeReadIsDropped(t *testing.T) {
	nested := strings.Repeat("<a>", deepest+1) + strings.Repeat("</a>", deepest+1)
	for i, packet := range []string{"", "<a>", "<a></b>", nested, "<a/>" + strings.Repeat(" ", MaxPacket)} {
		if got, dropped := Clean([]byte(packet), false); got != nil || len(dropped) != 1 {
			t.Errorf("packet %d gives %q, without %q", i, got, dropped)
		}
	}
}
