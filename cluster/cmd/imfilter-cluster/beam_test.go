package main

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/imfilter/imfilter/cluster"
	"github.com/imfilter/imfilter/cluster/internal/isolate"
)

func TestFlagsThatWouldMisleadAreRefused(t *testing.T) {
	isolate.Run(t, func() {
		newInput(t, 4, 5)
		for flags, want := range map[string]string{
			"-async":               "would end with the command",
			"-execute_async":       "would end with the command",
			"-dry_run":             "-dry_run is Dataflow's flag",
			"-template_location t": "-template_location is Dataflow's flag",
			"-region 0,0,10,10":    "-region is Dataflow's flag",
			"-async -endpoint localhost:8073 -environment_type LOOPBACK": "would end with the command",
		} {
			command := process("blur -runner prism in out " + flags)
			output, err := command.CombinedOutput()
			if command.ProcessState.ExitCode() != exitUsage || !strings.Contains(string(output), want) {
				t.Errorf("%s: %v %s", flags, err, output)
			}
		}
		if _, err := os.Stat("out"); err == nil {
			t.Error("there is an output")
		}
	})
}

func TestSubmissions(t *testing.T) {
	for s, want := range map[submission]string{
		{runner: "dataflow", region: "us-central1"}: "",
		{runner: "dataflow", isDryRun: true}:        "the job did not run",
		{runner: "dataflow", template: "t"}:         "the job did not run",
		{runner: "flink", isAsync: true}:            "the job goes on",
	} {
		why := s.whyUnfinished()
		if err := s.check(); err != nil || !strings.HasPrefix(why, want) || want == "" && why != "" {
			t.Errorf("%+v: %v, %q", s, err, why)
		}
	}
	if (submission{runner: "dataflow", region: "0,0,10,10"}).check() == nil {
		t.Error("a rectangle passes for Dataflow's region")
	}
}

func TestOnlyTheJobsFinishedOutputIsDelivered(t *testing.T) {
	newInput(t, 4, 5)
	job := cluster.Job{Input: "in", Output: "out", Filter: cluster.Gaussian(1, 1), Overwrite: true}
	want := func(name string, job cluster.Job, want error) {
		t.Helper()
		if err := checkDelivered(t.Context(), job); !errors.Is(err, want) {
			t.Errorf("%s: %v", name, err)
		}
	}
	want("nothing", job, errUndelivered)
	want("a stranger's array", cluster.Job{Output: "in"}, errUndelivered)
	if _, err := job.Run(t.Context(), nil); err != nil {
		t.Fatal(err)
	}
	want("finished", job, nil)
	next := job
	next.Filter = cluster.Gaussian(2, 2)
	want("not replaced", next, errUndelivered)
	if err := os.Remove("out/.zarray"); err != nil {
		t.Fatal(err)
	}
	want("unfinished", job, errUndelivered)
}
