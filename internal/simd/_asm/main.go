// Command _asm generates package simd's assembly and the Go that dispatches to it.
// Run it with `go generate ./internal/simd`. Each other file here is a family of primitives.
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

// These mirror package simd.
const (
	block      = 64 // floats
	cell       = 16 // floats
	bandRows   = 4
	blockBytes = 4 * block
	cellBytes  = 4 * cell
)

var routines []machine.Routine

// register adds routines to those that are generated.
func register(more ...machine.Routine) { routines = append(routines, more...) }

func main() {
	if err := generate(".."); err != nil {
		log.Fatal(err)
	}
}

func generate(directory string) error {
	files, err := machine.Files(routines)
	if err != nil {
		return err
	}
	existing, err := filepath.Glob(filepath.Join(directory, machine.Prefix+"*"))
	if err != nil {
		return err
	}
	for _, path := range existing {
		if files[filepath.Base(path)] == nil {
			if err := os.Remove(path); err != nil {
				return err
			}
		}
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(directory, name), text, 0o644); err != nil {
			return err
		}
	}
	return nil
}
