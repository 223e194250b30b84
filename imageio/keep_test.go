package imageio

import (
	"bytes"
	"cmp"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/file/tiff"
	"github.com/imfilter/imfilter/internal/testing/conformance"
)

// keeping writes p with its metadata.
func keeping(t *testing.T, p *Picture, format Format) (file []byte, warnings string) {
	options := collect(format, &warnings)
	options.KeepMetadata = true
	file = encoded(t, p, options)
	return file, warnings
}

var holdingEXIF = []Format{JPEG, PNG, TIFF, WebP}

func TestMetadataIsKeptOnRequestOrNamed(t *testing.T) {
	const date, title, thumbnailInXMP = "2020:01:02 03:04:05", "Salt &amp; &lt;pepper&gt;", "/9j/"
	p := opened(t, "testdata/tagged.jpeg")
	p.Resolution = Resolution{}
	for _, format := range writable {
		if file := string(encoded(t, p, &Options{Format: format})); strings.Contains(file, date) || strings.Contains(file, "Salt") {
			t.Errorf("%s has metadata that nobody asked for", format)
		}
		file, warnings := keeping(t, p, format)
		again, _ := keeping(t, decoded(t, file, nil), PNG)
		for text, name := range map[string]string{date: "EXIF", title: "XMP"} {
			want := format != BMP && (format != GIF || name == "XMP")
			if bytes.Contains(file, []byte(text)) != want || bytes.Contains(again, []byte(text)) != want || strings.Contains(warnings, name) == want {
				t.Errorf("%s: %s should be kept: %v; warnings: %q", format, name, want, warnings)
			}
		}
		if bytes.Contains(file[1:], []byte(jpegSignature)) || bytes.Contains(file, []byte(thumbnailInXMP)) {
			t.Errorf("%s has a thumbnail", format)
		}
		if back := decoded(t, file, nil); back.Image.Bounds() != image.Rect(0, 0, 2, 3) || bytes.Contains(file, []byte("Orientation>6")) {
			t.Errorf("%s is not upright", format)
		}
	}
}

func TestPillowReadsTheEXIFThatIsKept(t *testing.T) {
	python := cmp.Or(os.Getenv("IMFILTER_PYTHON"), "python3")
	if exec.Command(python, "-c", "import PIL").Run() != nil {
		t.Skip("needs Pillow in IMFILTER_PYTHON or python3")
	}
	args := []string{"testdata/tagged.py"}
	for _, first := range holdingEXIF {
		between, _ := keeping(t, opened(t, "testdata/tagged.jpeg"), first)
		for _, second := range holdingEXIF {
			file, _ := keeping(t, decoded(t, between, nil), second)
			args = append(args, filepath.Join(t.TempDir(), string(first+"."+second)))
			conformance.Must(t, os.WriteFile(args[len(args)-1], file, 0o600))
		}
	}
	got, err := exec.Command(python, args...).CombinedOutput()
	const want = `Pinhole 1 2020:01:02 03:04:05 0.125 'Z\xfcrich' 2 3 20.0 10.0 N (47.0, 30.0, 0.0) R98` + "\n"
	if err != nil || strings.ReplaceAll(string(got), "\r", "") != strings.Repeat(want, len(args)-1) {
		t.Errorf("%v: %s", err, got)
	}
}

func TestMetadataLeavesAllPagesAndFrames(t *testing.T) {
	p := opened(t, "testdata/tagged.jpeg")
	p.Later = []Frame{{Image: image.NewGray(p.Image.Bounds())}}
	for _, format := range []Format{TIFF, GIF} {
		file, _ := keeping(t, p, format)
		if back, warnings := withWarnings(t, file); len(back.Later) != 1 || warnings != "" {
			t.Errorf("%s has %d frames, and warnings %q", format, len(back.Frames()), warnings)
		}
	}
}

func TestMetadataThatCannotBeKeptIsNamed(t *testing.T) {
	png := encoded(t, Still(image.NewGray(image.Rect(0, 0, 1, 1))), nil)
	// This is "<a>b</a>" from Python's zlib.
	const packed = "\x78\x9c\xb3\x49\xb4\x4b\xb2\xd1\x4f\xb4\x03\x00\x0a\x6a\x02\x48"
	for want, source := range map[string][]byte{
		"too long for JPEG":      withChunk(png, "tEXt", xmpKeyword+"<a>"+strings.Repeat("b ", 33000)+"</a>"),
		"may be the XMP":         withChunk(png, "zTXt", xmpKeyword+"\x00junk"),
		"XMP, which is damaged":  withChunk(png, "iTXt", xmpKeyword+"\x00\x00\x00\x00<a>"),
		"Raw profile type exif":  withChunk(png, "tEXt", "Raw profile type exif\x00"),
		"damaged part of the EX": withChunk(png, "eXIf", "MM\x00*"),
		"Raw profile type iptc":  withChunk(png, "tEXt", "Raw profile type iptc\x00"),
		"extended XMP":           withApp1(contents(t, "testdata/tagged.jpeg"), extendedXMPTag+"x"),
	} {
		if _, warnings := keeping(t, decoded(t, source, nil), JPEG); !strings.Contains(warnings, want) {
			t.Errorf("got %q, want %q", warnings, want)
		}
	}
	for kind, text := range map[string]string{"zTXt": "\x00" + packed, "iTXt": "\x01\x00en\x00x\x00" + packed} {
		if file, warnings := keeping(t, decoded(t, withChunk(png, kind, xmpKeyword+text), nil), JPEG); !bytes.Contains(file, []byte("<a>b</a>")) {
			t.Errorf("the XMP of a compressed %s is lost, with warnings %q", kind, warnings)
		}
	}
}

func TestNoPreviewAfterAJPEGIsKept(t *testing.T) {
	source := append(contents(t, "testdata/tagged.jpeg"), contents(t, "testdata/jpeg-300dpi.jpg")...)
	source = bytes.Replace(withApp1(source, "MPF\x00index"), []byte{0xe1}, []byte{0xe2}, 1)
	if file, _ := keeping(t, decoded(t, source, nil), JPEG); bytes.Count(file, []byte(jpegSignature)) != 1 || bytes.Contains(file, []byte("MPF")) {
		t.Error("the preview or its index is kept")
	}
}

func TestIPTCIsNamedIfMetadataWasAskedFor(t *testing.T) {
	const record = "\x1c\x02\x05\x00\x01a"
	const resources = "8BIM\x04\x04\x00\x00\x00\x00\x00\x06" + record
	jpeg := withApp1(contents(t, "testdata/tagged.jpeg"), "Photoshop 3.0\x00"+resources)
	jpeg[3] = 0xed // APP13
	sources := [][]byte{jpeg}
	for tag, value := range map[tiff.Tag]string{33723: record, 34377: resources} {
		page := pageOf(image.NewGray(image.Rect(0, 0, 1, 1)))
		page.Fields = []tiff.Field{tiff.Opaque(tag, []byte(value))}
		var file bytes.Buffer
		conformance.Must(t, tiff.Encoder{}.Encode(&file, []tiff.Output{page}))
		sources = append(sources, file.Bytes())
	}
	for i, source := range sources {
		if _, warnings := keeping(t, decoded(t, source, nil), PNG); !strings.Contains(warnings, "IPTC") {
			t.Errorf("file %d has the warnings %q", i, warnings)
		}
	}
}
