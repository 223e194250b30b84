package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
	"testing/synctest"
	"time"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/policy"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/container"
	"gocloud.dev/blob/azureblob"
	_ "gocloud.dev/blob/gcsblob"

	"github.com/imfilter/imfilter/cluster/internal/isolate"
)

var refusals = map[int]error{http.StatusForbidden: fs.ErrPermission, http.StatusNotFound: errNoBucket}

func TestGooglesRefusals(t *testing.T) {
	isolate.Run(t, func() {
		for status, want := range refusals {
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) }))
			t.Cleanup(server.Close)
			t.Setenv("STORAGE_EMULATOR_HOST", server.Listener.Addr().String())
			wantAllToFail(t, openHasty(t, "gs://b"), is(want))
		}
	})
}

// azureAnswer stands in for the network.
type azureAnswer struct {
	status int
	err    error
	delay  time.Duration
}

func (a azureAnswer) Do(r *http.Request) (*http.Response, error) {
	time.Sleep(a.delay)
	if err := cmp.Or(a.err, r.Context().Err()); err != nil {
		return nil, err
	}
	return &http.Response{StatusCode: a.status, Body: http.NoBody, Request: r}, nil
}

func onAzure(t *testing.T, answer azureAnswer) bucket {
	options := azcore.ClientOptions{Transport: answer, Retry: policy.RetryOptions{MaxRetries: -1}}
	client, err := container.NewClientWithNoCredential("http://127.0.0.1/b", &container.ClientOptions{ClientOptions: options})
	must(t, err)
	all, err := azureblob.OpenBucket(t.Context(), client, nil)
	must(t, err)
	return bucket{connection: &connection{all: all, patience: patience{1, usualPatience.silence, 0}}}
}

func TestAzuresRefusals(t *testing.T) {
	for status, want := range refusals {
		wantAllToFail(t, onAzure(t, azureAnswer{status: status}), is(want))
	}
	lookup := &net.DNSError{Err: "no such host", IsNotFound: true}
	wantAllToFail(t, onAzure(t, azureAnswer{err: lookup}), func(err error) bool { return errors.Is(err, lookup) && mayPass(err) })
}

func TestMissingCredentialsAreNoMissingKey(t *testing.T) {
	err := fmt.Errorf("the token: %w", fs.ErrNotExist)
	wantAllToFail(t, onAzure(t, azureAnswer{err: err}), func(err error) bool { return !errors.Is(err, errNoBucket) })
}

func TestAnUnseenUploadGetsTimeByItsSize(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		slow := onAzure(t, azureAnswer{status: http.StatusCreated, delay: 30 * time.Second})
		must(t, slow.Write(t.Context(), "large", make([]byte, 4*bytesPerSilence)))
		if err := slow.Write(t.Context(), "small", []byte("x")); !errors.Is(err, errStalled) {
			t.Error("a small file:", err)
		}
	})
}
