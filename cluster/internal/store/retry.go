package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"time"
)

// patience says how long a request is waited for, and how often it is made.
type patience struct {
	tries int
	// silence is how long the first try may go without progress. The nth has n times as long.
	silence time.Duration
	// pause is the longest wait before the second try, and doubles for each further one.
	pause time.Duration
}

var usualPatience = patience{tries: 5, silence: 10 * time.Second, pause: 500 * time.Millisecond}

var errStalled = errors.New("the request made no progress")

// retry makes a request until it succeeds or fails for good. The request passes its context on.
func (p patience) retry(ctx context.Context, request func(context.Context) error) error {
	for try := 1; ctx.Err() == nil; try++ {
		err := watch(ctx, p.silence*time.Duration(try), request)
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case !mayPass(err):
			return err
		case try == p.tries:
			return fmt.Errorf("%d tries failed: %w", try, err)
		}
		// Requests that were refused together should not come back together.
		half := p.pause << (try - 1) / 2
		select {
		case <-time.After(half + rand.N(half)):
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// watchdog ends a request that has been silent for too long.
type watchdog struct {
	timer   *time.Timer
	silence time.Duration
}

type watchdogKey struct{}

func watch(ctx context.Context, silence time.Duration, request func(context.Context) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	dog := watchdog{time.AfterFunc(silence, func() { cancel(errStalled) }), silence}
	defer dog.timer.Stop()
	err := request(context.WithValue(ctx, watchdogKey{}, dog))
	if err == nil || !errors.Is(context.Cause(ctx), errStalled) {
		return err
	}
	// The text may tell of a driver's own retries. Wrapped, it would pass for the caller's cancellation.
	return fmt.Errorf("%w for %v (%s)", errStalled, silence, err.Error())
}

// postpone starts the deadline of ctx's request anew, and makes it so many times as long.
func postpone(ctx context.Context, times int) {
	if dog, ok := ctx.Value(watchdogKey{}).(watchdog); ok {
		dog.timer.Reset(dog.silence * time.Duration(times))
	}
}

// watchedBody counts each read as progress of ctx's request.
type watchedBody struct {
	io.ReadCloser
	ctx context.Context
}

func (b watchedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	if n > 0 {
		postpone(b.ctx, 1)
	}
	return n, err
}
