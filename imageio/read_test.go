package imageio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/gif"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/testing/conformance"
)

func withChunkAt(file []byte, offset int, kind, body string) []byte {
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(body))), kind+body...)
	return slices.Insert(slices.Clone(file), offset, binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))...)
}

// withChunk puts a chunk after a PNG's header.
func withChunk(file []byte, kind, body string) []byte { return withChunkAt(file, 33, kind, body) }

// withLaterFrame makes a PNG's picture the first of two frames.
func withLaterFrame(file []byte) []byte {
	return withChunk(withChunkAt(file, len(file)-12, "fcTL", ""), "fcTL", "")
}

// orientedEXIF has only that tag.
func orientedEXIF(orientation uint16) string {
	entry := binary.BigEndian.AppendUint16([]byte{0x01, 0x12, 0, 3, 0, 0, 0, 1}, orientation)
	return "MM\x00*\x00\x00\x00\x08\x00\x01" + string(entry) + "\x00\x00\x00\x00\x00\x00"
}

func TestOrientations(t *testing.T) {
	stored := encoded(t, Still(&image.Gray{Pix: []byte("abcdef"), Stride: 3, Rect: image.Rect(0, 0, 3, 2)}), nil)
	for orientation, want := range []string{"abc def", "abc def", "cba fed", "fed cba", "def abc", "ad be cf", "da eb fc", "fc eb da", "cf be ad", "abc def"} {
		got, _ := decoded(t, withChunk(stored, "eXIf", orientedEXIF(uint16(orientation))), nil).Image.(*image.Gray)
		if rows := string(bytes.Join(slices.Collect(slices.Chunk(got.Pix, got.Stride)), []byte(" "))); rows != want {
			t.Errorf("orientation %d gives %s, want %s", orientation, rows, want)
		}
	}
}

// animation has a frame for each disposal: one white pixel, a step further each time.
func animation(t testing.TB, size image.Point, disposals ...byte) []byte {
	palette := color.Palette{color.White, color.Transparent}
	stored := gif.GIF{Disposal: disposals, Delay: make([]int, len(disposals)), Config: image.Config{Width: size.X, Height: size.Y}}
	for x := range disposals {
		stored.Image = append(stored.Image, image.NewPaletted(image.Rect(x, 0, x+1, 1), palette))
	}
	var file bytes.Buffer
	conformance.Must(t, gif.EncodeAll(&file, &stored))
	return file.Bytes()
}

func TestGIFFramesAreWhatAViewerShows(t *testing.T) {
	p := decoded(t, animation(t, image.Pt(4, 1), gif.DisposalNone, gif.DisposalBackground, gif.DisposalPrevious, gif.DisposalNone), nil)
	var shown string
	for _, frame := range p.Frames() {
		for x := range 4 {
			_, _, _, alpha := frame.Image.At(x, 0).RGBA()
			shown += string(".#"[alpha>>15])
		}
		shown += " "
	}
	if want := "#... ##.. #.#. #..# "; shown != want {
		t.Errorf("got %s, want %s", shown, want)
	}
}

