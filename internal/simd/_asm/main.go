// Command _asm generates package simd's assembly and the Go that dispatches to it.
// Run it with `go generate ./internal/simd`. Each other file here is a family of primitives.
//
// Arguments, if any, name the only families to generate.
package main

import (
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"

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

var families = map[string][]machine.Routine{}

// register adds routines to a family, which has generated files of its own.
func register(family string, routines ...machine.Routine) {
	families[family] = append(families[family], routines...)
}

func main() {
	if err := generate("..", os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func generate(directory string, only []string) error {
	files := map[string][]byte{}
	for family, routines := range families {
		if len(only) > 0 && !slices.Contains(only, family) {
			continue
		}
		generated, err := machine.Files(family, routines)
		if err != nil {
			return err
		}
		maps.Copy(files, generated)
	}
	existing, err := filepath.Glob(filepath.Join(directory, machine.Prefix+"*"))
	if err != nil {
		return err
	}
	for _, path := range existing {
		if len(only) == 0 && files[filepath.Base(path)] == nil {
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
