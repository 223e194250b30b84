// Package isolate keeps tests that start prism, which listens on every interface, off the network.
package isolate

import (
	"bytes"
	"net"
	"os"
	"os/exec"
	"testing"
)

const marker = "IMFILTER_ISOLATED"

// Run calls body in a new process, whose network has only the loopback. t must be a top-level
// test. It is skipped where no such network can be made.
func Run(t *testing.T, body func()) {
	t.Helper()
	if os.Getenv(marker) != "" {
		requireOnlyLoopback(t)
		body()
		return
	}
	unshare := []string{"-n", "sh", "-c", `ip link set lo up && exec "$@"`, "sh"}
	if os.Geteuid() != 0 {
		unshare = append([]string{"-r"}, unshare...)
	}
	output, err := exec.Command("unshare", append(unshare, "true")...).CombinedOutput()
	if err != nil {
		t.Skipf("prism listens on every interface, so it runs only inside unshare -n, which fails here: %v %s", err, output)
	}
	child := exec.CommandContext(t.Context(), "unshare", append(unshare, os.Args[0], "-test.v", "-test.timeout=5m", "-test.run=^"+t.Name()+"$")...)
	child.Env = append(os.Environ(), marker+"=1")
	output, err = child.CombinedOutput()
	if err != nil || !bytes.Contains(output, []byte("--- PASS: "+t.Name())) {
		t.Fatalf("%v\n%s", err, output)
	}
}

func requireOnlyLoopback(t *testing.T) {
	t.Helper()
	all, err := net.Interfaces()
	if err != nil {
		t.Fatal(err)
	}
	for _, i := range all {
		if i.Flags&net.FlagUp != 0 && i.Flags&net.FlagLoopback == 0 {
			t.Fatalf("the interface %s is up", i.Name)
		}
	}
}
