package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"unicode"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/flink"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/spark"

	"github.com/imfilter/imfilter/cluster"
	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
	"github.com/imfilter/imfilter/internal/cli"
)

var runners = []string{"prism", "flink", "spark", "dataflow"}

// serveIfWorker does not return if a runner has started this program as one of its workers,
// with flags and no command.
func serveIfWorker(arguments []string) {
	if slices.Contains(arguments, "--worker=true") && strings.HasPrefix(arguments[0], "-") {
		flag.Parse()
		beam.Init()
	}
}

// forwardBeamFlags lets flags take those that Beam declares globally, and lists the given ones.
func forwardBeamFlags(flags *flag.FlagSet) *[]string {
	var given []string
	flag.VisitAll(func(global *flag.Flag) {
		if flags.Lookup(global.Name) != nil {
			return
		}
		declare := flags.Func
		if value, ok := global.Value.(interface{ IsBoolFlag() bool }); ok && value.IsBoolFlag() {
			declare = flags.BoolFunc
		}
		declare(global.Name, global.Usage, func(text string) error {
			given = append(given, global.Name)
			return flag.Set(global.Name, text)
		})
	})
	return &given
}

// submission holds those of Beam's flags that change what a run means.
type submission struct {
	runner, region, template string
	isAsync, isDryRun        bool
	// isHosted says that the runner or its workers end with this process.
	isHosted bool
}

func submissionTo(runner string) submission {
	value := func(name string) string { return flag.Lookup(name).Value.String() }
	return submission{
		runner:   runner,
		region:   value("region"),
		template: value("template_location"),
		isAsync:  *jobopts.Async, // or -execute_async
		isDryRun: value("dry_run") == "true",
		isHosted: runner == "prism" && *jobopts.Endpoint == "" || jobopts.IsLoopback(),
	}
}

func (s submission) check() error {
	switch {
	case s.region != "" && !unicode.IsLetter(rune(s.region[0])):
		return cli.Usagef("-region is Dataflow's flag, for a name such as us-central1: a part of an array, such as %s, cannot be chosen", s.region)
	case s.isDryRun && s.runner != "dataflow":
		return cli.Usagef("-dry_run is Dataflow's flag, and %s would run the job all the same", s.runner)
	case s.template != "" && s.runner != "dataflow":
		return cli.Usagef("-template_location is Dataflow's flag, and %s would run the job all the same", s.runner)
	case s.isAsync && s.isHosted:
		return cli.Usagef("-async and -execute_async need a runner and workers of their own: these would end with the command, before the job is done")
	}
	return nil
}

// whyUnfinished is "" if the job is over once the runner returns.
func (s submission) whyUnfinished() string {
	switch {
	case s.isDryRun:
		return "the job did not run, because of -dry_run"
	case s.template != "":
		return "the job did not run: -template_location only saves it"
	case s.isAsync:
		return "the job goes on in " + s.runner + ", and may yet fail: the output is not finished until it has its Zarr metadata"
	}
	return ""
}

func runOnBeam(ctx context.Context, runner string, job cluster.Job) error {
	// Beam wants the global flags parsed, and they have their values.
	if err := flag.CommandLine.Parse(nil); err != nil {
		return err
	}
	s := submissionTo(runner)
	if err := s.check(); err != nil {
		return err
	}
	beam.Init()
	pipeline, scope := beam.NewPipelineWithRoot()
	if _, err := job.AddTo(ctx, scope); err != nil {
		return err
	}
	if _, err := beam.Run(ctx, runner, pipeline); err != nil {
		return err
	}
	if why := s.whyUnfinished(); why != "" {
		tell(os.Stderr, why) // after Beam's own log
		return nil
	}
	return checkDelivered(ctx, job)
}

var errUndelivered = errors.New("the runner reports success, but this machine does not see the job's finished output: the workers may not share its disk")

func checkDelivered(ctx context.Context, job cluster.Job) error {
	isFinished, err := holdsFinishedOutput(ctx, job.Output)
	if err != nil {
		return fmt.Errorf("%s: %w", job.Output, err)
	}
	if isFinished && job.Overwrite {
		// It may be the one that was to be replaced, which the job refuses without Overwrite.
		job.Overwrite = false
		job.Warn = nil // it has had its say
		_, err = job.AddTo(ctx, beam.NewPipeline().Root())
	}
	if !isFinished || errors.Is(err, cluster.ErrExists) {
		return fmt.Errorf("%s: %w", job.Output, errUndelivered)
	}
	return err
}

func holdsFinishedOutput(ctx context.Context, output string) (bool, error) {
	address, err := store.Parse(output)
	if err != nil {
		return false, err
	}
	s, err := store.Open(ctx, address)
	if err != nil {
		return false, err
	}
	for _, metadata := range zarr.MainKeys {
		isThere, err := s.Has(ctx, metadata)
		if err != nil {
			return false, err
		}
		if isThere {
			return s.Has(ctx, "imfilter.job")
		}
	}
	return false, nil
}
