package main

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"
)

// interruption is a signal that came during a save.
type interruption struct{ os.Signal }

func (interruption) Error() string { return "interrupted" }
func (interruption) Unwrap() error { return context.Canceled }

// guarded turns Ctrl-C into a cancellation while write runs, so that it can clean up. At any
// other time there is no partial file, and Ctrl-C ends the program at once.
func guarded(write func(context.Context) error) error {
	const hangUp = syscall.Signal(1) // not every platform has its name
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, append(slices.DeleteFunc([]os.Signal{os.Interrupt, hangUp}, signal.Ignored), syscall.SIGTERM)...)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	caught := make(chan os.Signal)
	go func() {
		received := <-signals
		signal.Stop(signals) // a second Ctrl-C ends even a write that is stuck
		cancel()
		caught <- received
	}()

	err := write(ctx)
	signal.Stop(signals)
	close(signals)
	if received := <-caught; received != nil {
		return interruption{received}
	}
	return err
}

// repeat ends the program by the signal, since a shell goes on with its loop after any exit code.
// It returns on Windows, where a program cannot send one.
func (i interruption) repeat() {
	self, err := os.FindProcess(os.Getpid())
	if err == nil && self.Signal(i.Signal) == nil {
		time.Sleep(time.Second) // another thread may get it
	}
}
