// Package isolate keeps tests that start servers off the network, and away from the user's credentials.
package isolate

import (
	"bytes"
	"net"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"testing"
)

const marker = "IMFILTER_ISOLATED"

// Run calls body in a new process, whose network has only the loopback, and whose children end
// with it. t must be a top-level test. It is skipped where no such process can be made.
func Run(t *testing.T, body func()) {
	t.Helper()
	if isInside(t) {
		body()
		return
	}
	output := again(t, "-test.v", "-test.run=^"+t.Name()+"$")
	if bytes.Contains(output, []byte("--- SKIP: "+t.Name()+" ")) {
		t.Skipf("%s", output)
	}
	if !bytes.Contains(output, []byte("--- PASS: "+t.Name()+" ")) {
		t.Fatalf("it did not run:\n%s", output)
	}
}

// Benchmark is Run for a benchmark. It reports the time that the new process measures.
func Benchmark(b *testing.B, body func()) {
	b.Helper()
	if isInside(b) {
		body()
		return
	}
	var output []byte
	for b.Loop() {
		output = again(b, "-test.run=^$", "-test.bench=^"+b.Name()+"$", "-test.benchtime=3x")
	}
	measured := regexp.MustCompile(`([0-9.]+) ns/op`).FindSubmatch(output)
	if measured == nil {
		b.Fatalf("it did not run:\n%s", output)
	}
	nanoseconds, err := strconv.ParseFloat(string(measured[1]), 64)
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(nanoseconds, "ns/op")
}

// again runs this program with those flags, in namespaces of its own.
func again(t testing.TB, flags ...string) []byte {
	t.Helper()
	unshare := []string{"--net", "--pid", "--mount-proc", "--kill-child", "sh", "-c", `ip link set lo up && exec "$@"`, "sh"}
	if os.Geteuid() != 0 {
		unshare = append([]string{"-r"}, unshare...)
	}
	output, err := exec.Command("unshare", append(unshare, "true")...).CombinedOutput()
	if err != nil {
		t.Skipf("servers run only inside unshare --net --pid, which fails here: %v %s", err, output)
	}
	child := exec.CommandContext(t.Context(), "unshare", slices.Concat(unshare, []string{os.Args[0], "-test.timeout=5m"}, flags)...)
	child.Env = environment()
	output, err = child.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return output
}

var cloudSetting = regexp.MustCompile(`(?i)^(AWS_|AZURE_|GOOGLE_|MINIO_|STORAGE_EMULATOR_|\w+_PROXY=)`)

// environment has dummy credentials, which a MinIO that is started in it accepts.
func environment() []string {
	const user, password = "dummy", "dummy-password"
	return append(slices.DeleteFunc(os.Environ(), cloudSetting.MatchString),
		marker+"=1",
		"AWS_ACCESS_KEY_ID="+user,
		"AWS_SECRET_ACCESS_KEY="+password,
		"AWS_REGION=us-east-1",
		"AWS_CONFIG_FILE="+os.DevNull,
		"AWS_SHARED_CREDENTIALS_FILE="+os.DevNull,
		"AWS_EC2_METADATA_DISABLED=true",
		"MINIO_ROOT_USER="+user,
		"MINIO_ROOT_PASSWORD="+password,
		"MINIO_UPDATE=off",
	)
}

// isInside says whether this is the new process, and makes sure of its network.
func isInside(t testing.TB) bool {
	t.Helper()
	if os.Getenv(marker) == "" {
		return false
	}
	all, err := net.Interfaces()
	if err != nil {
		t.Fatal(err)
	}
	for _, i := range all {
		if i.Flags&net.FlagUp != 0 && i.Flags&net.FlagLoopback == 0 {
			t.Fatalf("the interface %s is up", i.Name)
		}
	}
	return true
}
