package main

import (
	"bytes"
	"net"
	"os"
	"os/exec"
	"testing"
	"time"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// setting skips a test unless the variable is set.
func setting(t testing.TB, name, meaning string) string {
	t.Helper()
	value := os.Getenv(name)
	if value == "" {
		t.Skipf("set %s %s", name, meaning)
	}
	return value
}

func waitUntil(t testing.TB, what string, isSo func() bool) {
	t.Helper()
	for start := time.Now(); !isSo(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > 2*time.Minute {
			t.Fatal("gave up waiting until", what)
		}
	}
}

// serve runs a program until the test ends, and waits for it to listen. It is for use inside isolate.
func serve(t testing.TB, address, program string, arguments ...string) {
	t.Helper()
	var log bytes.Buffer
	server := exec.CommandContext(t.Context(), program, arguments...)
	server.Dir = t.TempDir()
	server.Stdout, server.Stderr = &log, &log
	server.WaitDelay = 100 * time.Millisecond // its children keep the log open
	check(t, server.Start())
	t.Cleanup(func() {
		_ = server.Wait() // it has been killed
		if t.Failed() {
			t.Logf("%s:\n%s", program, &log)
		}
	})
	waitUntil(t, program+" listens", func() bool {
		connection, err := net.Dial("tcp", address)
		return err == nil && connection.Close() == nil
	})
}
