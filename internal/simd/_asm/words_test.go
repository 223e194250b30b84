package main

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/arch/arm64/arm64asm"
)

// arm64Lines lists the lines of all the assembly for arm64.
func arm64Lines(t *testing.T) (lines []string) {
	t.Helper()
	paths, err := filepath.Glob("../*_arm64.s")
	if err != nil || len(paths) == 0 {
		t.Fatal("no assembly for arm64", err)
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(text)) {
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines
}

func TestWordsSayWhatTheyAre(t *testing.T) {
	word, words := regexp.MustCompile(`^WORD \$0x([0-9a-f]{8}) // (.+)$`), 0
	for _, line := range arm64Lines(t) {
		if !strings.Contains(line, "WORD") {
			continue
		}
		words++
		parts := word.FindStringSubmatch(line)
		if parts == nil {
			t.Fatalf("%q has no comment", line)
		}
		bits, _ := strconv.ParseUint(parts[1], 16, 32)
		decoded, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, uint32(bits)))
		if got := arm64asm.GNUSyntax(decoded); err != nil || got != parts[2] {
			t.Errorf("%q decodes as %q, %v", line, got, err)
		}
	}
	if words == 0 {
		t.Error("no WORD was found")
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
