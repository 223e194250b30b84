package describe

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

func ome(content string) string { return `<OME UUID="urn:uuid:1">` + content + "</OME>" }

func image(order string, z, c, t int, content string) string {
	const form = `<Image><Pixels DimensionOrder="%s" Type="uint8" SizeX="5" SizeY="4" SizeZ="%d" SizeC="%d" SizeT="%d">%s</Pixels></Image>`
	return fmt.Sprintf(form, order, z, c, t, content)
}

// omeSet is the file with the second channel, of a set that has another series too.
var omeSet = ome(`<Dataset><ImageRef ID="far"/></Dataset>` +
	image("XYZCT", 2, 2, 1, `<Channel Name="red"/><Channel Name="green"/>`+
		`<TiffData IFD="0" PlaneCount="2"><UUID FileName="red.tif">urn:uuid:0</UUID></TiffData>`+
		`<TiffData FirstC="1" IFD="0" PlaneCount="2"><UUID FileName="green.tif">urn:uuid:1</UUID></TiffData>`+
		`<Plane TheT="0" TheC="0" TheZ="1" DeltaT="3"/><Plane TheT="0" TheC="1" TheZ="1" DeltaT="4"/>`) +
	`<Image ID="far"><Pixels><TiffData><UUID>urn:uuid:2</UUID></TiffData></Pixels></Image>`)

func seriesOf(o *OME) string {
	var all []string
	for _, s := range o.Series {
		all = append(all, fmt.Sprint(s.Axes, s.Lengths, s.IFDs))
	}
	return strings.Join(all, "; ")
}

func mustParse(t *testing.T, text string, pages []Page) *OME {
	t.Helper()
	o, err := ParseOME(text, pages)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return o
}

func TestOMESeries(t *testing.T) {
	const firstTwo, lastTwo = `<TiffData PlaneCount="2"/>`, `<TiffData IFD="2" NumPlanes="2"/>`
	for _, c := range []struct{ text, series string }{
		{ome(image("XYCZT", 2, 2, 1, "<TiffData/>")), "TZC[1 2 2] [0 1 2 3]"},
		{ome(image("XYTCZ", 1, 2, 2, "")), "ZCT[1 2 2] [0 1 2 3]"},
		{ome(image("XYZCT", 2, 1, 1, firstTwo) + image("XYZCT", 2, 1, 1, lastTwo)), "TCZ[1 1 2] [0 1]; TCZ[1 1 2] [2 3]"},
		{ome(image("XYZCT", 2, 1, 1, firstTwo) + image("XYZCT", 1, 2, 1, lastTwo)), "TCZ[1 1 2] [0 1]; TCZ[1 2 1] [2 3]"},
		{ome(image("XYZCT", 3, 1, 1, `<TiffData IFD="1"/><TiffData IFD="0" FirstZ="2"/>`)), "TCZ[1 1 3] [1 -1 0]"},
		{ome(image("XYZCT", 1, 1, 1, `<TiffData><UUID>urn:uuid:stale</UUID></TiffData>`)), "TCZ[1 1 1] [0]"},
		{omeSet, "TCZ[1 1 2] [0 1]"},
		{ome(`<BinaryOnly MetadataFile="a.ome"/>`), ""},
	} {
		o := mustParse(t, c.text, greyPages(4))
		if seriesOf(o) != c.series {
			t.Errorf("%s has %s", c.text, seriesOf(o))
		}
	}
	rgb := Page{Width: 5, Height: 4, Samples: 3}
	o := mustParse(t, ome(image("XYCZT", 1, 6, 1, "<TiffData/>")), []Page{rgb, rgb})
	if got := said(o.Series[0].Stack(), true); got != "CYXS[2 4 5 3] 2" {
		t.Errorf("two channels of RGB are %s", got)
	}
}

