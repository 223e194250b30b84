// Command instructions judges the code for arm64 on a machine of any kind.
//
//	go run ./bench/instructions          # instructions a pixel; needs gcc and qemu-aarch64
//	go run ./bench/instructions -loops   # cycles of the inner loops; needs LLVM
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
)

func main() {
	loops := flag.Bool("loops", false, "model the inner loops with llvm-mca")
	llvm := flag.String("llvm", "-19", "the `suffix` of LLVM's commands")
	only := flag.String("run", "", "only the cases or routines that match this `regexp`")
	guest := flag.Int("guest", -1, "run this `case`, as the emulated program does")
	times := flag.Int("times", 1, "how often -guest runs it")
	flag.Parse()
	if *guest >= 0 {
		cases[*guest].run(*times)
		return
	}
	if err := report(*loops, *llvm, *only); err != nil {
		log.Fatal(err)
	}
}

func report(loops bool, llvm, only string) error {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	directory, err := os.MkdirTemp("", "instructions")
	if err != nil {
		return err
	}
	defer os.RemoveAll(directory) //nolint:errcheck // a temporary directory
	program := filepath.Join(directory, "guest")
	build := exec.Command("go", "build", "-o", program, "github.com/imfilter/imfilter/bench/instructions")
	build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64")
	if _, err := output(build); err != nil {
		return err
	}
	if loops {
		return reportLoops(program, llvm, wanted)
	}
	return reportCounts(program, wanted)
}

// output is all that a command prints.
func output(command *exec.Cmd) (string, error) {
	text, err := command.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", command.Args[0], err, text)
	}
	return string(text), nil
}
