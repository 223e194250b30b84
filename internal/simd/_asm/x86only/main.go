// Command _asm generates package simd's assembly and the Go that dispatches to it.
// Run it with `go generate ./internal/simd`.
package main

import (
	"log"

	. "github.com/mmcloughlin/avo/build"
)

const vectorBuild = "amd64 && !purego"

// routine is one primitive, emitted once for each instruction set.
type routine struct {
	name   string
	params []string // each "name type"
	emit   func(isa)
}

func main() {
	var routines []routine
	for _, family := range []func() []routine{
		widenRoutines, narrowRoutines, pixelRoutines, stencilRoutines, symmetricRoutines, slideRoutines,
		recurRoutines, gatherRoutines, quadraticRoutines, meanRoutines,
	} {
		routines = append(routines, family()...)
	}

	ConstraintExpr("amd64,!purego")
	for _, r := range routines {
		for _, set := range instructionSets {
			TEXT(r.name+set.name, NOSPLIT, "func"+r.signature())
			Pragma("noescape")
			r.emit(set)
			VZEROUPPER()
			RET()
		}
	}
	Generate()
	if err := writeDispatch(routines); err != nil {
		log.Fatal(err)
	}
}
