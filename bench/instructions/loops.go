package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/imfilter/imfilter/bench/internal/measure"
)

var (
	symbolLine      = regexp.MustCompile(`^[0-9a-f]+ <(?:.*/simd\.(\w+)NEON)?.*>:`)
	instructionLine = regexp.MustCompile(`^\s*([0-9a-f]+):\s+(.*)`)
	branch          = regexp.MustCompile(`^(?:b|b\.\w+|cbn?z)\s.*0x([0-9a-f]+) <.*`)
	totalCycles     = regexp.MustCompile(`Total Cycles:\s+(\d+)`)
	throughput      = regexp.MustCompile(`Block RThroughput:\s+([\d.]+)`)
	unitPressures   = regexp.MustCompile(`Resource pressure per iteration:\n.*\n(.*)`)
)

// loop is the instructions from the target of a backward branch to the branch.
type loop struct {
	routine string
	lines   []string
}

// innerLoops finds those of the NEON routines that hold no other.
func innerLoops(disassembly string) (loops []loop) {
	var routine string
	var addresses, lines []string
	for line := range strings.Lines(disassembly) {
		symbol, instruction := symbolLine.FindStringSubmatch(line), instructionLine.FindStringSubmatch(line)
		if symbol != nil {
			routine, addresses, lines = symbol[1], nil, nil
		}
		if routine == "" || instruction == nil {
			continue
		}
		text := instruction[2]
		addresses = append(addresses, instruction[1])
		jump := branch.FindStringSubmatch(text)
		if jump == nil {
			lines = append(lines, text)
			continue
		}
		lines = append(lines, text[:strings.LastIndex(text, "0x"+jump[1])]+"#0")
		start := slices.Index(addresses, jump[1])
		if start >= 0 {
			loops = append(loops, loop{routine, lines[start:]})
			addresses, lines = nil, nil
		}
	}
	return loops
}

// model is the cycles of an iteration, and the fewest that the core's units and width allow.
func (l loop) model(llvm, core string) (cycles, bound float64, err error) {
	const iterations = 200
	mca := exec.Command("llvm-mca"+llvm, "-mtriple=aarch64", "-mcpu="+core, fmt.Sprint("-iterations=", iterations))
	mca.Stdin = strings.NewReader(strings.Join(l.lines, "\n"))
	text, err := output(mca)
	if err != nil {
		return 0, 0, err
	}
	total, least := totalCycles.FindStringSubmatch(text), throughput.FindStringSubmatch(text)
	pressures := unitPressures.FindStringSubmatch(text)
	if total == nil || least == nil || pressures == nil {
		return 0, 0, fmt.Errorf("no summary from llvm-mca in %q", text)
	}
	cycles, _ = strconv.ParseFloat(total[1], 64)
	bound, _ = strconv.ParseFloat(least[1], 64)
	for field := range strings.FieldsSeq(pressures[1]) {
		busy, _ := strconv.ParseFloat(field, 64) // an idle unit has a dash
		bound = max(bound, busy)
	}
	return cycles / iterations, bound, nil
}

func reportLoops(program, llvm string, wanted *regexp.Regexp) error {
	disassembly, err := output(exec.Command("llvm-objdump"+llvm, "-d", "--no-show-raw-insn", program))
	if err != nil {
		return err
	}
	measure.Table("Cycles of an iteration, and the bound that throughput sets", "routine", "instructions", "N1", "bound", "V1", "bound")
	for _, l := range innerLoops(disassembly) {
		if !wanted.MatchString(l.routine) {
			continue
		}
		row := fmt.Sprintf("| %s | %d |", l.routine, len(l.lines))
		for _, core := range []string{"neoverse-n1", "neoverse-v1"} {
			cycles, bound, err := l.model(llvm, core)
			if err != nil {
				return err
			}
			row += fmt.Sprintf(" %.1f | %.1f |", cycles, bound)
		}
		fmt.Println(row)
	}
	return nil
}
