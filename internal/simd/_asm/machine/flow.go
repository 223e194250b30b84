package machine

import "fmt"

// Condition compares signed integers.
type Condition int

// The conditions. Opposites differ in the lowest bit.
const (
	Equal Condition = iota
	NotEqual
	Less
	AtLeast
	Greater
	AtMost
)

func (c Condition) opposite() Condition { return c ^ 1 }

// suffix is the same in both architectures' mnemonics.
func (c Condition) suffix() string { return [...]string{"EQ", "NE", "LT", "GE", "GT", "LE"}[c] }

// Label is a place to jump to.
type Label string

// Label makes one, which Place must put somewhere.
func (m *Machine) Label(name string) Label {
	m.labels++
	return Label(fmt.Sprint(name, m.labels))
}

// Place puts the label here.
func (m *Machine) Place(l Label) { m.add(&instruction{label: l}) }

// Jump goes on at the label.
func (m *Machine) Jump(to Label) {
	m.backend.jump(to)
	m.last().jump, m.last().ends = to, true
}

// JumpIf does so if a and b meet the condition.
func (m *Machine) JumpIf(a Int, c Condition, b Scalar, to Label) {
	m.backend.jumpIf(a, c, b, to)
	m.last().jump = to
}

// CountDown takes 1 from count, and jumps if the rest is Equal or NotEqual to 0, as c says.
func (m *Machine) CountDown(count Int, c Condition, to Label) {
	m.backend.countDown(count, c, to)
	m.last().jump = to
}

// If emits body for when a and b meet the condition.
func (m *Machine) If(a Int, c Condition, b Scalar, body func()) {
	skip := m.Label("skip")
	m.JumpIf(a, c.opposite(), b, skip)
	body()
	m.Place(skip)
}

// IfElse is If with code for the other case.
func (m *Machine) IfElse(a Int, c Condition, b Scalar, body, otherwise func()) {
	done := m.Label("done")
	m.If(a, c, b, func() {
		body()
		m.Jump(done)
	})
	otherwise()
	m.Place(done)
}

// Switch emits body for each of the cases, and otherwise, if not nil, for any other value.
func (m *Machine) Switch(value Int, cases []int, body func(value int), otherwise func()) {
	done := m.Label("done")
	for _, c := range cases {
		m.If(value, Equal, Imm(c), func() {
			body(c)
			m.Jump(done)
		})
	}
	if otherwise != nil {
		otherwise()
	}
	m.Place(done)
}

// Repeat runs body count times, which is at least once.
func (m *Machine) Repeat(count Scalar, body func()) {
	left, top := m.Int(count), m.Label("repeat")
	m.Place(top)
	body()
	m.CountDown(left, NotEqual, top)
}

// RepeatAny is Repeat for a count that may be 0 or less.
func (m *Machine) RepeatAny(count Int, body func()) {
	m.If(count, Greater, Imm(0), func() { m.Repeat(count, body) })
}

// DoWhile runs body, and again for as long as a and b, which it changes, meet the condition.
func (m *Machine) DoWhile(a Int, c Condition, b Scalar, body func()) {
	top := m.Label("loop")
	m.Place(top)
	body()
	m.JumpIf(a, c, b, top)
}

// While is DoWhile with the test first.
func (m *Machine) While(a Int, c Condition, b Scalar, body func()) {
	m.If(a, c, b, func() { m.DoWhile(a, c, b, body) })
}

// For is `for x := 0; x < end; x += step`, with end > 0.
func (m *Machine) For(end Scalar, step int, body func(x Int)) {
	x := m.Int(Imm(0))
	m.DoWhile(x, Less, end, func() {
		body(x)
		m.Advance(x, Imm(step))
	})
}

// Cover runs body for units that together cover [0, end), with end ≥ unit. The last unit
// steps back to finish at end, so body must give the same result when it is repeated.
func (m *Machine) Cover(end Int, unit int, body func(x Int)) {
	m.CoverFrom(m.Int(Imm(0)), end, unit, body)
}

// CoverFrom is Cover from x < end on. It changes x.
func (m *Machine) CoverFrom(x, end Int, unit int, body func(x Int)) {
	last, top, done := m.Plus(end, Imm(-unit)), m.Label("cover"), m.Label("covered")
	m.SetInt(x, m.MinInt(x, last))
	m.Place(top)
	body(x)
	m.Advance(x, Imm(unit))
	m.JumpIf(x, AtMost, last, top)
	m.JumpIf(m.Plus(x, Imm(-unit)), Equal, last, done)
	m.SetInt(x, last)
	m.Jump(top)
	m.Place(done)
}
