// Command imfilter-cluster filters Zarr arrays and datasets of any size, in this process or on Apache Beam.
//
//	imfilter-cluster blur -sigma 4 -sigma-z 2 in.zarr out.zarr
//	imfilter-cluster blur -sigma 4 -sigma-z 2 -runner prism in.zarr out.zarr
//
// Run imfilter-cluster help for the commands, and imfilter-cluster help blur for one's flags.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	_ "gocloud.dev/blob/azureblob"
	_ "gocloud.dev/blob/gcsblob"
	_ "gocloud.dev/blob/s3blob"

	"github.com/imfilter/imfilter/cluster"
	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/internal/cli"
	"github.com/imfilter/imfilter/internal/recipe"
)

var overview = `imfilter-cluster COMMAND [flags] IN.zarr OUT.zarr

` + filterSummaries() + `
  imfilter-cluster blur -sigma 4 -sigma-z 2 in.zarr out.zarr
  imfilter-cluster blur -sigma 2 -var sst ocean.zarr smooth.zarr
  imfilter-cluster median -size 3 -runner prism cells.ome.zarr clean.ome.zarr

IN is an array, an xarray dataset or an OME-Zarr image. It is a folder, or a URL that begins s3://, gs://, azblob:// or file://.
A job that was stopped goes on when the same command is run again.
imfilter-cluster help COMMAND lists the flags, and help beam those of the runners.
`

// The exit codes beside 0.
const (
	exitFailure = 1
	exitUsage   = 2
)

// main catches no signal: a job may be killed at any moment.
func main() {
	serveIfWorker(os.Args[1:])
	os.Exit(run(os.Args[1:], os.Stdout, os.Stderr))
}

func run(arguments []string, stdout, stderr io.Writer) int {
	if len(arguments) == 0 {
		_, _ = io.WriteString(stderr, overview)
		return exitUsage
	}
	err := dispatch(arguments[0], arguments[1:], stdout, stderr)
	if err == nil {
		return 0
	}
	if errors.Is(err, cluster.ErrExists) {
		err = fmt.Errorf("%w: -overwrite replaces it", err)
	}
	tell(stderr, strings.ReplaceAll(err.Error(), "imfilter: ", ""))
	if cli.IsUsage(err) {
		return exitUsage
	}
	return exitFailure
}

func tell(stderr io.Writer, message string) {
	_, _ = fmt.Fprintln(stderr, "imfilter-cluster:", message)
}

func dispatch(name string, arguments []string, stdout, stderr io.Writer) error {
	if slices.Contains([]string{"help", "-h", "-help", "--help"}, name) {
		return help(arguments, stdout)
	}
	c, err := newCommand(name)
	if err != nil {
		return err
	}
	forBeam := forwardBeamFlags(c.flags)
	arrays, err := cli.ParseAnywhere(c.flags, arguments)
	switch {
	case errors.Is(err, flag.ErrHelp):
		return help([]string{name}, stdout)
	case err != nil:
		return cli.Usagef("%w: see imfilter-cluster help %s", err, name)
	case len(arrays) != 2:
		return cli.Usagef("want IN.zarr OUT.zarr: see imfilter-cluster help %s", name)
	case c.runner == "" && len(*forBeam) > 0:
		return cli.Usagef("-%s is Beam's flag, and goes with -runner", (*forBeam)[0])
	}
	c.job.Input, c.job.Output = arrays[0], arrays[1]
	return c.run(context.Background(), stderr)
}

func help(topics []string, stdout io.Writer) error {
	if len(topics) == 0 {
		_, err := io.WriteString(stdout, overview)
		return err
	}
	flags := flag.CommandLine
	if topics[0] != "beam" {
		c, err := newCommand(topics[0])
		if err != nil {
			return err
		}
		flags = c.flags
		_, _ = fmt.Fprintf(stdout, "imfilter-cluster %s [flags] IN.zarr OUT.zarr\n\n", topics[0])
	}
	flags.SetOutput(stdout)
	flags.PrintDefaults()
	return nil
}

// command is a verb with its flags.
type command struct {
	flags      *flag.FlagSet
	makeFilter maker
	precise    *bool
	missing    *cli.Missing
	job        cluster.Job
	workers    int
	runner     string
}

func newCommand(name string) (*command, error) {
	filterFlags, found := filters[name]
	if !found {
		return nil, cli.Usagef("there is no command %q: see imfilter-cluster help", name)
	}
	flags := flag.NewFlagSet(name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	c := &command{flags: flags, makeFilter: filterFlags(flags), precise: cli.PreciseFlag(flags), missing: cli.MissingFlags(flags)}
	cli.BorderFlag(flags, &c.job.Border)
	flags.Float64Var(&c.job.Fill, "fill", 0, "the `value` under -border constant")
	flags.Func("var", "the `names` of a dataset's variables to filter, with commas or in several flags (default its only one)", func(names string) error {
		c.job.Variables = append(c.job.Variables, strings.Split(names, ",")...)
		return nil
	})
	flags.StringVar(&c.job.Axes, "axes", "auto", "a `letter` from t, c, z, y and x for each axis, or the names of (z,) y and x; auto goes by their names")
	flags.BoolVar(&c.job.Overwrite, "overwrite", false, "replace a finished output, or the unfinished output of another job")
	flags.IntVar(&c.workers, "workers", 0, "the `number` of tasks at a time in this process (default one for each core)")
	flags.StringVar(&c.runner, "runner", "", "Beam's `runner`: "+strings.Join(runners, ", ")+" (default none: this process)")
	return c, nil
}

func (c *command) run(ctx context.Context, stderr io.Writer) (err error) {
	switch {
	case c.workers < 0:
		return cli.Usagef("-workers is %d, want 0 or more", c.workers)
	case cli.Given(c.flags, "fill") && c.job.Border != grid.Constant:
		return cli.Usagef("-fill goes with -border constant")
	case c.runner != "" && !slices.Contains(runners, c.runner):
		return cli.Usagef("there is no runner %q: choose %s", c.runner, strings.Join(runners, ", "))
	case c.runner != "" && c.workers != 0:
		return cli.Usagef("-workers does not go with -runner, which schedules the tasks: see imfilter-cluster help beam")
	}
	if c.job.Filter, err = c.filter(); err != nil {
		return err
	}
	c.job.NoData, c.job.IgnoreFillValue = c.missing.Value, c.missing.Overrules && c.missing.Value == nil
	c.job.Warn = func(message string) { tell(stderr, "warning: "+message) }
	if c.runner != "" {
		return runOnBeam(ctx, c.runner, c.job)
	}
	meter := newMeter(stderr)
	written, err := c.job.Run(ctx, &cluster.Options{Workers: c.workers, Progress: meter.show})
	meter.end()
	if err == nil && written < meter.total {
		tell(stderr, fmt.Sprintf("%d of the %d chunks were there from an earlier run", meter.total-written, meter.total))
	}
	return err
}

func (c *command) filter() (cluster.Filter, error) {
	f, err := c.makeFilter()
	if err != nil {
		return f, err
	}
	r := recipe.Of(recipe.Filter(f))
	r.Precise, r.FillHoles = *c.precise, c.missing.FillHoles
	f = cluster.Filter(recipe.Wrap(r))
	if !r.FillHoles {
		return f, nil
	}
	built, unbuilt := r.Build()
	if unbuilt != nil { // that is left to the job, which knows the array's axes
		return f, c.missing.CheckFlags()
	}
	return f, c.missing.Check(built)
}
