package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
)

// finding is the state of an array's output, with the input's stamps as it has them and as they are.
type finding struct {
	state
	before, now stamps
}

// inspect changes nothing.
func (p *plan) inspect(ctx context.Context) (found finding, err error) {
	if found.now, err = p.stampInput(ctx); err != nil {
		return found, err
	}
	if found.before, err = p.read(ctx, stampsKey); err != nil {
		return found, p.blame(err)
	}
	found.state, err = p.stateGiven(ctx, found.before, found.now)
	return found, p.blame(err)
}

func (p *plan) stateGiven(ctx context.Context, before, now stamps) (state, error) {
	record, err := p.read(ctx, recordKey)
	if err != nil {
		return 0, err
	}
	isArray, err := zarr.Exists(ctx, p.output)
	if err != nil {
		return 0, err
	}
	if record == nil && !isArray {
		return vacant, p.checkVacant(ctx)
	}
	isOurs := bytes.Equal(record, p.record)
	// A part of the input may be away, as on a disk that is not mounted.
	if lost, left := now.lost(before); isOurs && lost > 0 && (!isArray || left == 0) {
		return 0, fmt.Errorf("%d files that the input had are gone: bring them back, or delete the output to go on without them", lost)
	}
	if !isArray || p.Overwrite {
		if err := p.checkAlone(ctx, record); err != nil {
			return 0, err
		}
	}
	switch {
	case isOurs && !isArray:
		return begun, nil
	case p.Overwrite:
		return toReplace, nil
	case !isOurs && record != nil && bytes.Equal(record, p.positionalRecord()):
		return 0, fmt.Errorf("%w, and is not this job's: it has the filter on the last axes with every sample as data, as earlier releases took it", ErrExists)
	case !isArray:
		return 0, fmt.Errorf("%w, and is the unfinished work of another job", ErrExists)
	case !isOurs:
		return 0, fmt.Errorf("%w, and is not this job's", ErrExists)
	case !bytes.Equal(before, now):
		return 0, fmt.Errorf("%w, and the input has changed since", ErrExists)
	}
	return finished, p.checkFinished(ctx)
}

func (p *plan) checkFinished(ctx context.Context) error {
	listed, err := p.survey(ctx)
	if err != nil {
		return err
	}
	if listed.chunks != p.array.Total() {
		return fmt.Errorf("%w, but only %d of its %d chunks are left", ErrExists, listed.chunks, p.array.Total())
	}
	found, err := zarr.Open(ctx, p.output)
	if err == nil && !sameDocuments(found.Documents, p.written.Documents) && !sameDocuments(found.Documents, p.formerDocuments) {
		return fmt.Errorf("%w, and has other attributes than the job would give it now: its own or the input's have changed", ErrExists)
	}
	return err
}

func sameDocuments(a, b []zarr.Document) bool {
	return slices.EqualFunc(a, b, func(a, b zarr.Document) bool { return a.Key == b.Key && bytes.Equal(a.Text, b.Text) })
}

// claim makes the output this job's. It may be cut short and repeated.
func (p *plan) claim(ctx context.Context) error {
	found, err := p.inspect(ctx)
	if err != nil {
		return err
	}
	p.adopt(found.now)
	if p.isFinished = found.state == finished; p.isFinished {
		return nil
	}
	p.isEmpty = found.state != begun
	return p.blame(p.prepare(ctx, found))
}

func (p *plan) adopt(listed stamps) {
	p.stamps, p.lease, p.reader = listed, hashOf(p.record, listed), p.array.NewReader(p.input, listed.lists)
}

// join takes up a claim that another process has made.
func (p *plan) join(ctx context.Context) error {
	if p.reader != nil {
		return nil
	}
	if err := p.checkClaim(ctx); err != nil {
		return p.blame(err)
	}
	listed, err := p.read(ctx, stampsKey)
	if err == nil && len(listed) != stampSize*p.array.Files() {
		err = errTaken
	}
	if err == nil {
		p.adopt(listed)
	}
	return p.blame(err)
}

