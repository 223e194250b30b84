package store

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"
)

// slowLine gives a byte every 5 s, of synctest's clock.
type slowLine struct {
	io.Reader
	ctx context.Context
}

func (l slowLine) Read(p []byte) (int, error) {
	time.Sleep(5 * time.Second)
	if err := l.ctx.Err(); err != nil {
		return 0, err
	}
	return iotest.OneByteReader(l.Reader).Read(p)
}

func TestASlowReplyArrives(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const size = 1000
		must(t, usualPatience.retry(t.Context(), func(ctx context.Context) error {
			line := slowLine{strings.NewReader(strings.Repeat("x", size)), ctx}
			_, err := readReply(ctx, io.NopCloser(line), size, nil)
			return err
		}))
	})
}

func TestAStallEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		tries := 0
		err := usualPatience.retry(t.Context(), func(ctx context.Context) error {
			tries++
			<-ctx.Done()
			return ctx.Err()
		})
		if tries != usualPatience.tries || !errors.Is(err, errStalled) || errors.Is(err, context.Canceled) {
			t.Error(tries, err)
		}
	})
}

func TestCancellingEndsTheTries(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	tries := 0
	err := usualPatience.retry(ctx, func(context.Context) error {
		tries++
		cancel()
		return io.ErrUnexpectedEOF
	})
	if tries != 1 || !errors.Is(err, context.Canceled) {
		t.Error(tries, err)
	}
}

func TestTooLongAReplyIsRefused(t *testing.T) {
	if _, err := readReply(t.Context(), io.NopCloser(strings.NewReader("all of it")), 3, nil); err == nil {
		t.Error("the start of a whole file passes for the range that was asked for")
	}
}
