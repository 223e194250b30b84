// Command imfilter blurs, convolves, sharpens and denoises pictures and arrays.
//
//	imfilter blur -sigma 6 in.jpg out.png
//	imfilter convolve -kernel disk:8 *.jpg bokeh/
//
// Run imfilter help for the commands, and imfilter help blur for one's flags.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/imfilter/imfilter/internal/cli"
)

// command is a verb. setUp declares its flags, and returns what runs once they are parsed.
type command struct {
	name, arguments, summary string
	setUp                    func(*flag.FlagSet) action
}

type action func(c *console, arguments []string) error

const inAndOut = "IN OUT, or IN... FOLDER/"

var commands = append(filterCommands(),
	command{"train", "DEGRADED CLEAN [DEGRADED CLEAN]... WEIGHTS.json", "learn a quadratic filter from pairs of pictures", trainFlags},
	command{"info", "[KERNEL]", "the CPU level, and the engine and cost for a kernel or a blur", infoFlags},
)

func filterCommands() (verbs []command) {
	for _, f := range cli.Filters {
		verbs = append(verbs, command{f.Name, inAndOut, f.Summary, filtering(f.Declare)})
	}
	return verbs
}

// The exit codes beside 0.
const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func usagef(format string, values ...any) error { return cli.Usagef(format, values...) }

func given(flags *flag.FlagSet, name string) bool { return cli.Given(flags, name) }

func main() { os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

// run returns the exit code, unless a signal ends the program.
func run(arguments []string, stdin io.Reader, stdout, stderr io.Writer) int {
	c := &console{stdin: stdin, stdout: stdout, stderr: stderr}
	if len(arguments) == 0 {
		_ = overview(stderr)
		return exitUsage
	}
	err := dispatch(c, arguments[0], arguments[1:])
	if err == nil {
		return 0
	}
	if signal, ok := errors.AsType[interruption](err); ok {
		c.tell(signal.Error())
		signal.repeat()
		return exitInterrupted
	}
	c.fail(err)
	if cli.IsUsage(err) {
		return exitUsage
	}
	return exitFailure
}

func dispatch(c *console, name string, arguments []string) error {
	if slices.Contains([]string{"help", "-h", "-help", "--help"}, name) {
		if len(arguments) == 0 {
			return overview(c.stdout)
		}
		name, arguments = arguments[0], []string{"-h"}
	}
	index := slices.IndexFunc(commands, func(cmd command) bool { return cmd.name == name })
	if index < 0 {
		return usagef("there is no command %q: see imfilter help", name)
	}
	cmd, flags := commands[index], flag.NewFlagSet(name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	act := cmd.setUp(flags)
	files, err := cli.ParseAnywhere(flags, arguments)
	if errors.Is(err, flag.ErrHelp) {
		_, err := fmt.Fprintf(c.stdout, "imfilter %s [flags] %s\n\n%s\n\n", name, cmd.arguments, cmd.summary)
		flags.SetOutput(c.stdout)
		flags.PrintDefaults()
		return err
	}
	if err != nil {
		return usagef("%w: see imfilter help %s", err, name)
	}
	return act(c, files)
}

func overview(w io.Writer) error {
	text := "imfilter COMMAND [flags] FILES\n\n"
	for _, cmd := range commands {
		text += cli.Summary(cmd.name, cmd.summary)
	}
	_, err := io.WriteString(w, text+`
  imfilter blur -sigma 6 in.jpg out.png
  imfilter convolve -kernel disk:8 *.jpg bokeh/

It reads and writes PNG, JPEG, GIF, TIFF, BMP and WebP, and arrays as .npy and TIFF.
- is standard input or output. imfilter help COMMAND lists the flags.
`)
	return err
}
