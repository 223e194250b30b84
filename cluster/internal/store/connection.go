package store

import (
	"context"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/aws/aws-sdk-go-v2/aws"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go/logging"
	"gocloud.dev/blob"
)

// connection is an open bucket, with what is known about its driver and its server.
type connection struct {
	all      *blob.Bucket
	patience patience
	requests int
	// uploadBuffer is gocloud's BufferSize.
	uploadBuffer int
	// showsUploads says that the bytes which leave count as progress.
	showsUploads bool

	isKnownToExist, lacksIfNotExist atomic.Bool
}

// Buckets stay open, so that a process's tasks share connections and credentials.
var (
	opening     sync.Mutex
	connections = map[string]*connection{}
)

func connect(ctx context.Context, url string) (*connection, error) {
	opening.Lock()
	defer opening.Unlock()
	if c := connections[url]; c != nil {
		return c, nil
	}
	all, err := blob.OpenBucket(context.WithoutCancel(ctx), url)
	if err != nil {
		return nil, explain(err)
	}
	c := &connection{all: all, patience: usualPatience, requests: 32}
	var amazon *s3.Client
	switch {
	case all.As(&amazon):
		*amazon = *s3.New(amazon.Options(), tuneS3)
		c.showsUploads = true
	case strings.HasPrefix(url, "gs:"):
		c.uploadBuffer = -1 // none, rather than 16 MB for each upload
	case strings.HasPrefix(url, "azblob:"):
		c.requests = 10 // its client keeps no more connections, and gocloud has no way to change that
	}
	connections[url] = c
	return c, nil
}

// idleConnections is enough for many tasks, each with its requests. S3's client would keep 10.
const idleConnections = 1024

func tuneS3(o *s3.Options) {
	o.Retryer = aws.NopRetryer{} // or its tries would multiply ours
	o.Logger = logging.Nop{}     // it warns of what a retry mends
	if client, ok := o.HTTPClient.(*awshttp.BuildableClient); ok {
		o.HTTPClient = client.WithTransportOptions(func(t *http.Transport) {
			t.MaxIdleConns = idleConnections
			t.MaxIdleConnsPerHost = idleConnections
		})
	}
	o.HTTPClient = watchedClient{o.HTTPClient}
}

// watchedClient sees the progress of uploads and listings, which the driver hides.
type watchedClient struct{ s3.HTTPClient }

func (c watchedClient) Do(request *http.Request) (*http.Response, error) {
	ctx := request.Context()
	if request.Body != nil && request.Body != http.NoBody {
		request.Body = watchedBody{request.Body, ctx}
	}
	response, err := c.HTTPClient.Do(request)
	if err == nil {
		postpone(ctx, 1)
		response.Body = watchedBody{response.Body, ctx}
	}
	return response, err
}
