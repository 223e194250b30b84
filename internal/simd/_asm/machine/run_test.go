package machine

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"
)

const (
	trialParams = "dst *byte, src *byte"
	trialBytes  = 4096 // of each
)

// driver calls each routine at the level that its argument names. It reads each one's source
// from standard input, and writes its destination to standard output.
const driver = `package main

import ("io"; "os")

const AVX, AVX2, AVX512, NEON = "AVX", "AVX2", "AVX512", "NEON"

var level = os.Args[1]

func main() {
	for _, routine := range []func(dst, src *byte) bool{%s} {
		dst, src := make([]byte, %[2]d), make([]byte, %[2]d)
		if _, err := io.ReadFull(os.Stdin, src); err != nil || !routine(&dst[0], &src[0]) {
			os.Exit(1)
		}
		os.Stdout.Write(dst)
	}
}
`

// launcher is what runs a program for the target: nothing on its own hardware, or qemu.
func launcher(t *testing.T, target Target) []string {
	t.Helper()
	native := map[Target]bool{AVX: cpu.X86.HasAVX, AVX2: cpu.X86.HasAVX2, AVX512: cpu.X86.HasAVX512BW, NEON: runtime.GOARCH == "arm64"}
	if native[target] {
		return nil
	}
	qemu, err := exec.LookPath("qemu-aarch64")
	if target != NEON || err != nil {
		t.Skip("nothing here runs", target.Name)
	}
	return []string{qemu}
}

// run builds the routines into a program, and returns what they make of the input.
func run(t *testing.T, target Target, routines []Routine, input []byte) []byte {
	t.Helper()
	command, directory := launcher(t, target), t.TempDir()
	files, err := Files(routines)
	if err != nil {
		t.Fatal(err)
	}
	names := Each(len(routines), func(i int) string { return routines[i].Name + "Vector" })
	files["main.go"] = fmt.Appendf(nil, driver, strings.Join(names, ", "), trialBytes)
	files["go.mod"] = []byte("module trial\ngo 1.26\n")
	for name, text := range files {
		text = bytes.Replace(text, []byte("package simd"), []byte("package main"), 1)
		if err := os.WriteFile(filepath.Join(directory, name), text, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	build := exec.Command("go", "build", "-C", directory, "-o", "trial.exe")
	build.Env = append(os.Environ(), "GOARCH="+target.Arch)
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	command = append(command, filepath.Join(directory, "trial.exe"), target.Name)
	program := exec.Command(command[0], command[1:]...)
	program.Stdin, program.Stderr = bytes.NewReader(input), os.Stderr
	output, err := program.Output()
	if err != nil {
		t.Fatal(err)
	}
	return output
}
