package store

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/imfilter/imfilter/internal/file/atomicfile"
)

// folder is on a disk. Unlike gocloud's driver it syncs each file before naming it, so that a
// power cut leaves no empty one, and it lists in linear time.
type folder string

func (f folder) path(key string) string { return filepath.Join(string(f), filepath.FromSlash(key)) }

func (f folder) Read(_ context.Context, key string, buffer []byte) ([]byte, error) {
	file, err := os.Open(f.path(key))
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	return readSized(file, info.Size(), buffer)
}

func (f folder) ReadPart(_ context.Context, key string, offset, length int64, buffer []byte) ([]byte, error) {
	file, err := os.Open(f.path(key))
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	whence := io.SeekStart
	if offset < 0 {
		whence = io.SeekEnd
	}
	if _, err := file.Seek(offset, whence); err != nil {
		return nil, err
	}
	return readSized(file, length, buffer)
}

func (folder) Requests() int { return 1 }

func readSized(r io.Reader, size int64, buffer []byte) ([]byte, error) {
	if size < 0 || size >= 1<<31 {
		return nil, errors.New("a file of 2 GB or more is too large")
	}
	data := slices.Grow(buffer[:0], int(size))[:size]
	_, err := io.ReadFull(r, data)
	return data, err
}

func (f folder) Has(_ context.Context, key string) (bool, error) {
	info, err := os.Stat(f.path(key))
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

// Remove also removes the folders that it empties, which might stand in the way of a file.
func (f folder) Remove(_ context.Context, key string) error {
	err := os.Remove(f.path(key))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for parent := path.Dir(key); err == nil && parent != "."; parent = path.Dir(parent) {
		notEmpty := os.Remove(f.path(parent))
		if notEmpty != nil {
			break
		}
	}
	return err
}

func (f folder) Walk(ctx context.Context, visit func(File) error) error {
	return fs.WalkDir(os.DirFS(string(f)), ".", func(key string, entry fs.DirEntry, err error) error {
		if key == "." && errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		if err != nil {
			return err
		}
		if entry.IsDir() || ctx.Err() != nil {
			return ctx.Err()
		}
		info, err := os.Stat(f.path(key))
		if errors.Is(err, fs.ErrNotExist) { // a broken link, or a draft that has got its name
			return visit(File{Key: key})
		}
		if err != nil {
			return err
		}
		return visit(File{key, info.Size(), info.ModTime()})
	})
}

func (f folder) WalkLinked(ctx context.Context, visit func(File) error) error {
	return f.Walk(ctx, visit)
}
