package sweep

import "iter"

// Arrange takes p from the grid's axes to those of a pass, with 0 where there is none.
func Arrange(layout Layout, p Point) Point { return arrange(layout, p, 0) }

// EachPlane yields the number of each plane that the window reaches into, and whether it is
// real and not all Fill. Meanwhile Load and LoadRaw read that plane.
func (t *Tile) EachPlane(w *Window) iter.Seq2[int, bool] {
	return func(yield func(int, bool) bool) {
		if w.Planes() == 1 {
			yield(0, true)
			return
		}
		own, planes, first := t.in, w.planes(), w.Before
		first[Y], first[X] = 0, 0
		var at Point
		for number, more := 0, true; more; number++ {
			t.in = t.inputAt(at.Minus(first))
			if t.in.outside {
				t.in.plane = own.plane // LoadRaw asks it for the format
			}
			more = yield(number, !t.in.outside) && at.Next(planes)
		}
		t.in = own
	}
}

// ByteRing is Ring for bytes.
func (t *Tile) ByteRing(first, size, layers, n int) RingOf[byte] {
	return newRing(&t.bytes, first, size, layers, n)
}
