package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"strings"

	"github.com/imfilter/imfilter/cluster/internal/dataset"
	"github.com/imfilter/imfilter/cluster/internal/store"
	"github.com/imfilter/imfilter/cluster/internal/zarr"
	"github.com/imfilter/imfilter/internal/file/parallel"
)

// An output gets these in turn: the record, the stamps, the chunks, and Zarr's metadata. A chunk
// that is there is done, and so is an output with metadata.
const (
	recordKey = "imfilter.job"    // says which job the output belongs to
	stampsKey = "imfilter.stamps" // says how the input's files were: see stamps
)

// site is the place of an output, which is an array or a group.
type site struct {
	address store.Address
	output  store.Store
	record  []byte
	lease   string
}

// state is what a job finds at its site.
type state int

const (
	vacant state = iota
	begun
	finished
	toReplace
)

func openSite(ctx context.Context, address store.Address, record []byte) (s site, err error) {
	s = site{address: address, record: record}
	s.output, err = openStore(ctx, address)
	return s, s.blame(err)
}

func (s *site) blame(err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", s.address, err)
	}
	return nil
}

// read is nil for a missing key.
func (s *site) read(ctx context.Context, key string) ([]byte, error) {
	data, err := s.output.Read(ctx, key, nil)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return data, err
}

func (s *site) remove(ctx context.Context, keys []string) error {
	return parallel.Each(ctx, s.output.Requests(), len(keys), func(ctx context.Context, _, i int) error { return s.output.Remove(ctx, keys[i]) })
}

// has reports whether the output has just these documents.
func (s *site) has(ctx context.Context, documents []zarr.Document) (bool, error) {
	for _, d := range documents {
		text, err := s.read(ctx, d.Key)
		if err != nil || !bytes.Equal(text, d.Text) {
			return false, err
		}
	}
	return true, nil
}

var errTaken = errors.New("it was removed or taken by another job, or this machine does not see it")

func (s *site) checkClaim(ctx context.Context) error {
	record, err := s.read(ctx, recordKey)
	if err == nil && !bytes.Equal(record, s.record) {
		return errTaken
	}
	return err
}

// write is for metadata, which a folder takes from no job that has been replaced.
func (s *site) write(ctx context.Context, documents []zarr.Document) error {
	for _, d := range documents {
		if err := s.output.Put(ctx, d.Key, d.Text, store.Claim{Lease: s.lease, Replace: true}); err != nil {
			return err
		}
	}
	return nil
}

// put replaces another job's chunk only while this job holds the output. The other one cannot do
// the same, since it sees a chunk of ours only after it has lost that.
func (s *site) put(ctx context.Context, key string, data []byte, tag string, checkHeld func(context.Context) error) error {
	claim := store.Claim{Lease: s.lease, Tag: tag}
	err := s.output.Put(ctx, key, data, claim)
	if !errors.Is(err, store.ErrTaken) {
		return err
	}
	found, exists, err := s.output.TagOf(ctx, key)
	if err != nil || exists && found == tag {
		return err
	}
	if err := checkHeld(ctx); err != nil {
		return err
	}
	claim.Replace = true
	return s.output.Put(ctx, key, data, claim)
}

