package store

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"strings"
	"sync"

	"gocloud.dev/blob"
	"gocloud.dev/gcerrors"
)

type bucket struct {
	all    *blob.Bucket
	prefix string
}

// Buckets stay open, so that a process's tasks share connections and credentials.
var (
	opening sync.Mutex
	buckets = map[string]*blob.Bucket{}
)

func openBucket(ctx context.Context, a Address) (Store, error) {
	opening.Lock()
	defer opening.Unlock()
	if buckets[a.Bucket] == nil {
		all, err := blob.OpenBucket(context.WithoutCancel(ctx), a.Bucket)
		if err != nil {
			return nil, err
		}
		buckets[a.Bucket] = all
	}
	return bucket{buckets[a.Bucket], a.Path}, nil
}

func (b bucket) Read(ctx context.Context, key string, buffer []byte) ([]byte, error) {
	r, err := b.all.NewReader(ctx, b.prefix+key, nil)
	if gcerrors.Code(err) == gcerrors.NotFound {
		return nil, fs.ErrNotExist
	}
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }()
	return readSized(r, r.Size(), buffer)
}

func (b bucket) ReadPart(ctx context.Context, key string, offset, length int64, buffer []byte) (data []byte, err error) {
	if offset < 0 {
		attributes, err := b.all.Attributes(ctx, b.prefix+key)
		if gcerrors.Code(err) == gcerrors.NotFound {
			return nil, fs.ErrNotExist
		}
		if err != nil {
			return nil, err
		}
		offset += attributes.Size
	}
	r, err := b.all.NewRangeReader(ctx, b.prefix+key, offset, length, nil)
	if gcerrors.Code(err) == gcerrors.NotFound {
		return nil, fs.ErrNotExist
	}
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }()
	return readSized(r, length, buffer)
}

func (bucket) Requests() int { return 32 }

func (b bucket) WalkLinked(ctx context.Context, visit func(File) error) error {
	return b.Walk(ctx, visit)
}

func (bucket) Admit(context.Context, string) error { return nil }

const tagName = "imfilterjob"

func (b bucket) Put(ctx context.Context, key string, data []byte, claim Claim) error {
	options := &blob.WriterOptions{ContentType: "application/octet-stream", Metadata: map[string]string{tagName: claim.Tag}, IfNotExist: !claim.Replace}
	err := b.all.WriteAll(ctx, b.prefix+key, data, options)
	if gcerrors.Code(err) == gcerrors.FailedPrecondition {
		return ErrTaken
	}
	return err
}

func (b bucket) TagOf(ctx context.Context, key string) (tag string, exists bool, err error) {
	attributes, err := b.all.Attributes(ctx, b.prefix+key)
	if gcerrors.Code(err) == gcerrors.NotFound {
		return "", false, nil
	}
	if err != nil {
		return "", false, err
	}
	return attributes.Metadata[tagName], true, nil
}

func (b bucket) Has(ctx context.Context, key string) (bool, error) {
	return b.all.Exists(ctx, b.prefix+key)
}

func (b bucket) Write(ctx context.Context, key string, data []byte) error {
	return b.all.WriteAll(ctx, b.prefix+key, data, &blob.WriterOptions{ContentType: "application/octet-stream"})
}

func (b bucket) Remove(ctx context.Context, key string) error {
	err := b.all.Delete(ctx, b.prefix+key)
	if gcerrors.Code(err) == gcerrors.NotFound {
		return nil
	}
	return err
}

func (b bucket) Walk(ctx context.Context, visit func(File) error) error {
	listing := b.all.List(&blob.ListOptions{Prefix: b.prefix})
	for {
		object, err := listing.Next(ctx)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if strings.HasSuffix(object.Key, "/") { // some tools mark folders so
			continue
		}
		if err := visit(File{strings.TrimPrefix(object.Key, b.prefix), object.Size, object.ModTime}); err != nil {
			return err
		}
	}
}
