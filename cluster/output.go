package cluster

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
	"github.com/imfilter/imfilter/grid"
)

// An output gets these in turn: the record, the stamps, the chunks, and Zarr's metadata. A chunk
// that is there is done, and so is an output with metadata.
const (
	recordKey = "imfilter.job"    // says which job the output belongs to
	stampsKey = "imfilter.stamps" // says how the input's chunks were: see stamps
)

// describe is the record. Its digest covers all that the result depends on but the samples.
func (p *plan) describe() ([]byte, error) {
	recipe, err := json.Marshal(p.Recipe)
	if err != nil {
		return nil, err
	}
	fill := ""
	if p.Border == grid.Constant {
		fill = " " + p.Fill
	}
	digest := sha256.Sum256(append(recipe, p.array.Layout...))
	return fmt.Appendf(nil, "input:  %s\nfilter: %s\nborder: %v%s\ndigest: %x\n", p.Input, p.Recipe.name(), p.Border, fill, digest), nil
}

// state is what a job finds at its output.
type state int

const (
	vacant state = iota
	begun
	finished
	toReplace
)

// inspect changes nothing. It also returns the input's stamps.
func (p *plan) inspect(ctx context.Context) (state, stamps, error) {
	now, err := p.stampInput(ctx)
	if err != nil {
		return 0, nil, err
	}
	found, err := p.stateGiven(ctx, now)
	if err != nil {
		return 0, nil, fmt.Errorf("%s: %w", p.Output, err)
	}
	return found, now, nil
}

func (p *plan) stateGiven(ctx context.Context, now stamps) (state, error) {
	record, err := p.readOutput(ctx, recordKey)
	if err != nil {
		return 0, err
	}
	isArray, err := zarr.Exists(ctx, p.output)
	if err != nil {
		return 0, err
	}
	isOurs := bytes.Equal(record, p.record)
	switch {
	case record == nil && !isArray:
		return vacant, p.checkVacant(ctx)
	case isOurs && !isArray:
		return begun, nil
	case p.Overwrite:
		return toReplace, nil
	case !isArray:
		return 0, fmt.Errorf("%w, and is the unfinished work of another job", ErrExists)
	case !isOurs:
		return 0, fmt.Errorf("%w, and is not this job's", ErrExists)
	}
	before, err := p.readOutput(ctx, stampsKey)
	if err == nil && !bytes.Equal(before, now) {
		err = fmt.Errorf("%w, and the input has changed since", ErrExists)
	}
	return finished, err
}

// readOutput is nil for a missing key.
func (p *plan) readOutput(ctx context.Context, key string) ([]byte, error) {
	data, err := p.output.Read(ctx, key, nil)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return data, err
}

// checkVacant guards a group, or any folder that was named by mistake, even from Overwrite.
func (p *plan) checkVacant(ctx context.Context) error {
	return p.output.Walk(ctx, func(f store.File) error {
		if store.IsDraft(f.Key) {
			return nil
		}
		return fmt.Errorf("it holds %s but is no Zarr array, so it is never overwritten", f.Key)
	})
}

// claim makes the output this job's. It may be cut short and repeated.
func (p *plan) claim(ctx context.Context) (isFinished bool, err error) {
	found, now, err := p.inspect(ctx)
	if err != nil || found == finished {
		return err == nil, err
	}
	if err := p.prepare(ctx, found, now); err != nil {
		return false, fmt.Errorf("%s: %w", p.Output, err)
	}
	return false, nil
}

func (p *plan) prepare(ctx context.Context, found state, now stamps) (err error) {
	switch found {
	case begun:
		err = p.removeStale(ctx, now)
	case toReplace:
		err = p.clear(ctx)
	}
	if err == nil && found != begun {
		err = p.output.Write(ctx, recordKey, p.record)
	}
	if err != nil {
		return err
	}
	return p.output.Write(ctx, stampsKey, now)
}

// clear first leaves a record that is no job's, so that what is half cleared is neither
// continued nor mistaken for a stranger's files.
func (p *plan) clear(ctx context.Context) error {
	if err := p.output.Write(ctx, recordKey, []byte("being replaced\n")); err != nil {
		return err
	}
	if err := zarr.Withdraw(ctx, p.output); err != nil {
		return err
	}
	return p.output.Walk(ctx, func(f store.File) error {
		if f.Key == recordKey {
			return nil
		}
		return p.output.Remove(ctx, f.Key)
	})
}

func (p *plan) checkClaim(ctx context.Context) error {
	record, err := p.readOutput(ctx, recordKey)
	if err == nil && !bytes.Equal(record, p.record) {
		return errors.New("it was removed or taken by another job, or this machine does not see it")
	}
	return err
}

// finish makes the output an array, if it is whole. It may be repeated.
func (p *plan) finish(ctx context.Context) error {
	now, err := p.stampInput(ctx)
	if err != nil {
		return err
	}
	if err := p.publish(ctx, now); err != nil {
		return fmt.Errorf("%s: %w", p.Output, err)
	}
	return nil
}

func (p *plan) publish(ctx context.Context, now stamps) error {
	if err := p.checkClaim(ctx); err != nil {
		return err
	}
	isArray, err := zarr.Exists(ctx, p.output)
	if err != nil || isArray {
		return err
	}
	before, err := p.readOutput(ctx, stampsKey)
	if err != nil {
		return err
	}
	if !bytes.Equal(before, now) {
		return errors.New("the input changed meanwhile: run the job again, to redo what that touches")
	}
	chunks := 0
	err = p.output.Walk(ctx, func(f store.File) error {
		if store.IsDraft(f.Key) {
			return p.output.Remove(ctx, f.Key)
		}
		if _, isChunk := p.array.Index(f.Key); isChunk {
			chunks++
		}
		return nil
	})
	if err != nil {
		return err
	}
	if chunks != p.array.Total() {
		return fmt.Errorf("only %d of its %d chunks are there: run the job again", chunks, p.array.Total())
	}
	return p.array.Publish(ctx, p.output)
}
