package simd

// Fetch copies keys from a row of the source, so many pixels on, to a slot.
type Fetch struct {
	Link
	Slot int32
}

// Exchange puts the smaller keys of the slots A and B in Low, and the larger in High.
type Exchange struct{ A, B, Low, High int32 }

// Stage is the part of a Network that leads to one row of outputs, in the slot Result.
// It may use what earlier stages have left in the slots.
type Stage struct {
	Fetches   []Fetch
	Exchanges []Exchange
	Result    int32
}

// Network is a program of comparisons on slots, each of which holds a KeyBlock.
type Network struct {
	// code has for each stage the number of fetches, those, the number of exchanges, those,
	// and the result. A slot is given as its offset.
	code []uint32
	// rows is how many of the source each stage and those before it read.
	rows           []int
	slots, columns int
}

// NewNetwork encodes the stages.
func NewNetwork(stages []Stage) *Network {
	p := &Network{}
	offset := func(slot int32) uint32 {
		require(slot >= 0 && slot < 1<<20, "no such slot")
		p.slots = max(p.slots, int(slot)+1)
		return uint32(slot) * KeyBlock
	}
	rows := 0
	for _, stage := range stages {
		p.code = append(p.code, uint32(len(stage.Fetches)))
		for _, f := range stage.Fetches {
			require(f.Row >= 0 && f.Column >= 0, "negative link")
			rows, p.columns = max(rows, int(f.Row)+1), max(p.columns, int(f.Column))
			p.code = append(p.code, uint32(f.Row), uint32(f.Column), offset(f.Slot))
		}
		p.code = append(p.code, uint32(len(stage.Exchanges)))
		for _, e := range stage.Exchanges {
			p.code = append(p.code, offset(e.A), offset(e.B), offset(e.Low), offset(e.High))
		}
		p.code = append(p.code, offset(stage.Result))
		p.rows = append(p.rows, rows)
	}
	return p
}

// Scratch is the number of bytes of the slots.
func (p *Network) Scratch() int { return p.slots * KeyBlock }

// KeyRows is the shape of rows of keys, in bytes: their length, which is a KeyBlock at least,
// the size of a key and that of a pixel.
type KeyRows struct{ Length, Key, Pixel int }

func (r KeyRows) check(dst, src [][]byte, columns int) {
	require(r.Key == 1 || r.Key == 2 || r.Key == 4, "no such key")
	require(r.Length >= KeyBlock && r.Pixel > 0 && (r.Length|r.Pixel)%r.Key == 0 && len(dst) > 0, "not rows of keys")
	requireRows(dst, r.Length)
	requireRows(src, r.Length+columns*r.Pixel)
}

// Apply runs a stage for each row of dst, and writes exactly their Length.
func (p *Network) Apply(dst, src [][]byte, r KeyRows, scratch []byte) {
	r.check(dst, src[:p.rows[len(dst)-1]:len(src)], p.columns)
	require(len(scratch) >= p.Scratch(), "scratch too short")
	vector, twin := network8Vector, networkGo[uint8]
	switch r.Key {
	case 2:
		vector, twin = network16Vector, networkGo[uint16]
	case 4:
		vector, twin = network32Vector, networkGo[uint32]
	}
	for next := 0; next < r.Length; next += KeyBlock {
		x := min(next, r.Length-KeyBlock)
		done := vector(&dst[0], &src[0], len(dst), x, r.Pixel, &p.code[0], &scratch[0])
		if !done {
			twin(dst, src, x, r.Pixel, p.code, scratch)
		}
	}
}

func networkGo[K Key](dst, src [][]byte, x, pixel int, code []uint32, slots []byte) {
	slot := func(offset uint32) []byte { return slots[offset:][:KeyBlock] }
	for _, row := range dst {
		fetches := code[0]
		code = code[1:]
		for range fetches {
			copy(slot(code[2]), src[code[0]][x+int(code[1])*pixel:])
			code = code[3:]
		}
		exchanges := code[0]
		code = code[1:]
		for range exchanges {
			exchangeGo(KeysIn[K](slot(code[0])), KeysIn[K](slot(code[1])), KeysIn[K](slot(code[2])), KeysIn[K](slot(code[3])))
			code = code[4:]
		}
		copy(row[x:], slot(code[0]))
		code = code[1:]
	}
}

func exchangeGo[K Key](a, b, low, high []K) {
	b, low, high = b[:len(a)], low[:len(a)], high[:len(a)]
	for i, first := range a {
		// A branch would be mispredicted half the time.
		second := b[i]
		difference := int64(second) - int64(first)
		swap := K(difference & (difference >> 63))
		low[i], high[i] = first+swap, second-swap
	}
}
