package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// A lease on a disk is a folder, in which its holder drafts each file. Once that is gone, no draft can get its name.
const leasePrefix = ".imfilter-lease-"

func isLease(key string) bool { return strings.HasPrefix(path.Base(key), leasePrefix) }

func (f folder) Admit(_ context.Context, lease string) error {
	entries, err := os.ReadDir(string(f))
	if unlessMissing(err) != nil {
		return err
	}
	for _, entry := range entries {
		if name := entry.Name(); isLease(name) && name != leasePrefix+lease {
			// Renaming ends it at once, while its holder could keep it from being emptied.
			ended := f.path(leasePrefix + rand.Text())
			if err := os.Rename(f.path(name), ended); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
			if err := os.RemoveAll(ended); err != nil {
				return err
			}
		}
	}
	if lease == "" {
		return nil
	}
	return os.MkdirAll(f.path(leasePrefix+lease), 0o777)
}

func (f folder) Put(ctx context.Context, key string, data []byte, claim Claim) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	draft := f.path(leasePrefix + claim.Lease + "/" + rand.Text())
	err := writeAndSync(draft, data)
	if err == nil {
		err = cmp.Or(os.MkdirAll(filepath.Dir(f.path(key)), 0o777), os.Rename(draft, f.path(key)))
	}
	if err == nil {
		return nil
	}
	_ = os.Remove(draft) // or else the end of the job does
	if _, ofLease := os.Stat(filepath.Dir(draft)); errors.Is(ofLease, fs.ErrNotExist) {
		return ErrTaken
	}
	return err
}

func writeAndSync(name string, data []byte) error {
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	return cmp.Or(err, file.Sync(), file.Close())
}

// TagOf takes an empty file for none: no chunk is, but a full disk may have left one.
func (f folder) TagOf(_ context.Context, key string) (tag string, exists bool, err error) {
	info, err := os.Stat(f.path(key))
	if errors.Is(err, fs.ErrNotExist) {
		return "", false, nil
	}
	return "", err == nil && !info.IsDir() && info.Size() > 0, err
}
