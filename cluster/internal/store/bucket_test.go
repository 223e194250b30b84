package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/imfilter/imfilter/cluster/internal/fault"
	"github.com/imfilter/imfilter/cluster/internal/isolate"
)

func TestPassingFaults(t *testing.T) {
	isolate.Run(t, func() {
		for name, f := range map[string]fault.Fault{
			"500": fault.Refuse(http.StatusInternalServerError, "InternalError"),
			"503": fault.Refuse(http.StatusServiceUnavailable, "SlowDown"),
			"429": fault.Refuse(http.StatusTooManyRequests, "TooManyRequests"),
			"cut": fault.Cut, "stall": fault.Stall,
		} {
			t.Run(name, func(t *testing.T) {
				r := newRig(t)
				r.patience.silence = 100 * time.Millisecond
				r.patience.tries = 20 // a busy machine stalls too
				r.faults.EachOnce(f)
				checkStore(t, r)
				checkTags(t, r)
			})
		}
	})
}

func TestARepeatedPageIsVisitedOnce(t *testing.T) {
	isolate.Run(t, func() {
		r := newRig(t)
		var keys []string
		for i := range 2*pageSize + 1 {
			keys = append(keys, fmt.Sprintf("%04d", i))
			r.server.objects[keys[i]] = mockObject{}
		}
		r.server.objects["folder/"] = mockObject{}
		r.faults.EachOnce(fault.Cut)
		wantKeys(t, r.Walk, keys...)
	})
}

// wantAllToFail makes every kind of request. None may take the failure for a missing file.
func wantAllToFail(t *testing.T, s Store, isRight func(error) bool) {
	t.Helper()
	ctx, data := t.Context(), []byte("x")
	failures := map[string]error{}
	_, failures["Read"] = s.Read(ctx, "k", nil)
	_, failures["ReadPart"] = s.ReadPart(ctx, "k", -1, 1, nil)
	_, failures["Has"] = s.Has(ctx, "k")
	_, _, failures["TagOf"] = s.TagOf(ctx, "k")
	failures["Write"] = s.Write(ctx, "k", data)
	failures["Put"] = s.Put(ctx, "k", data, Claim{Tag: "a"})
	failures["Remove"] = s.Remove(ctx, "k")
	failures["Walk"] = s.Walk(ctx, func(File) error { return nil })
	for name, err := range failures {
		if err == nil || errors.Is(err, fs.ErrNotExist) || !isRight(err) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func is(target error) func(error) bool { return func(err error) bool { return errors.Is(err, target) } }

func TestLastingFaults(t *testing.T) {
	isolate.Run(t, func() {
		r := newRig(t)
		r.faults.Always(fault.Refuse(http.StatusForbidden, "AccessDenied"))
		wantAllToFail(t, r, is(fs.ErrPermission))
		r.faults.Always(fault.Refuse(http.StatusNotFound, "NoSuchBucket"))
		wantAllToFail(t, r, is(errNoBucket))
		r.faults.Always(fault.Refuse(http.StatusServiceUnavailable, "SlowDown"))
		wantAllToFail(t, r, func(err error) bool { return strings.Contains(err.Error(), "5 tries failed") })
	})
}

func TestAServerWithoutIfNotExist(t *testing.T) {
	isolate.Run(t, func() {
		r := newRig(t)
		var refused atomic.Int64
		r.faults.Choose(func(request *http.Request) fault.Fault {
			if request.Header.Get("If-None-Match") == "" {
				return fault.None
			}
			refused.Add(1)
			return fault.Refuse(http.StatusNotImplemented, "NotImplemented")
		})
		checkTags(t, r)
		if refused.Load() != 1 {
			t.Errorf("it was asked %d times", refused.Load())
		}
	})
}

func TestConnectionsAreReused(t *testing.T) {
	isolate.Run(t, func() {
		r := newRig(t)
		fill(t, r, "k")
		const rounds = 5
		for range rounds {
			var arrived, reads sync.WaitGroup
			arrived.Add(r.Requests())
			r.faults.Always(func(w http.ResponseWriter, request *http.Request, server http.Handler) {
				arrived.Done()
				arrived.Wait()
				server.ServeHTTP(w, request)
			})
			for range r.Requests() {
				reads.Go(func() { wantContent(t, r, "k", "k") })
			}
			reads.Wait()
		}
		if dialed := int(r.dialed.Load()); dialed >= 2*r.Requests() {
			t.Errorf("%d connections for %d requests at a time", dialed, r.Requests())
		}
	})
}

// slowEcho takes a request, and sends it back, over a slowLine.
type slowEcho struct{}

func (slowEcho) Do(r *http.Request) (*http.Response, error) {
	data, err := io.ReadAll(slowLine{r.Body, r.Context()})
	return &http.Response{Body: io.NopCloser(slowLine{strings.NewReader(string(data)), r.Context()})}, err
}

func TestSlowUploadsAndListingsArrive(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		must(t, usualPatience.retry(t.Context(), func(ctx context.Context) error {
			request := &http.Request{Body: io.NopCloser(strings.NewReader(strings.Repeat("x", 1000)))}
			response, err := watchedClient{slowEcho{}}.Do(request.WithContext(ctx))
			if err == nil {
				_, err = io.ReadAll(response.Body)
			}
			return err
		}))
	})
}