func TestTheLimitCountsDeclaredPixelsOfAllFrames(t *testing.T) {
	files := [][]byte{animation(t, image.Pt(5, 4), 0, 0, 0)}
	for _, format := range writable {
		files = append(files, encoded(t, Still(image.NewGray(image.Rect(0, 0, 10, 6))), &Options{Format: format}))
	}
	for i, file := range files {
		decoded(t, file, &Options{MaxPixels: 60})
		if _, err := Decode(bytes.NewReader(file), &Options{MaxPixels: 59}); !errors.Is(err, ErrTooLarge) {
			t.Errorf("file %d: %v", i, err)
		}
	}
	_, err := Decode(bytes.NewReader(animation(t, image.Pt(20000, 20000), 0, 0)), nil)
	if want := "20000×20000 in 2 frames is 800 megapixels, and the limit is 500"; !strings.Contains(fmt.Sprint(err), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestATIFFWhoseDirectoryComesLastIsRefusedUnread(t *testing.T) {
	const pixels = 1000 * 1000
	content := binary.LittleEndian.AppendUint32([]byte("II*\x00"), 8+pixels)
	content = append(content, make([]byte, pixels)...)
	// The count, then as longs: width, height, bits, photometric, the strip's offset and its size.
	content = append(content, 6, 0)
	for _, entry := range [][2]uint32{{256, 1000}, {257, 1000}, {258, 8}, {262, 1}, {273, 8}, {279, pixels}} {
		content, _ = binary.Append(content, binary.LittleEndian, []uint32{4<<16 | entry[0], 1, entry[1]})
	}
	path := filepath.Join(t.TempDir(), "last.tif")
	conformance.Must(t, os.WriteFile(path, append(content, 0, 0, 0, 0), 0o600))
	opened(t, path)

	file, err := os.Open(path)
	conformance.Must(t, err)
	defer func() { _ = file.Close() }()
	_, err = Decode(file, &Options{MaxPixels: pixels - 1})
	if read, _ := file.Seek(0, io.SeekCurrent); !errors.Is(err, ErrTooLarge) || read > pixels/2 {
		t.Errorf("%v, after %d bytes", err, read)
	}
}

func TestWhatIsUnsupportedIsRefusedByName(t *testing.T) {
	for file, name := range map[string]string{
		"RIFF\x00\x00\x00\x00WEBPANIM\x00\x00\x00\x00": "animated WebP",
		"\x00\x00\x00\x18ftypheic":                     "HEIC",
		"\x00\x00\x00\x18ftypavif":                     "AVIF",
		"PK\x03\x04":                                   ".npz",
		"%PDF-1.7":                                     "PDF",
		"\xff\xd8\xff\xc9\x00\x02":                     "arithmetic",
	} {
		if _, err := Decode(strings.NewReader(file), nil); !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestWhatIsDroppedGetsAWarning(t *testing.T) {
	still := encoded(t, Still(image.NewGray(image.Rect(0, 0, 1, 1))), nil)
	for want, file := range map[string][]byte{
		"first of 2 pages or frames": withLaterFrame(still),
		"first of 3 pages or frames": bytes.Repeat(contents(t, "testdata/jpeg-300dpi.jpg"), 3),
		"gAMA chunk is damaged":      bytes.Replace(contents(t, "testdata/png-gamma.png"), []byte("gAMA\x00"), []byte("gAMA\x01"), 1),
		"profile is damaged":         withChunk(still, "iCCP", "a\x00\x00junk"),
	} {
		var warnings string
		if decoded(t, file, collect("", &warnings)); !strings.Contains(warnings, want) {
			t.Errorf("got %q, want %q", warnings, want)
		}
	}
}

func samples(t testing.TB) (files [][]byte) {
	p := &Picture{Frame: Frame{Image: noisy(image.NewNRGBA(image.Rect(0, 0, 9, 5)), true)}, Profile: profileOf("RGB ", 130)}
	for _, format := range writable {
		files = append(files, encoded(t, p, &Options{Format: format}))
	}
	// A BMP of 2×2 with one colour, in two runs.
	coded := []byte("BM")
	for _, field := range []uint32{68, 0, 58, 40, 2, 2, 8<<16 | 1, 1, 10, 0, 0, 1, 0, 0xffffff} {
		coded = binary.LittleEndian.AppendUint32(coded, field)
	}
	coded = append(coded, 2, 0, 0, 0, 2, 0, 0, 0, 0, 1)
	files = append(files, contents(t, "testdata/jpeg-progressive-restart.jpg"), contents(t, "testdata/layout-separate-scans.jpg"))
	return append(files, coded, withChunk(files[0], "eXIf", orientedEXIF(6)), animation(t, image.Pt(3, 2), 1, 2, 3))
}

func TestAFileCutShortIsWholeOrSaysSo(t *testing.T) {
	for i, file := range samples(t) {
		whole := decoded(t, file, nil)
		for length := range len(file) {
			var warnings string
			p, err := Decode(bytes.NewReader(file[:length]), collect("", &warnings))
			if err != nil && (strings.Contains(err.Error(), "\n") || strings.Contains(err.Error(), "runtime error")) {
				t.Errorf("%d bytes of file %d: %v", length, i, err)
			}
			if err != nil || warnings != "" {
				continue
			}
			// Nothing shows that a GIF was cut if that happened between two frames.
			for k, frame := range p.Frames() {
				if _, worst := distance(frame.Image, whole.Frames()[k].Image); worst > 0 {
					t.Errorf("%d of the %d bytes of file %d give other pixels in silence", length, len(file), i)
				}
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, file := range samples(f) {
		f.Add(file)
	}
	f.Add([]byte("RIFF\x30\x00\x00\x00WEBPICCP\x01\x00\x00\x00x\x00EXIF\x1a\x00\x00\x00" + orientedEXIF(3)))
	f.Fuzz(func(t *testing.T, file []byte) {
		const limit = 1 << 12
		p, err := Decode(bytes.NewReader(file), &Options{MaxPixels: limit})
		if err != nil && strings.Contains(err.Error(), "runtime error") && !bytes.HasPrefix(file, []byte("BM")) {
			t.Error(err) // only gobmp may need the net that Decode has
		}
		if err != nil {
			return
		}
		if size := p.Image.Bounds().Size(); size.X*size.Y*len(p.Frames()) > limit {
			t.Errorf("%d frames of %v are past the limit", len(p.Frames()), size)
		}
		if again := through(t, p, p.Format.orPNG()); again.Image.Bounds() != p.Image.Bounds() {
			t.Errorf("%v came back as %v", p.Image.Bounds(), again.Image.Bounds())
		}
	})
}
