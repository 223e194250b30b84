package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"gocloud.dev/blob"

	"github.com/imfilter/imfilter/cluster/internal/fault"
	"github.com/imfilter/imfilter/cluster/internal/isolate"
	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/internal/testing/reference"
)

const minioAddress = "127.0.0.1:9000"

func minioProgram(t testing.TB) string {
	return setting(t, "IMFILTER_MINIO", "to the path of MinIO's server")
}

// s3URL takes a bucket and a path in it.
func s3URL(server, path string) string {
	return "s3://" + path + "?use_path_style=true&endpoint=http://" + server
}

// startMinIO makes the bucket "scans".
func startMinIO(t testing.TB, program string) {
	t.Setenv("MINIO_BROWSER", "off")
	serve(t, minioAddress, program, "server", "--address", minioAddress, "--certs-dir", "certs", "data")
	bucket, err := blob.OpenBucket(t.Context(), s3URL(minioAddress, "scans"))
	check(t, err)
	var client *s3.Client
	bucket.As(&client)
	waitUntil(t, "MinIO makes a bucket", func() bool {
		_, err := client.CreateBucket(t.Context(), &s3.CreateBucketInput{Bucket: new("scans")})
		return err == nil
	})
}

// newProxy returns its address, and its faults.
func newProxy(t testing.TB) (string, *fault.Injector) {
	forward := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: minioAddress})
	forward.Transport = &http.Transport{MaxIdleConnsPerHost: 256, DisableCompression: true}
	forward.ErrorLog = log.New(io.Discard, "", 0)
	faults := fault.Before(forward)
	proxy := httptest.NewServer(faults)
	t.Cleanup(proxy.Close)
	return proxy.Listener.Addr().String(), faults
}

func open(t testing.TB, text string) store.Store {
	address, err := store.Parse(text)
	check(t, err)
	s, err := store.Open(t.Context(), address)
	check(t, err)
	return s
}

func copyAll(t testing.TB, from, to string) {
	source, target := open(t, from), open(t, to)
	check(t, source.Walk(t.Context(), func(f store.File) error {
		data, err := source.Read(t.Context(), f.Key, nil)
		if err != nil {
			return err
		}
		return target.Write(t.Context(), f.Key, data)
	}))
}

// trial is a job behind faults.
type trial struct {
	name   string
	inject func(*fault.Injector)
	// complaint is "" for a job that must succeed.
	complaint string
}

func eachOnce(f fault.Fault) func(*fault.Injector) { return func(i *fault.Injector) { i.EachOnce(f) } }

// first spoils so many of the requests that match.
func first(count int, matches func(*http.Request) bool, f fault.Fault) func(*fault.Injector) {
	return func(i *fault.Injector) {
		left := count
		i.Choose(func(r *http.Request) fault.Fault {
			if left == 0 || !matches(r) {
				return fault.None
			}
			left--
			return f
		})
	}
}

func forChunk(method string) func(*http.Request) bool {
	return func(r *http.Request) bool { return r.Method == method && strings.HasSuffix(r.URL.Path, "/2.0.0") }
}

func trials() []trial {
	const always = 1 << 30
	notFound := fault.Refuse(http.StatusNotFound, "NoSuchKey")
	denied := fault.Refuse(http.StatusForbidden, "AccessDenied")
	reading, writing := forChunk(http.MethodGet), forChunk(http.MethodPut)
	return []trial{
		{"refused", eachOnce(fault.Refuse(http.StatusServiceUnavailable, "SlowDown")), ""},
		{"cut", eachOnce(fault.Cut), ""},
		{"stalled-read", first(1, reading, fault.Stall), ""},
		{"stalled-write", first(1, writing, fault.Stall), ""},
		{"stalled-listing", first(1, fault.IsListing, fault.Stall), ""},
		{"missing-once", first(1, reading, notFound), ""},
		{"missing-always", first(always, reading, notFound), "2.0.0"},
		{"cut-always", first(always, reading, fault.Cut), "tries failed"},
		{"chunk-denied", first(always, reading, denied), "permission denied"},
		{"all-denied", func(i *fault.Injector) { i.Always(denied) }, "permission denied"},
	}
}