// endLeases may find no folder.
func endLeases(ctx context.Context, s store.Store) error {
	if err := s.Admit(ctx, ""); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// memberLine starts each line of a group's record that names one of its arrays.
const memberLine = "member: "

func membersOf(record []byte) (members []string) {
	for line := range strings.SplitSeq(string(record), "\n") {
		if member, ok := strings.CutPrefix(line, memberLine); ok && fs.ValidPath(member) {
			members = append(members, member)
		}
	}
	return members
}

// clear first leaves a record that is no job's, so that what is half cleared is neither
// continued nor mistaken for a stranger's files.
func (s *site) clear(ctx context.Context) error {
	old, err := s.read(ctx, recordKey)
	if err != nil {
		return err
	}
	members, record := membersOf(old), []byte("being replaced\n")
	for _, member := range members {
		record = fmt.Append(record, memberLine, member, "\n")
	}
	if err := s.output.Write(ctx, recordKey, record); err != nil {
		return err
	}
	if err := withdraw(ctx, s.address); err != nil {
		return err
	}
	// Any sooner, the group would pass for the user's. Any later, they would vouch for one that is.
	if err := s.output.Remove(ctx, stampsKey); err != nil {
		return err
	}
	for _, member := range members {
		if err := withdraw(ctx, s.address.Join(member)); err != nil {
			return err
		}
	}
	if err := dataset.Reconsolidate(ctx, openStore, s.address); err != nil {
		return err
	}
	return s.removeAll(ctx, func(key string) bool { return key != recordKey })
}

// withdraw keeps readers and late writers away from what is about to go.
func withdraw(ctx context.Context, address store.Address) error {
	s, err := openStore(ctx, address)
	if err != nil {
		return err
	}
	if err := endLeases(ctx, s); err != nil {
		return err
	}
	if err := s.Remove(ctx, zarr.ConsolidatedV2); err != nil {
		return err
	}
	return zarr.Withdraw(ctx, s)
}

func (s *site) removeAll(ctx context.Context, goes func(key string) bool) error {
	const atOnce = 1000
	var keys []string
	err := s.output.Walk(ctx, func(f store.File) (err error) {
		if goes(f.Key) {
			keys = append(keys, f.Key)
		}
		if len(keys) == atOnce {
			err, keys = s.remove(ctx, keys), keys[:0]
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.remove(ctx, keys)
}

const leftByFinder = ".DS_Store"

var chunkKey = regexp.MustCompile(`^(c|\d+)([./]\d+)*$`)

// checkVacant guards a group, or any folder that was named by mistake, even from Overwrite.
func (s *site) checkVacant(ctx context.Context) error {
	return s.output.Walk(ctx, func(f store.File) error {
		if store.IsDraft(f.Key) {
			return nil
		}
		return fmt.Errorf("it holds %s but is no Zarr array, so it is never overwritten", f.Key)
	})
}

// checkAlone refuses a site at which the user has put more than the one output that a record or an array's
// metadata stands for.
func (s *site) checkAlone(ctx context.Context, record []byte) error {
	members := membersOf(record)
	found, err := s.findGroup(ctx)
	if err != nil {
		return err
	}
	isOurs := len(members) > 0 && found.hasStamps
	// Python's zarr.open makes an empty group of any folder that it is shown. Beside members, it may be the user's.
	if found.exists && !isOurs && (found.hasContent || len(members) > 0) {
		return errors.New("a group has been made there, so it is never overwritten")
	}
	return s.output.Walk(ctx, func(f store.File) error {
		if store.IsDraft(f.Key) || belongs(f.Key, members) {
			return nil
		}
		return fmt.Errorf("it also holds %s, which no job wrote, so it is never overwritten", f.Key)
	})
}

// belongs reports whether a key can be that of a group with these members, or without any of an array.
func belongs(key string, members []string) bool {
	folder, name := path.Split(key)
	isMetadata := zarr.IsMetadata(name)
	for _, member := range members {
		if inner, ok := strings.CutPrefix(key, member+"/"); ok {
			return belongs(inner, nil)
		}
		if isMetadata && strings.HasPrefix(member, folder) {
			return true
		}
	}
	if isMetadata || name == recordKey || name == stampsKey {
		return folder == ""
	}
	return name == leftByFinder || len(members) == 0 && chunkKey.MatchString(key)
}

// foundGroup is what a site has of a group. A job's group gets its stamps just before it becomes one.
type foundGroup struct{ exists, hasContent, hasStamps bool }

func (s *site) findGroup(ctx context.Context) (found foundGroup, err error) {
	found.exists, found.hasContent, err = dataset.FindGroup(ctx, s.output)
	if found.exists {
		found.hasStamps, err = s.output.Has(ctx, stampsKey)
	}
	return found, err
}
