package zarr

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/internal/raster"
)

func TestEveryCodecReturnsWhatItWasGiven(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, sample := range types {
		if sample.widen != nil {
			continue // a codec knows only the size
		}
		for _, name := range []string{"", "zstd", "gzip", "zlib", "blosc lz4", "blosc zstd", "blosc zlib"} {
			for _, samples := range []int{1, 127, 129, writtenBlock + 77} {
				a := &Array{stored: sample}
				id, cname, _ := strings.Cut(name, " ")
				if err := a.setCodec(id, settings{Cname: cname}); err != nil {
					t.Fatal(err)
				}
				chunk := make([]byte, samples*sample.Size)
				levels := []int{3, 256}[random.IntN(2)]
				for i := range chunk {
					chunk[i] = byte(random.IntN(levels))
				}
				c := a.newCodec(len(chunk))
				stored, err := c.encode(nil, chunk)
				if err != nil {
					t.Fatal(err)
				}
				from := random.IntN(samples) * sample.Size
				got := make([]byte, len(chunk))
				err = errors.Join(c.open(stored), c.read(got[from:], from), c.read(got[:from], 0))
				if err != nil || !bytes.Equal(got, chunk) {
					t.Errorf("%d of %s in %q: %v", samples, sample.name, name, err)
				}
				if c.open(stored[:len(stored)-1]) == nil || c.open(nil) == nil || a.newCodec(len(chunk)+8).open(stored) == nil {
					t.Errorf("%d of %s in %q: a chunk of the wrong size opens", samples, sample.name, name)
				}
			}
		}
	}
}

func TestFillValues(t *testing.T) {
	const uint16Type, float32Type = 1, 3
	for _, c := range []struct {
		sample int
		text   string
		want   []byte
	}{
		{uint16Type, `258`, []byte{2, 1}}, {uint16Type, `null`, []byte{0, 0}}, {uint16Type, `-1`, nil},
		{uint16Type, `1.5`, nil}, {uint16Type, `"NaN"`, nil}, {uint16Type, `[1]`, nil},
		{float32Type, `"-Infinity"`, []byte{0, 0, 0x80, 0xff}}, {float32Type, `"0x7fc00001"`, []byte{1, 0, 0xc0, 0x7f}},
		{float32Type, `"0x7f"`, nil},
	} {
		a := &Array{stored: types[c.sample], Type: types[c.sample].held}
		err := a.setFill([]byte(c.text), nil)
		if (err != nil) != (c.want == nil) || err == nil && !bytes.Equal(a.fill, c.want) {
			t.Errorf("%s as %s: %v, %v", c.text, a.Type.Name, a.fill, err)
		}
	}
}

func TestBadMetadata(t *testing.T) {
	const good = `{"zarr_format":3,"shape":[4,4],"data_type":"uint8","fill_value":0,"chunk_key_encoding":"default",
		"chunk_grid":{"name":"regular","configuration":{"chunk_shape":[2,2]}},"codecs":["bytes"],"x":{"must_understand":false}}`
	if err := new(Array).parseV3([]byte(good)); err != nil {
		t.Fatal(err)
	}
	for _, c := range [][3]string{
		{"false", "true", `field "x"`}, {"[4,4]", "[]", "0 axes"}, {"[4,4]", "[4,-1]", "do not suit"},
		{"[2,2]", "[2,0]", "do not suit"}, {"[2,2]", "[2]", "do not suit"}, {"[2,2]", "[99999,99999]", "1 GB"},
		{"[4,4]", "[999999,999999]", "limit"}, {"regular", "rectilinear", "rectilinear"}, {`["bytes"]`, "[]", "empty"},
	} {
		err := new(Array).parseV3([]byte(strings.Replace(good, c[0], c[1], 1)))
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v, want %q", c[1], err, c[2])
		}
	}
}

func seed(f *testing.F, pattern string) {
	paths, err := filepath.Glob("../../testdata/" + pattern)
	if err != nil || len(paths) == 0 {
		f.Fatal("no files match", pattern, err)
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
}

// FuzzBlosc checks that a frame reads the same in two parts as in one, if it reads at all.
func FuzzBlosc(f *testing.F) {
	seed(f, "v2/blosc-*/0*")
	seed(f, "v3/blosc*/c/0/0/0")
	f.Fuzz(func(t *testing.T, frame []byte) {
		if len(frame) < bloscHeader {
			return
		}
		size := max(int(le.Uint32(frame[4:])%(1<<18))&^1, 2)
		b, once, twice, cut := newBlosc(size, 2, formatLZ4), make([]byte, size), make([]byte, size), size/6*2
		if b.open(frame) != nil || b.read(once, 0) != nil {
			return
		}
		if b.read(twice[cut:], cut) != nil || b.read(twice[:cut], 0) != nil || !bytes.Equal(once, twice) {
			t.Error("the parts differ from the whole")
		}
	})
}

// FuzzMetadata checks that an array that opens can name its chunks.
func FuzzMetadata(f *testing.F) {
	seed(f, "v2/*/.zarray")
	seed(f, "v3/*/zarr.json")
	f.Fuzz(func(t *testing.T, text []byte) {
		for _, parse := range []func(*Array, []byte) error{(*Array).parseV2, (*Array).parseV3} {
			a := new(Array)
			if parse(a, text) != nil || a.Total() == 0 {
				continue
			}
			last := a.Counts.Minus(raster.Pad(nil, 1))
			if index, isChunk := a.Index(a.Key(last)); !isChunk || offset(index, a.Counts) != a.Total()-1 {
				t.Errorf("the last chunk is %s", a.Key(last))
			}
		}
	})
}

// FuzzLZ4 checks our encoder against the library's decoder.
func FuzzLZ4(f *testing.F) {
	random := rand.New(rand.NewPCG(3, 4))
	far := make([]byte, lz4MaxDistance+1)
	for i := range 600 {
		far[i] = byte(random.Uint32())
	}
	f.Add(bytes.Repeat(far, 2))
	f.Add(bytes.Repeat(far[:lz4MaxDistance], 2))
	for n := 1; n < 600; n++ {
		if n < 40 || n%255 > 10 && n%255 < 30 { // around the steps in the code of a length
			f.Add(append(far[:n:n], make([]byte, n)...))
			f.Add(append(far[:n:n], far[:n]...))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		c, got := new(lz4Block), make([]byte, len(data))
		packed, err := c.compress(nil, data)
		if len(data) > 0 && (err != nil || c.expand(got, packed) != nil || !bytes.Equal(got, data)) {
			t.Error("it does not come back", err)
		}
		if !bytes.HasSuffix(packed, data[max(len(data)-lz4LastEnd, 0):]) {
			t.Error("it ends in a match")
		}
	})
}
