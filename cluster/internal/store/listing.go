package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
)

func (f folder) Walk(ctx context.Context, visit func(File) error) error {
	return listing{root: f, visit: visit}.run(ctx)
}

func (f folder) WalkLinked(ctx context.Context, visit func(File) error) error {
	return listing{root: f, visit: visit, entersLinks: true}.run(ctx)
}

// listing is a walk through a folder.
type listing struct {
	root        folder
	visit       func(File) error
	entersLinks bool
}

func (l listing) run(ctx context.Context) error {
	if _, err := os.Lstat(string(l.root)); err != nil {
		return unlessMissing(err)
	}
	info, err := os.Stat(string(l.root))
	if err != nil {
		return l.lost(".", err)
	}
	return l.enter(ctx, ".", []fs.FileInfo{info})
}

// enter lists the last of the folders on a trail from the root.
func (l listing) enter(ctx context.Context, key string, trail []fs.FileInfo) error {
	entries, err := os.ReadDir(l.root.path(key))
	if err != nil {
		return l.lost(key, err)
	}
	for _, entry := range entries {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := l.take(ctx, path.Join(key, entry.Name()), entry.Type(), trail); err != nil {
			return err
		}
	}
	return nil
}

func (l listing) take(ctx context.Context, key string, kind fs.FileMode, trail []fs.FileInfo) error {
	isLink := kind&fs.ModeSymlink != 0
	info, err := os.Stat(l.root.path(key))
	switch {
	case err != nil && kind.IsDir():
		return l.lost(key, err)
	case errors.Is(err, fs.ErrNotExist), err != nil && isLink: // a draft that has got its name, or a broken link
		if _, err := os.Stat(l.root.path(path.Dir(key))); err != nil {
			return l.lost(path.Dir(key), err)
		}
		return l.visit(File{Key: key})
	case err != nil:
		return err
	case !info.IsDir():
		return l.visit(File{key, info.Size(), info.ModTime()})
	case !kind.IsDir() && !l.entersLinks:
		return l.visit(File{Key: key})
	case slices.ContainsFunc(trail, func(above fs.FileInfo) bool { return l.entersLinks && os.SameFile(above, info) }):
		return nil // a cycle, whose files are listed already
	}
	return l.enter(ctx, key, append(trail, info))
}

// lost is the error for a folder that cannot be listed. It is never fs.ErrNotExist, which would pass for an empty one.
func (l listing) lost(key string, err error) error {
	switch {
	case !errors.Is(err, fs.ErrNotExist):
		return err
	case isLease(key): // a lease may end at any time
		return nil
	}
	return fmt.Errorf("the folder %s went away while it was listed", l.root.path(key))
}