func (p *plan) prepare(ctx context.Context, found finding) (err error) {
	switch {
	case found.state == toReplace:
		err = p.clear(ctx)
	case found.state == begun && !bytes.Equal(found.before, found.now):
		if err = endLeases(ctx, p.output); err == nil {
			err = p.removeStale(ctx, found.before, found.now)
		}
	}
	if err == nil && found.state != begun {
		err = p.output.Write(ctx, recordKey, p.record)
	}
	if err != nil {
		return err
	}
	if err := p.output.Write(ctx, stampsKey, found.now); err != nil {
		return err
	}
	return p.output.Admit(ctx, p.lease)
}

// checkLease also notices that the same job has been started again on a changed input.
func (p *plan) checkLease(ctx context.Context) error {
	if err := p.checkClaim(ctx); err != nil {
		return err
	}
	listed, err := p.read(ctx, stampsKey)
	if err == nil && !bytes.Equal(listed, p.stamps) {
		return errTaken
	}
	return err
}

// finish makes the output an array, if it is whole. It may be repeated.
func (p *plan) finish(ctx context.Context) error {
	if err := p.join(ctx); err != nil {
		return err
	}
	if !p.isFinished {
		if err := p.checkInput(ctx); err != nil {
			return err
		}
		if err := p.publish(ctx); err != nil {
			return p.blame(err)
		}
	}
	return p.blame(endLeases(ctx, p.output))
}

func (p *plan) checkInput(ctx context.Context) error {
	now, err := p.stampInput(ctx)
	if err != nil {
		return err
	}
	array, err := zarr.Open(ctx, p.input)
	if err == nil && (!bytes.Equal(now, p.stamps) || !sameDocuments(array.Documents, p.array.Documents)) {
		err = errors.New("the input changed meanwhile: run the job again, to redo what that touches")
	}
	if err != nil {
		return fmt.Errorf("%s: %w", p.Input, err)
	}
	return nil
}

func (p *plan) publish(ctx context.Context) error {
	if err := p.checkLease(ctx); err != nil {
		return err
	}
	found, err := p.survey(ctx)
	if err != nil {
		return err
	}
	if found.hasMetadata {
		isArray, err := zarr.Exists(ctx, p.output)
		if err != nil || isArray {
			return err
		}
		if err := p.checkAlone(ctx, p.record); err != nil {
			return err
		}
	}
	switch {
	case found.stranger != "":
		return fmt.Errorf("it also holds %s, which no job wrote", found.stranger)
	case found.chunks != p.array.Total():
		return fmt.Errorf("only %d of its %d chunks are there: run the job again", found.chunks, p.array.Total())
	case found.hasMetadata: // of an empty group, or of another run that publishes just now
		if err := zarr.Withdraw(ctx, p.output, p.written.Documents...); err != nil {
			return err
		}
	}
	if err := p.write(ctx, p.written.Documents); err != nil {
		return err
	}
	return p.remove(ctx, found.drafts)
}

// contents is what a listing of the output shows.
type contents struct {
	chunks      int
	hasMetadata bool
	// drafts are what killed writers have left, and stranger is the metadata of an array or a group inside.
	drafts   []string
	stranger string
}

func (p *plan) survey(ctx context.Context) (found contents, err error) {
	err = p.output.Walk(ctx, func(f store.File) error {
		_, isChunk := p.written.Index(f.Key)
		switch {
		case store.IsDraft(f.Key):
			found.drafts = append(found.drafts, f.Key)
		case isChunk && f.Size > 0:
			found.chunks++
		case zarr.IsMetadata(f.Key):
			found.hasMetadata = true
		case zarr.IsMetadata(path.Base(f.Key)):
			found.stranger = f.Key
		}
		return nil
	})
	return found, err
}
