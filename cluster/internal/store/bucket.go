package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"strings"

	"gocloud.dev/blob"
)

type bucket struct {
	*connection
	prefix string
}

func (b bucket) Requests() int { return b.requests }

// ask makes a request about a file, which may be missing.
func (b bucket) ask(ctx context.Context, request func(context.Context) error) error {
	err := b.patience.retry(ctx, request)
	if !isNotFound(err) || namesMissingBucket(err) {
		return explain(err)
	}
	// Only a listing tells a missing file from a missing bucket on every server.
	if !b.isKnownToExist.Load() {
		if _, _, err := b.list(ctx, blob.FirstPageToken, 1); err != nil {
			return err
		}
	}
	return fs.ErrNotExist
}

func (b bucket) Read(ctx context.Context, key string, buffer []byte) (data []byte, err error) {
	err = b.ask(ctx, func(ctx context.Context) error {
		r, err := b.all.NewReader(ctx, b.prefix+key, nil)
		if err != nil {
			return err
		}
		defer func() { _ = r.Close() }()
		data, err = readReply(ctx, r, r.Size(), buffer)
		return err
	})
	return data, err
}

func (b bucket) ReadPart(ctx context.Context, key string, offset, length int64, buffer []byte) (data []byte, err error) {
	if offset < 0 {
		attributes, err := b.attributes(ctx, key)
		if err != nil {
			return nil, err
		}
		if offset, err = startOfPart(attributes.Size, offset, length); err != nil {
			return nil, err
		}
	}
	err = b.ask(ctx, func(ctx context.Context) error {
		r, err := b.all.NewRangeReader(ctx, b.prefix+key, offset, length, nil)
		if replyIn(err).status == http.StatusRequestedRangeNotSatisfiable {
			return fmt.Errorf("%w: it ends before byte %d", errTooShort, offset)
		}
		if err != nil {
			return err
		}
		defer func() { _ = r.Close() }()
		if _, err := startOfPart(r.Size(), offset, length); err != nil {
			return err
		}
		data, err = readReply(ctx, r, length, buffer)
		return err
	})
	return data, err
}

func readReply(ctx context.Context, r io.ReadCloser, size int64, buffer []byte) ([]byte, error) {
	body := watchedBody{r, ctx}
	data, err := readSized(body, size, buffer)
	if err != nil {
		return nil, err
	}
	// At the end a driver compares checksums, and frees the connection for the next request.
	switch _, err := io.ReadFull(body, make([]byte, 1)); {
	case err == nil:
		return nil, errors.New("the server sent more than was asked for")
	case !errors.Is(err, io.EOF):
		return nil, err
	}
	return data, nil
}

func (b bucket) attributes(ctx context.Context, key string) (attributes *blob.Attributes, err error) {
	err = b.ask(ctx, func(ctx context.Context) (err error) {
		attributes, err = b.all.Attributes(ctx, b.prefix+key)
		return err
	})
	return attributes, err
}

func (b bucket) Has(ctx context.Context, key string) (bool, error) {
	_, err := b.attributes(ctx, key)
	return err == nil, unlessMissing(err)
}

func (b bucket) Write(ctx context.Context, key string, data []byte) error {
	return b.upload(ctx, key, data, blob.WriterOptions{})
}

// bytesPerSilence is the least that a line is taken to carry before a deadline, where that cannot be seen.
const bytesPerSilence = 256 << 10

func (b bucket) upload(ctx context.Context, key string, data []byte, options blob.WriterOptions) error {
	options.ContentType = "application/octet-stream"
	options.BufferSize = b.uploadBuffer
	return explain(b.patience.retry(ctx, func(ctx context.Context) error {
		if !b.showsUploads {
			postpone(ctx, 1+len(data)/bytesPerSilence)
		}
		return b.all.WriteAll(ctx, b.prefix+key, data, &options)
	}))
}

func (b bucket) Remove(ctx context.Context, key string) error {
	return unlessMissing(b.ask(ctx, func(ctx context.Context) error {
		return b.all.Delete(ctx, b.prefix+key)
	}))
}

// pageSize is the most that S3 lists at once.
const pageSize = 1000

// Walk visits a page only once all of it has come, so a retry repeats no file.
func (b bucket) Walk(ctx context.Context, visit func(File) error) error {
	for token := blob.FirstPageToken; len(token) > 0; {
		page, next, err := b.list(ctx, token, pageSize)
		if err != nil {
			return err
		}
		for _, object := range page {
			if strings.HasSuffix(object.Key, "/") { // some tools mark folders so
				continue
			}
			if err := visit(File{strings.TrimPrefix(object.Key, b.prefix), object.Size, object.ModTime}); err != nil {
				return err
			}
		}
		token = next
	}
	return nil
}

func (b bucket) WalkLinked(ctx context.Context, visit func(File) error) error {
	return b.Walk(ctx, visit)
}

func (b bucket) list(ctx context.Context, token []byte, size int) (page []*blob.ListObject, next []byte, err error) {
	err = b.patience.retry(ctx, func(ctx context.Context) (err error) {
		page, next, err = b.all.ListPage(ctx, token, size, &blob.ListOptions{Prefix: b.prefix})
		return err
	})
	if err == nil {
		b.isKnownToExist.Store(true)
	}
	return page, next, explain(err)
}
