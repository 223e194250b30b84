package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/cluster/internal/dataset"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
)

// group is the output of a job on a dataset or an image. Its filtered arrays are outputs of their own.
// Once they are finished it gets the copied arrays, and last its metadata with their stamps.
type group struct {
	order
	site
	members *dataset.Group
	arrays  []*plan
}

func newGroup(ctx context.Context, o order, members *dataset.Group, arrays []*plan) (*group, error) {
	var records [][]byte
	for _, p := range arrays {
		records = append(records, p.record)
	}
	record := fmt.Appendf(nil, "input:  %s\nfilter: %s\ndigest: %s\n", o.Input, o.Recipe.Name(), hashOf(records...))
	for _, member := range slices.Concat(members.Filtered, members.Copied) {
		if strings.Contains(member, "\n") {
			return nil, fmt.Errorf("%s: the name %q has a line break", o.Input, member)
		}
		record = fmt.Append(record, memberLine, member, "\n")
	}
	s, err := openSite(ctx, o.Output, record)
	s.lease = hashOf(record)
	return &group{o, s, members, arrays}, err
}

// inspect changes nothing.
func (g *group) inspect(ctx context.Context) (state, error) {
	record, err := g.read(ctx, recordKey)
	if err != nil {
		return 0, g.blame(err)
	}
	found, err := g.stateGiven(ctx, record)
	if err != nil {
		return 0, g.blame(err)
	}
	for _, p := range g.arrays {
		// A fault in the input's listing must show before an old output goes.
		if bytes.Equal(record, g.record) {
			_, err = p.inspect(ctx)
		} else if found == toReplace {
			_, err = p.stampInput(ctx)
		}
		switch {
		case errors.Is(err, ErrExists) && g.Overwrite:
			found = toReplace
		case err != nil:
			return 0, err
		}
	}
	if found == toReplace {
		_, err = g.listOriginals(ctx)
		return found, err
	}
	return found, nil
}

func (g *group) stateGiven(ctx context.Context, record []byte) (state, error) {
	isArray, err := zarr.Exists(ctx, g.output)
	if err != nil {
		return 0, err
	}
	if record == nil && !isArray {
		return vacant, g.checkVacant(ctx)
	}
	isOurs := bytes.Equal(record, g.record)
	found, err := g.findGroup(ctx)
	if err != nil {
		return 0, err
	}
	isPublished := found.hasStamps
	if isOurs && isPublished && !g.Overwrite {
		return finished, g.checkUnchanged(ctx)
	}
	if err := g.checkAlone(ctx, record); err != nil {
		return 0, err
	}
	switch {
	case isOurs && !isPublished:
		return begun, nil
	case g.Overwrite:
		return toReplace, nil
	}
	return 0, fmt.Errorf("%w, and is not this job's", ErrExists)
}

func (g *group) checkUnchanged(ctx context.Context) error {
	isSame, err := g.hasCopies(ctx)
	if err == nil && isSame {
		var documents []zarr.Document
		if documents, err = g.members.Documents(ctx, openStore, g.Output); err == nil {
			isSame, err = g.has(ctx, documents)
		}
	}
	if err == nil && !isSame {
		return fmt.Errorf("%w, and it or the input has changed since", ErrExists)
	}
	return err
}

func (g *group) claim(ctx context.Context) error {
	found, err := g.inspect(ctx)
	if err != nil || found == finished {
		return err
	}
	if found == toReplace {
		err = g.clear(ctx)
	}
	if err == nil && found != begun {
		err = g.output.Write(ctx, recordKey, g.record)
	}
	if err == nil {
		err = g.output.Admit(ctx, g.lease)
	}
	return g.blame(err)
}

// finish follows that of the arrays. It may be repeated.
func (g *group) finish(ctx context.Context) error {
	if err := g.checkClaim(ctx); err != nil {
		return g.blame(err)
	}
	found, err := g.findGroup(ctx)
	switch {
	case err != nil:
	case found.hasStamps:
		err = g.checkUnchanged(ctx)
	default:
		err = g.publish(ctx)
	}
	if err == nil {
		err = endLeases(ctx, g.output)
	}
	return g.blame(err)
}

func (g *group) publish(ctx context.Context) error {
	if err := g.checkAlone(ctx, g.record); err != nil {
		return err
	}
	stamps, err := g.copyMembers(ctx)
	if err != nil {
		return err
	}
	documents, err := g.members.Documents(ctx, openStore, g.Output)
	if err != nil {
		return err
	}
	if err := g.checkClaim(ctx); err != nil {
		return err
	}
	// The stamps vouch for any group here, so they come only just before the document that makes ours.
	return g.write(ctx, slices.Insert(documents, len(documents)-1, zarr.Document{Key: stampsKey, Text: stamps}))
}
