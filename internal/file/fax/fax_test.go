package fax

import (
	"bytes"
	"errors"
	"io"
	"testing"
)

// Whole pages from libtiff are in the tests of package tiff.

func TestGroup4(t *testing.T) {
	// Horizontal with 2 white and 3 black, then vertical 0; and vertical +1, −1 and 0.
	coded := []byte{0b001_0111_1, 0b0_1_011_010, 0b1_0000000}
	rows := make([]byte, 2)
	if _, err := Decode(rows, coded, Group4, 8); err != nil || !bytes.Equal(rows, []byte{0b00111000, 0b00010000}) {
		t.Errorf("got %08b, %v", rows, err)
	}
	if _, err := Decode(make([]byte, 3), coded, Group4, 8); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("a row too many gives %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte{0x2f, 0x5a, 0x80}, uint8(Group4), uint8(7))
	f.Add([]byte{0x00, 0x1c, 0xc0, 0x05, 0x00, 0x14}, uint8(Group3TwoD), uint8(7))
	f.Fuzz(func(t *testing.T, coded []byte, scheme, lastColumn uint8) {
		const height = 4
		rowSize := int(lastColumn)/8 + 1
		rows := make([]byte, height*rowSize)
		damaged, _ := Decode(rows, coded, Scheme(scheme%4), int(lastColumn)+1)
		if padding := rows[rowSize-1] & (0x7f >> (lastColumn % 8)); padding != 0 || damaged > height {
			t.Errorf("the padding is %08b, and %d rows are damaged", padding, damaged)
		}
	})
}

func TestGroup3MayBeginWithoutAnEndOfLine(t *testing.T) {
	// 2 white, 3 black and 3 white; the end-of-line code, with the bit for runs in two dimensions; 8 white.
	for scheme, coded := range map[Scheme][]byte{
		Group3:     {0b0111_10_10, 0b00_000000, 0b000001_10, 0b011_00000},
		Group3TwoD: {0b0111_10_10, 0b00_000000, 0b000001_1_1, 0b0011_0000},
	} {
		rows := make([]byte, 2)
		if damaged, err := Decode(rows, coded, scheme, 8); err != nil || damaged > 0 || !bytes.Equal(rows, []byte{0b00111000, 0}) {
			t.Errorf("scheme %d: got %08b, %d damaged, %v", scheme, rows, damaged, err)
		}
	}
}
