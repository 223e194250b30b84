package array

import (
	"fmt"
	"math"
	"testing"
)

func TestWidenedTypesAreRoundedBack(t *testing.T) {
	for _, c := range []struct {
		stored Type
		value  float64
		want   string
	}{
		{Type{Signed, 1}, -200, "80"}, {Type{Signed, 1}, 200, "7f"}, {Type{Signed, 1}, -1.6, "fe"},
		{Type{Unsigned, 4}, -3, "00000000"}, {Type{Unsigned, 4}, 1e10, "ffffffff"},
		{Type{Signed, 4}, math.NaN(), "00000000"}, {Type{Boolean, 1}, 9, "01"},
		{Type{Signed, 8}, 1e30, "ffffffffffffff7f"}, {Type{Signed, 8}, -1e30, "0000000000000080"},
		{Type{Floating, 2}, 0.1, "662e"}, {Type{Floating, 2}, 65519, "ff7b"}, {Type{Floating, 2}, 65520, "007c"},
		{Type{Floating, 2}, -6e-8, "0180"}, {Type{Floating, 2}, 2049, "0068"},
	} {
		got := make([]byte, c.stored.Size)
		c.stored.Put(got, c.value)
		if fmt.Sprintf("%x", got) != c.want {
			t.Errorf("%v as %c%d is %x, want %s", c.value, c.stored.Kind, c.stored.Size, got, c.want)
		}
	}
	for bits := range 1 << 16 {
		value := fromHalf(uint16(bits))
		if isNaN := bits&^halfSign > halfInfinity; math.IsNaN(value) != isNaN || !isNaN && toHalf(value) != uint16(bits) {
			t.Fatalf("the float16 %#x is %v, and comes back as %#x", bits, value, toHalf(value))
		}
	}
}
