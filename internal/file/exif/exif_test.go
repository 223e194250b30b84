package exif

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"testing"
)

// entry is a tag, a type, a count, and a value or an offset.
type entry [4]uint32

const photoAt, valuesAt = 100, 200

// block has the first directory, the photograph's at photoAt, and the values at valuesAt.
func block(first, photo []entry, values string) []byte {
	le, data := binary.LittleEndian, append([]byte("II*\x00\x08"), make([]byte, valuesAt-5)...)
	for at, entries := range map[int][]entry{8: append(first, entry{34665, 4, 1, photoAt}), photoAt: photo} {
		directory := le.AppendUint16(nil, uint16(len(entries)))
		for _, e := range entries {
			directory = le.AppendUint32(le.AppendUint32(le.AppendUint32(directory, e[0]|e[1]<<16), e[2]), e[3])
		}
		copy(data[at:], directory)
	}
	return append(data, values...)
}

func TestWhatMayHoldAPictureOrMisleadIsDropped(t *testing.T) {
	secret := strings.Repeat("secret..", 40)
	for want, data := range map[string][]byte{
		"maker note":      block(nil, []entry{{37500, 7, 320, valuesAt}}, secret),
		"tag 37724":       block([]entry{{37724, 7, 320, valuesAt}}, nil, secret),
		"holds a picture": block(nil, []entry{{50000, 7, 320, valuesAt}}, "\xff\xd8\xff"+secret),
		"subject":         block([]entry{{274, 3, 1, 3}}, []entry{{37396, 3, 4, valuesAt}}, secret),
		"damaged":         block(nil, []entry{{36867, 2, 321, valuesAt}}, secret),
		"":                block([]entry{{513, 4, 1, valuesAt}, {514, 4, 1, 320}}, []entry{{34665, 4, 1, photoAt}, {59932, 7, 320, valuesAt}}, secret),
	} {
		tags := Parse(data)
		tags = tags.Upright(1, 1)
		if dropped := strings.Join(tags.Dropped, ""); bytes.Contains(tags.Encode(), []byte("secret")) || !strings.Contains(dropped, want) || want == "" && dropped != "" {
			t.Errorf("%q: got %q, without %q", want, tags.Encode(), dropped)
		}
	}
}

func TestValuesThatOverlapDoNotAddUp(t *testing.T) {
	tags := Parse(block([]entry{{271, 2, 999, valuesAt}, {272, 2, 999, valuesAt}}, nil, strings.Repeat("x", 999)))
	if tags.Bytes(271) == nil || tags.Bytes(272) != nil || len(tags.Dropped) != 1 {
		t.Errorf("got %d bytes, without %q", len(tags.Encode()), tags.Dropped)
	}
}

func TestOnlyADescriptionForPeopleLeavesATIFF(t *testing.T) {
	for text, kept := range map[string]bool{"A harbour": true, "<?xml": false, "ImageJ=1": false, `{"shape"`: false} {
		if tags := ParseTIFF(block([]entry{{270, 2, uint32(len(text)), valuesAt}}, nil, text)); tags.IsEmpty() == kept {
			t.Errorf("%s should be kept: %v", text, kept)
		}
	}
}

func TestABigTIFFIsRead(t *testing.T) {
	file := []byte("MM\x00+\x00\x08\x00\x00")
	for _, word := range []uint64{16, 1} {
		file = binary.BigEndian.AppendUint64(file, word)
	}
	tags := ParseTIFF(append(file, "\x01\x0f\x00\x02\x00\x00\x00\x00\x00\x00\x00\x08Pinhole\x00"...))
	if got := string(tags.Bytes(271)); got != "Pinhole\x00" {
		t.Errorf("got %q", got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(block([]entry{{274, 3, 1, 6}, {282, 5, 1, valuesAt}}, []entry{{40962, 3, 1, 9}, {40965, 4, 1, 8}}, "12345678"))
	f.Fuzz(func(t *testing.T, data []byte) {
		tags := Parse(data)
		tags.Number(XResolution)
		tags = tags.Upright(2, 3)
		written := tags.Encode()
		if again := Parse(written); len(again.Dropped) > 0 || !slices.Equal(again.Bytes(271), tags.Bytes(271)) {
			t.Errorf("%q is read again without %q", written, again.Dropped)
		}
	})
}
