package store

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	_ "gocloud.dev/blob/s3blob"

	"github.com/imfilter/imfilter/cluster/internal/fault"
)

// mockS3 is as much of S3 as a store uses, for the bucket "b".
type mockS3 struct {
	sync.Mutex
	objects map[string]mockObject
}

type mockObject struct {
	data []byte
	tag  string
}

const tagHeader = "X-Amz-Meta-" + tagName

func (m *mockS3) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	data, err := io.ReadAll(r.Body)
	m.Lock()
	defer m.Unlock()
	key := strings.TrimPrefix(r.URL.Path, "/b/")
	object, exists := m.objects[key]
	switch {
	case err != nil:
		fault.Refuse(http.StatusBadRequest, "IncompleteBody")(w, r, nil)
	case fault.IsListing(r):
		m.list(w, r)
	case r.Method == http.MethodPut && exists && r.Header.Get("If-None-Match") == "*":
		fault.Refuse(http.StatusPreconditionFailed, "PreconditionFailed")(w, r, nil)
	case r.Method == http.MethodPut:
		m.objects[key] = mockObject{data, r.Header.Get(tagHeader)}
	case !exists:
		fault.Refuse(http.StatusNotFound, "NoSuchKey")(w, r, nil)
	case r.Method == http.MethodDelete:
		delete(m.objects, key)
	default:
		w.Header().Set(tagHeader, object.tag)
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(object.data))
	}
}

func (m *mockS3) list(w http.ResponseWriter, r *http.Request) {
	after := r.FormValue("continuation-token")
	keys := slices.DeleteFunc(slices.Sorted(maps.Keys(m.objects)), func(key string) bool { return key <= after })
	page := "<ListBucketResult>"
	for i, key := range keys {
		page += fmt.Sprintf("<Contents><Key>%s</Key><LastModified>2020-01-01T00:00:00Z</LastModified></Contents>", key)
		if strconv.Itoa(i+1) == r.FormValue("max-keys") {
			page += "<NextContinuationToken>" + key + "</NextContinuationToken>"
			break
		}
	}
	_, _ = io.WriteString(w, page+"</ListBucketResult>")
}

// rig is a bucket on a mockS3, behind faults.
type rig struct {
	bucket
	server *mockS3
	faults *fault.Injector
	dialed atomic.Int64
}

func newRig(t *testing.T) *rig {
	r := &rig{server: &mockS3{objects: map[string]mockObject{}}}
	r.faults = fault.Before(r.server)
	server := httptest.NewUnstartedServer(r.faults)
	server.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateNew {
			r.dialed.Add(1)
		}
	}
	server.Start()
	t.Cleanup(server.Close)
	r.bucket = openHasty(t, "s3://b?use_path_style=true&endpoint="+server.URL)
	return r
}

// openHasty opens a bucket anew, which hardly pauses between tries.
func openHasty(t *testing.T, url string) bucket {
	c, err := connect(t.Context(), url)
	must(t, err)
	delete(connections, url)
	c.patience.pause = time.Millisecond
	return bucket{connection: c}
}
