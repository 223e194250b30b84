package pngfile

import (
	"bytes"
	"encoding/binary"
	"hash/adler32"
	"hash/crc32"
	"image/png"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/klauspost/compress/flate"
)

// specifiedPaeth follows section 9.4 of the specification.
func specifiedPaeth(a, b, c int) int {
	away := func(v int) int { return max(a+b-c-v, v-(a+b-c)) }
	switch {
	case away(a) <= away(b) && away(a) <= away(c):
		return a
	case away(b) <= away(c):
		return b
	}
	return c
}

func TestPaethForEveryThreeBytes(t *testing.T) {
	step := 1
	if testing.Short() {
		step = 37
	}
	for first := 0; first < 1<<24; first += 8 * step {
		var left, up, corner, want uint64
		for lane := range 8 {
			triple := int(uint32(first+lane) * 0x3779b1 % (1 << 24)) // odd, so every triple comes once, with unlike neighbours
			a, b, c := triple&255, triple>>8&255, triple>>16&255
			left, up, corner = left<<8|uint64(a), up<<8|uint64(b), corner<<8|uint64(c)
			want = want<<8 | uint64(specifiedPaeth(a, b, c))
		}
		if got := paeth(left, up, corner); got != want {
			t.Fatalf("%016x, %016x and %016x give %016x, want %016x", left, up, corner, got, want)
		}
	}
}

func TestAdlerSumsJoin(t *testing.T) {
	noise := make([]byte, 3<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for _, data := range [][]byte{nil, noise[:13], noise, bytes.Repeat([]byte{255}, 3<<20+5)} {
		if got := adlerOf(data[:len(data)/7]).followedBy(adlerOf(data[len(data)/7:])).value(); got != adler32.Checksum(data) {
			t.Errorf("%d bytes give %x, want %x", len(data), got, adler32.Checksum(data))
		}
	}
}

func TestNoiseIsPackedQuicklyAndADrawingThoroughly(t *testing.T) {
	const width, height = 1000, 200
	random := rand.New(rand.NewPCG(1, 2))
	for level, sample := range map[int]func(x, y int) byte{
		flate.HuffmanOnly: func(x, y int) byte { return byte(x + y + random.IntN(9)) },
		thorough:          func(x, y int) byte { return byte(x / 50 * (y / 20)) },
	} {
		pix := make([]byte, width*height)
		for i := range pix {
			pix[i] = sample(i%width, i/width)
		}
		k := newPacker(Pixels{Width: width, Height: height, Row: func(y int) []byte { return pix[y*width:][:width] }}, 1)
		if got := k.choose(0, height/2); got.level != level {
			t.Errorf("got %+v, want level %d", got, level)
		}
	}
}

// FuzzDecode mends the chunks' checksums, to get past them. What package image/png reads must
// come out the same.
func FuzzDecode(f *testing.F) {
	for _, name := range []string{"png-300dpi.png", "png-surplus-data.png", "tiff-grey-alpha.want.png", "tiff-g3-black-is-zero.want.png"} {
		file, err := os.ReadFile("../../../imageio/testdata/" + name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(file[len(Signature):])
	}
	f.Fuzz(func(t *testing.T, chunks []byte) {
		data := slices.Concat([]byte(Signature), chunks)
		for rest := data[len(Signature):]; len(rest) >= 12 && uint64(binary.BigEndian.Uint32(rest))+12 <= uint64(len(rest)); {
			end := 8 + binary.BigEndian.Uint32(rest)
			binary.BigEndian.PutUint32(rest[end:], crc32.ChecksumIEEE(rest[4:end]))
			rest = rest[end+4:]
		}
		file, err := Parse(data)
		if err != nil || float64(file.Width)*float64(file.Height) > 1<<14 {
			return
		}
		got, flaw, err := file.Decode()
		if want, wantErr := png.Decode(bytes.NewReader(data)); wantErr == nil && (flaw != NoFlaw || !reflect.DeepEqual(got, want)) {
			t.Errorf("another picture than the standard decoder's, with flaw %v and error %v", flaw, err)
		}
	})
}
