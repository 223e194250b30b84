package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/imfilter/imfilter/internal/file/atomicfile"
)

// folder is on a disk. It syncs each file before naming it, so that a power cut leaves no empty one.
type folder string

func (f folder) path(key string) string { return filepath.Join(string(f), filepath.FromSlash(key)) }

// open gives a file that the caller must close, and its size.
func (f folder) open(key string) (*os.File, int64, error) {
	file, err := os.Open(f.path(key))
	if err != nil {
		return nil, 0, err
	}
	info, err := file.Stat()
	if err != nil {
		_ = file.Close()
		return nil, 0, err
	}
	return file, info.Size(), nil
}

func (f folder) Read(_ context.Context, key string, buffer []byte) ([]byte, error) {
	file, size, err := f.open(key)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return readSized(file, size, buffer)
}

func (f folder) ReadPart(_ context.Context, key string, offset, length int64, buffer []byte) ([]byte, error) {
	file, size, err := f.open(key)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	start, err := startOfPart(size, offset, length)
	if err != nil {
		return nil, err
	}
	return readSized(io.NewSectionReader(file, start, length), length, buffer)
}

func (folder) Requests() int { return 1 }

func (f folder) Has(_ context.Context, key string) (bool, error) {
	info, err := os.Lstat(f.path(key))
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil && !info.IsDir(), err
}

func (f folder) Write(ctx context.Context, key string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(f.path(key)), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(ctx, f.path(key), func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Remove also removes the folders that it empties, which might stand in the way of a file. Only Admit ends a lease.
func (f folder) Remove(_ context.Context, key string) error {
	for parent := path.Dir(key); parent != "."; parent = path.Dir(parent) {
		info, err := os.Lstat(f.path(parent))
		if err != nil {
			return unlessMissing(err)
		}
		if !info.IsDir() {
			return fmt.Errorf("%s is a link or a file, so nothing is removed through it", f.path(parent))
		}
	}
	if err := os.Remove(f.path(key)); err != nil {
		return unlessMissing(err)
	}
	for parent := path.Dir(key); parent != "." && !isLease(parent); parent = path.Dir(parent) {
		if notEmpty := os.Remove(f.path(parent)); notEmpty != nil {
			break
		}
	}
	return nil
}
