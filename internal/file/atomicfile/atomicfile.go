// Package atomicfile replaces a file whole or not at all, and changes nobody's access to it.
package atomicfile

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write puts what fill writes at path, following symbolic links. It completes a draft before it
// touches an old file. Then it renames the draft if that can be made to pass for the old file,
// with its owner, permissions and attributes, and otherwise copies it over the old contents.
// A device, a pipe or an open descriptor such as /dev/stdout is written directly.
// The error is a *fs.PathError that names path.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	if err := write(ctx, path, fill); err != nil {
		return &fs.PathError{Op: "save", Path: path, Err: unnamed(err)}
	}
	return nil
}

// unnamed strips a draft's name, which means nothing to the caller.
func unnamed(err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return inner.Err
	}
	if inner, ok := errors.AsType[*os.LinkError](err); ok {
		return inner.Err
	}
	return err
}

func write(ctx context.Context, path string, fill func(io.Writer) error) error {
	if path == "" {
		return fs.ErrNotExist
	}
	target := behindLinks(path)
	old, err := openDescriptor(target)
	if old != nil {
		return cmp.Or(buffered(ctx, old, fill), old.Close())
	}
	if err != nil {
		return err
	}

	// Opening it also refuses a read-only file, which a rename alone would replace.
	old, err = os.OpenFile(path, os.O_WRONLY, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return create(ctx, target, fill)
	}
	if err != nil {
		return err
	}
	info, err := old.Stat()
	switch {
	case err != nil:
	case info.Mode().IsRegular():
		err = replace(ctx, target, old, info, fill)
	default:
		err = buffered(ctx, old, fill)
	}
	return cmp.Or(err, old.Close())
}

// behindLinks also follows a link to a file that does not exist yet. It stops at a descriptor,
// whose link only describes what is open.
func behindLinks(path string) string {
	const mostLinks = 255
	for range mostLinks {
		target, err := os.Readlink(path)
		if _, isDescriptor := descriptorAt(path); err != nil || isDescriptor {
			break
		}
		if !filepath.IsAbs(target) {
			target = folderOf(path) + target
		}
		path = target
	}
	return path
}

// folderOf ends in a separator. Unlike filepath.Dir, it does not cancel ".." against a linked folder.
func folderOf(path string) string {
	folder, _ := filepath.Split(path)
	return cmp.Or(folder, "."+string(filepath.Separator))
}

// draft is a new file under a temporary name.
type draft struct {
	*os.File
	// kept is set once it must not be removed.
	kept bool
}

func newDraft(folder string, mode fs.FileMode) (*draft, error) {
	file, err := os.OpenFile(folder+".imfilter-"+rand.Text(), os.O_RDWR|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, fmt.Errorf("no file can be made in the folder %s: %w", folder, unnamed(err))
	}
	return &draft{File: file}, nil
}

func (d *draft) discard() {
	_ = d.Close()
	if !d.kept {
		_ = os.Remove(d.Name())
	}
}

func (d *draft) rename(path string) error {
	err := os.Rename(d.Name(), path)
	d.kept = err == nil
	return err
}

func create(ctx context.Context, path string, fill func(io.Writer) error) error {
	d, err := newDraft(folderOf(path), 0o666)
	if err != nil {
		return err
	}
	defer d.discard()
	if err := buffered(ctx, d, fill); err != nil {
		return err
	}
	if err := cmp.Or(d.Sync(), d.Close(), ctx.Err()); err != nil {
		return err
	}
	return d.rename(path)
}

func replace(ctx context.Context, path string, old *os.File, info fs.FileInfo, fill func(io.Writer) error) error {
	const private = 0o600
	d, besideErr := newDraft(folderOf(path), private)
	if besideErr != nil {
		var err error
		d, err = newDraft(os.TempDir()+string(filepath.Separator), private)
		if err != nil {
			return besideErr
		}
	}
	defer d.discard()
	if err := buffered(ctx, d, fill); err != nil {
		return err
	}
	canRename := besideErr == nil && isAt(path, info) && disguise(d.File, old, info)
	if err := cmp.Or(d.Sync(), ctx.Err()); err != nil {
		return err
	}
	// A rename still fails on a file that is mounted, as in a container.
	if canRename && d.rename(path) == nil {
		return nil
	}
	return d.copyOver(old, info.Size())
}

// isAt is false if path only describes the file, as a link under /proc does a deleted one.
func isAt(path string, file fs.FileInfo) bool {
	found, err := os.Lstat(path)
	return err == nil && os.SameFile(found, file)
}

// overwritable is what copyOver needs of a file.
type overwritable interface {
	io.WriterAt
	Truncate(size int64) error
	Sync() error
}

// copyOver cannot be cancelled. It writes the part past the old end first, so that a full disk
// shows while the old contents are still whole.
func (d *draft) copyOver(old overwritable, oldSize int64) error {
	size, err := d.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	copyPart := func(start, end int64) error {
		_, err := io.Copy(io.NewOffsetWriter(old, start), io.NewSectionReader(d, start, end-start))
		return err
	}
	shared := min(size, oldSize)
	if err := copyPart(shared, size); err != nil {
		_ = old.Truncate(oldSize)
		return err
	}
	err = copyPart(0, shared)
	if err == nil {
		err = cmp.Or(old.Truncate(size), old.Sync())
	}
	if err != nil {
		d.kept = true
		return fmt.Errorf("%w; the file is damaged, but its new contents are whole in %s", unnamed(err), d.Name())
	}
	return nil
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
