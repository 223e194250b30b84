package machine

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

// listing is one routine's assembly for one architecture.
type listing struct {
	avo    *build.Context // for amd64
	text   strings.Builder
	tables tables
}

func (l *listing) line(text string) { fmt.Fprintf(&l.text, "\t%s\n", text) }

// tables is read-only data by its symbol.
type tables map[string][]byte

func (t tables) add(data []byte) (symbol string) {
	symbol = fmt.Sprintf("table%08x", crc32.ChecksumIEEE(data))
	check(t[symbol] == nil || slices.Equal(t[symbol], data), "two tables are named %s", symbol)
	t[symbol] = data
	return symbol
}

// targets lists those of an architecture that have the routine.
func (r Routine) targets(arch string) []Target {
	return slices.DeleteFunc(slices.Clone(Targets), func(t Target) bool {
		return t.Arch != arch || r.Only != nil && !slices.Contains(r.Only, t)
	})
}

// compile emits a routine and allocates its registers.
func (l *listing) compile(r Routine, target Target) *Machine {
	m := &Machine{Target: target, Bytes: target.Bytes, Float: r.float, listing: l, params: parseParams(r.Params)}
	if target == NEON {
		n := neon{m, map[Mem]addressSum{}}
		m.Vectors, m.Scalars, m.backend = n, n, n
	} else {
		m.Vectors, m.Scalars, m.backend = x86{m}, x86{m}, x86{m}
	}
	if r.Integers && target == AVX {
		m.Bytes = 16
	}
	r.Emit(m)
	m.backend.leave()
	m.last().ends = true
	m.allocate(r.Spills)
	return m
}

// largestUncheckedFrame leaves room for a caller in what the linker allows a NOSPLIT function.
const largestUncheckedFrame = 256

// function adds the routine for one target. A failed check becomes its error.
func (l *listing) function(r Routine, target Target) (err error) {
	defer func() {
		if mistake := recover(); mistake != nil {
			err = fmt.Errorf("%s for %s: %v", r.Name, target.Name, mistake)
		}
	}()
	m, name := l.compile(r, target), r.Name+target.Name
	label := func(at Label) { l.avo.Label(string(at)) }
	if target == NEON {
		l.beginNEON(name, r.Params, m)
		label = func(at Label) { fmt.Fprintf(&l.text, "\n%s:\n", at) }
	} else {
		l.beginX86(name, r.Params, m)
	}
	for _, i := range m.instructions {
		switch {
		case i.label != "":
			label(i.label)
		case !i.copies || i.reads[0].number != i.writes[0].number:
			i.print()
		}
	}
	return nil
}

func (l *listing) beginX86(name, params string, m *Machine) {
	l.avo.Function(name)
	l.avo.SignatureExpr("func(" + params + ")")
	if m.frame <= largestUncheckedFrame {
		l.avo.Attributes(attr.NOSPLIT)
	}
	l.avo.AllocLocal(m.frame)
}

func (l *listing) beginNEON(name, params string, m *Machine) {
	flags, frame, last := "NOSPLIT", 0, m.params[len(m.params)-1]
	if m.frame > 0 {
		frame = m.frame + localsOffset
	}
	if m.frame > largestUncheckedFrame {
		flags = "0"
	}
	fmt.Fprintf(&l.text, "\n// func %s(%s)\n", name, params)
	fmt.Fprintf(&l.text, "TEXT ·%s(SB), %s, $%d-%d\n", name, flags, frame, last.offset+last.kind.Size())
}

// list compiles a routine for the targets of an architecture.
func list(r Routine, arch string) (*listing, error) {
	l := &listing{avo: build.NewContext(), tables: tables{}}
	for _, instance := range r.instances() {
		for _, target := range r.targets(arch) {
			if err := l.function(instance, target); err != nil {
				return nil, err
			}
		}
	}
	return l, l.printX86()
}

// printX86 adds what avo has collected to the text, without avo's own header.
func (l *listing) printX86() error {
	collected, err := l.avo.Result()
	if err != nil {
		return err
	}
	if err := pass.FunctionPass(pass.RequiredISAExtensions).Execute(collected); err != nil {
		return err
	}
	text, err := printer.NewGoAsm(printer.Config{}).Print(collected)
	_, functions, _ := strings.Cut(string(text), "\n")
	l.text.WriteString(functions)
	return err
}
