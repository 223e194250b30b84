package machine

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

// file is one family's assembly for one architecture.
type file struct {
	avo     *build.Context  // for amd64
	text    strings.Builder // for arm64
	symbols map[string][]byte
}

func (f *file) line(text string) { fmt.Fprintf(&f.text, "\t%s\n", text) }

func (f *file) symbol(data []byte) string {
	name := fmt.Sprintf("table%08x", crc32.ChecksumIEEE(data))
	check(f.symbols[name] == nil || slices.Equal(f.symbols[name], data), "two tables are named %s", name)
	f.symbols[name] = data
	return name
}

// targets lists those of an architecture that have the routine.
func (r Routine) targets(arch string) []Target {
	return slices.DeleteFunc(slices.Clone(Targets), func(t Target) bool {
		return t.Arch != arch || r.Only != nil && !slices.Contains(r.Only, t)
	})
}

// compile emits a routine and allocates its registers.
func (f *file) compile(r Routine, target Target) *Machine {
	defer func() {
		if mistake := recover(); mistake != nil {
			panic(fmt.Sprintf("%s for %s: %v", r.Name, target.Name, mistake))
		}
	}()
	m := &Machine{Target: target, Bytes: target.Bytes, Float: r.float, file: f, params: parseParams(r.Params)}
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

func (f *file) function(r Routine, target Target) {
	m, name := f.compile(r, target), r.Name+target.Name
	label := func(l Label) { f.avo.Label(string(l)) }
	if target == NEON {
		f.beginNEON(name, r.Params, m)
		label = func(l Label) { fmt.Fprintf(&f.text, "\n%s:\n", l) }
	} else {
		f.beginX86(name, r.Params, m)
	}
	for _, i := range m.instructions {
		switch {
		case i.label != "":
			label(i.label)
		case !i.copies || i.reads[0].number != i.writes[0].number:
			i.print()
		}
	}
}

func (f *file) beginX86(name, params string, m *Machine) {
	f.avo.Function(name)
	f.avo.SignatureExpr("func(" + params + ")")
	if m.frame <= largestUncheckedFrame {
		f.avo.Attributes(attr.NOSPLIT)
	}
	f.avo.AllocLocal(m.frame)
}

func (f *file) beginNEON(name, params string, m *Machine) {
	flags, frame, last := "NOSPLIT", 0, m.params[len(m.params)-1]
	if m.frame > 0 {
		frame = m.frame + localsOffset
	}
	if m.frame > largestUncheckedFrame {
		flags = "0"
	}
	fmt.Fprintf(&f.text, "\n// func %s(%s)\n", name, params)
	fmt.Fprintf(&f.text, "TEXT ·%s(SB), %s, $%d-%d\n", name, flags, frame, last.offset+last.kind.Size())
}

// assembly is the text of a family's routines for an architecture.
func assembly(routines []Routine, arch string) (string, error) {
	f := &file{avo: build.NewContext(), symbols: map[string][]byte{}}
	for _, r := range routines {
		for _, instance := range r.instances() {
			for _, target := range r.targets(arch) {
				f.function(instance, target)
			}
		}
	}
	if err := f.printX86(); err != nil {
		return "", err
	}
	for _, name := range slices.Sorted(maps.Keys(f.symbols)) {
		data := f.symbols[name]
		data = append(data, make([]byte, -len(data)&7)...)
		f.text.WriteString("\n")
		for at := 0; at < len(data); at += 8 {
			fmt.Fprintf(&f.text, "DATA %s<>+%d(SB)/8, $0x%016x\n", name, at, binary.LittleEndian.Uint64(data[at:]))
		}
		fmt.Fprintf(&f.text, "GLOBL %s<>(SB), RODATA|NOPTR, $%d\n", name, len(data))
	}
	return header("!purego") + "#include \"textflag.h\"\n" + f.text.String(), nil
}

// printX86 adds what avo has collected to the text, without avo's own header.
func (f *file) printX86() error {
	collected, err := f.avo.Result()
	if err != nil {
		return err
	}
	if err := pass.FunctionPass(pass.RequiredISAExtensions).Execute(collected); err != nil {
		return err
	}
	text, err := printer.NewGoAsm(printer.Config{}).Print(collected)
	_, functions, _ := strings.Cut(string(text), "\n")
	f.text.WriteString(functions)
	return err
}
