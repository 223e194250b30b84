package main

import (
	"encoding/binary"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"
)

// arm64Lines lists the lines of the assembly for arm64.
func arm64Lines(t *testing.T) (lines []string) {
	t.Helper()
	text, err := os.ReadFile("../z_arm64.s")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		lines = append(lines, strings.TrimSpace(line))
	}
	return lines
}

var registerNumber = regexp.MustCompile(`\bv\d+`)

func TestWordsSayWhatTheyAre(t *testing.T) {
	word, words := regexp.MustCompile(`^WORD \$0x([0-9a-f]{8}) // (.+)$`), map[string]bool{}
	for _, line := range arm64Lines(t) {
		if !strings.Contains(line, "WORD") {
			continue
		}
		parts := word.FindStringSubmatch(line)
		if parts == nil {
			t.Fatalf("%q has no comment", line)
		}
		words[registerNumber.ReplaceAllString(parts[2], "")] = true
		bits, _ := strconv.ParseUint(parts[1], 16, 32)
		decoded, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, uint32(bits)))
		if got := arm64asm.GNUSyntax(decoded); err != nil || got != parts[2] {
			t.Errorf("%q decodes as %q, %v", line, got, err)
		}
	}
	for _, form := range []string{"fmla .4s, .4s, .s[3]", "fmla .2d, .2d, .d[1]", "fcvtl2 .2d, .4s", "fcvtn .2s, .2d", "cmgt .2d, .2d, .2d"} {
		if !words[form] {
			t.Errorf("no WORD of the form %q was checked", form)
		}
	}
}

func TestReservedRegistersAreLeftAlone(t *testing.T) {
	reserved := regexp.MustCompile(`\b(R1[678]|R18_PLATFORM|R2[789]|R30|g|LR)\b|, RSP$`)
	for _, line := range arm64Lines(t) {
		if reserved.MatchString(line) && !strings.HasPrefix(line, "//") {
			t.Errorf("%q names a reserved register", line)
		}
	}
}