const trialFilter = "blur -sigma 1 -sigma-z 1 "

func TestOnMinIO(t *testing.T) {
	program := minioProgram(t)
	isolate.Run(t, func() {
		startMinIO(t, program)
		want := newInput(t, 5, 6, 7).Gaussian(1, 1, 1)
		input := s3URL(minioAddress, "scans/in")
		copyAll(t, "in", input)

		// They mostly wait, so they run side by side.
		all := trials()
		outputs, failures := make([][]byte, len(all)), make([]error, len(all))
		var jobs sync.WaitGroup
		for i, c := range all {
			proxy, faults := newProxy(t)
			c.inject(faults)
			job := process(trialFilter + s3URL(proxy, "scans/in") + " " + s3URL(proxy, "scans/"+c.name))
			jobs.Go(func() { outputs[i], failures[i] = job.CombinedOutput() })
		}
		jobs.Wait()
		for i, c := range all {
			t.Run(c.name, func(t *testing.T) { c.judge(t, want, string(outputs[i]), failures[i]) })
		}

		absent := s3URL(minioAddress, "absent/a")
		for _, arrays := range []string{absent + " elsewhere", input + " " + absent} {
			if code, output := call(trialFilter + arrays); code != exitFailure || !strings.Contains(output, "the bucket does not exist") {
				t.Errorf("%s: %d %s", arrays, code, output)
			}
		}
		t.Run("fence", checkFence)
	})
}

func (c trial) judge(t *testing.T, want reference.Array, output string, failure error) {
	if (failure == nil) != (c.complaint == "") || !strings.Contains(output, c.complaint) {
		t.Fatalf("%v\n%s", failure, output)
	}
	check(t, os.RemoveAll("out"))
	copyAll(t, s3URL(minioAddress, "scans/"+c.name), "out")
	if failure == nil {
		wantOutput(t, c.name, want, 1)
	} else if exists("out/.zarray") {
		t.Error("it is published")
	}
}

func checkFence(t *testing.T) {
	s := open(t, s3URL(minioAddress, "scans/fence"))
	for name, size := range map[string]int{"whole": 1, "in-parts": 17 << 20} {
		data := bytes.Repeat([]byte{1}, size)
		check(t, s.Put(t.Context(), name, data, store.Claim{Tag: "a"}))
		if err := s.Put(t.Context(), name, data, store.Claim{Tag: "b"}); !errors.Is(err, store.ErrTaken) {
			t.Errorf("%s: another job's Put: %v", name, err)
		}
		if tag, _, err := s.TagOf(t.Context(), name); tag != "a" {
			t.Errorf("%s: the tag is %q, %v", name, tag, err)
		}
	}
}

func BenchmarkSmallChunksBehindLatency(b *testing.B) {
	program := minioProgram(b)
	isolate.Benchmark(b, func() {
		startMinIO(b, program)
		input := open(b, s3URL(minioAddress, "scans/in"))
		const metadata = `{"zarr_format":2,"shape":[1024,1024],"chunks":[64,64],"dtype":"|u1","order":"C"}`
		check(b, input.Write(b.Context(), ".zarray", []byte(metadata)))
		for i := range 256 {
			check(b, input.Write(b.Context(), fmt.Sprintf("%d.%d", i/16, i%16), bytes.Repeat([]byte{byte(i)}, 64*64)))
		}
		proxy, faults := newProxy(b)
		faults.Always(func(w http.ResponseWriter, r *http.Request, server http.Handler) {
			time.Sleep(30 * time.Millisecond)
			server.ServeHTTP(w, r)
		})
		for i := 0; b.Loop(); i++ {
			line := "blur -sigma 2 " + s3URL(proxy, "scans/in") + " " + s3URL(proxy, fmt.Sprint("scans/out", i))
			if output, err := process(line).CombinedOutput(); err != nil {
				b.Fatalf("%v\n%s", err, output)
			}
		}
	})
}