func TestOMEThatDoesNotFit(t *testing.T) {
	for want, content := range map[string]string{
		"describes no page": "",
		"closes no element": "<Image>",
		"DimensionOrder":    image("XYZZT", 1, 1, 1, ""),
		`SizeZ is "-1"`:     image("XYZCT", -1, 1, 1, ""),
		"too many":          image("XYZCT", 1<<20, 1<<20, 1<<20, ""),
		"no page 4":         image("XYZCT", 1, 1, 1, `<TiffData IFD="3"/>`),
		"page 3 has 1×1":    image("XYZCT", 1, 1, 1, `<TiffData IFD="2"/>`),
		"page 3 differs":    image("XYZCT", 3, 1, 1, ""),
		"used twice":        image("XYZCT", 2, 1, 1, `<TiffData IFD="0"/><TiffData IFD="0" FirstZ="1"/>`),
		"past the last":     image("XYZCT", 2, 1, 1, `<TiffData FirstZ="2"/>`),
	} {
		_, err := ParseOME(ome(content), append(greyPages(2), Page{Width: 1, Height: 1, Samples: 1}))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

var freshUUID = regexp.MustCompile(`urn:uuid:[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}`)

func TestOMERewritten(t *testing.T) {
	const pixels = `<o:Pixels DimensionOrder="XYZCT" SizeX="5" SizeY="4" Unit="%s" Type=%s>%s</o:Pixels>`
	const prefixed = `<?xml version="1.0" encoding="%s"?><!-- a --><o:OME xmlns:o="x"%s><o:Image Name='a&amp;b'>` + pixels + `</o:Image></o:OME>`
	const second = `<TiffData FirstT="0" FirstC="0" FirstZ="0" IFD="1" PlaneCount="1"/>`
	for name, c := range map[string]struct {
		text   string
		change OMEChange
		want   string
		lost   string
	}{
		"prefixes, Latin-1 and a new type": {
			text:   fmt.Sprintf(prefixed, "ISO-8859-1", "", "\xb5m", `"uint16" SignificantBits="12"`, "<o:BinData>AAAA</o:BinData>"),
			change: OMEChange{Sample: Number{Bits: 32, Float: true}},
			want:   fmt.Sprintf(prefixed, "UTF-8", ` UUID="urn:uuid:1"`, "µm", `"float"`, `<o:TiffData FirstT="0" FirstC="0" FirstZ="0" IFD="0" PlaneCount="1"/>`),
		},
		"thumbnails and attachments": {
			text:   ome(image("XYZCT", 1, 1, 1, `<TiffData IFD="2"/><Thumbnail/><AnnotationRef ID="f"/>`) + `<FileAnnotation ID="f"/><MapAnnotation Namespace="openmicroscopy.org/PyramidResolution"/>`),
			change: OMEChange{Dropped: []int{0, 3}},
			want:   ome(image("XYZCT", 1, 1, 1, second)),
			lost:   "the files attached to the OME-XML",
		},
		"one file of a set": {
			text: omeSet,
			want: ome(`<Dataset></Dataset>` + image("XYZCT", 2, 1, 1,
				`<Channel Name="green"/><TiffData FirstT="0" FirstC="0" FirstZ="0" IFD="0" PlaneCount="2"/><Plane TheT="0" TheC="0" TheZ="1" DeltaT="4"/>`)),
			lost: "the OME series that are not in this file; the link to the other files of the OME set",
		},
		"only a link":        {text: ome(`<BinaryOnly/>`), lost: "the link to the OME-XML in another file"},
		"a type OME has not": {text: omeSet, change: OMEChange{Sample: Number{Bits: 64}}, lost: "the OME-XML, which has no such type of sample"},
	} {
		got, lost := mustParse(t, c.text, greyPages(4)).Rewritten(c.change)
		if got != "" && !freshUUID.MatchString(got) {
			t.Errorf("%s: there is no new UUID in %s", name, got)
		}
		got = freshUUID.ReplaceAllString(got, "urn:uuid:1")
		if got != c.want || strings.Join(lost, "; ") != c.lost {
			t.Errorf("%s:\n got %s\nwant %s\nand lost %q", name, got, c.want, lost)
		}
	}
}
