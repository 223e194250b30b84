// Package atomicfile replaces a file whole or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write puts what fill writes at path, by way of a new file beside it. It follows symbolic
// links and keeps the old file's permissions. A device or a pipe is written directly.
// The error is a *fs.PathError that names path.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	err := write(ctx, path, fill)
	if err == nil {
		return nil
	}
	// The temporary name means nothing to the caller.
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	} else if inner, ok := errors.AsType[*os.LinkError](err); ok {
		err = inner.Err
	}
	return &fs.PathError{Op: "save", Path: path, Err: err}
}

func write(ctx context.Context, path string, fill func(io.Writer) error) error {
	if path == "" {
		return fs.ErrNotExist
	}
	old, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if old != nil {
		// A rename alone would replace even a read-only file.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		if !old.Mode().IsRegular() {
			return cmp.Or(buffered(ctx, file, fill), file.Close())
		}
		if err := file.Close(); err != nil {
			return err
		}
	}
	return replace(ctx, behindLinks(path), old, fill)
}

// behindLinks also follows a link to a file that does not exist yet.
func behindLinks(path string) string {
	const mostLinks = 255
	for range mostLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if folder, _ := filepath.Split(path); !filepath.IsAbs(target) {
			target = folder + target // not Join, which would cancel ".." against a linked folder
		}
		path = target
	}
	return path
}

func replace(ctx context.Context, path string, old fs.FileInfo, fill func(io.Writer) error) (err error) {
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = old.Mode().Perm()
	}
	folder, _ := filepath.Split(path)
	file, err := os.OpenFile(folder+".imfilter-"+rand.Text(), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	renamed := false
	defer func() {
		if !renamed {
			_, _ = file.Close(), os.Remove(file.Name())
		}
	}()
	if old != nil {
		_ = file.Chmod(mode) // undoes the umask, where the file system has permissions
	}
	if err := buffered(ctx, file, fill); err != nil {
		return err
	}
	if err := cmp.Or(file.Sync(), file.Close(), ctx.Err()); err != nil {
		return err
	}
	err = os.Rename(file.Name(), path)
	renamed = err == nil
	return err
}

func buffered(ctx context.Context, w io.Writer, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(cancellable{ctx, w}, 64<<10)
	if err := fill(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

type cancellable struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
