// Package store keeps files by key, in a folder or under a path of a bucket.
package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

// Store has keys with forward slashes. It is safe for concurrent use. A bucket repeats a request
// that is refused, cut or stalled, and a 403 is fs.ErrPermission.
type Store interface {
	// Read may use buffer's memory. A missing key is fs.ErrNotExist.
	Read(ctx context.Context, key string, buffer []byte) ([]byte, error)
	// ReadPart is Read for exactly so many bytes from an offset on. A negative one counts from the end.
	ReadPart(ctx context.Context, key string, offset, length int64, buffer []byte) ([]byte, error)
	// Has is true of all that Walk would visit, even of a broken link.
	Has(ctx context.Context, key string) (bool, error)
	// Write is atomic.
	Write(ctx context.Context, key string, data []byte) error
	// Remove succeeds on a missing key. It removes a link, and nothing behind one.
	Remove(ctx context.Context, key string) error
	// Walk visits every file, and stops at an error. visit may remove its file. A linked folder counts as a file.
	Walk(ctx context.Context, visit func(File) error) error
	// WalkLinked is Walk that also enters linked folders, as Read does.
	WalkLinked(ctx context.Context, visit func(File) error) error
	// Requests is how many calls are worth making at a time, each of which may wait for a network.
	Requests() int
	Fence
}

// Fence keeps the late writes of a job that has been replaced out of its successor's output. A folder
// refuses them, by their lease. A bucket never lets them replace a file, and tags those that they make.
type Fence interface {
	// Admit makes a lease the only one whose Put a folder takes. "" is none.
	Admit(ctx context.Context, lease string) error
	// Put is Write for a Claim. It may fail with ErrTaken. A bucket keeps a file that has the claim's tag.
	Put(ctx context.Context, key string, data []byte, claim Claim) error
	// TagOf is the Tag that a file was put with, or "" if that is not known.
	TagOf(ctx context.Context, key string) (tag string, exists bool, err error)
}

// Claim says who writes a file. Its texts are hexadecimal.
type Claim struct {
	Lease, Tag string
	// Replace is for a file that is known to have another tag.
	Replace bool
}

// ErrTaken says that a lease has ended, or that a file is there already.
var ErrTaken = errors.New("another job writes there")

// File is what a listing tells. It has only a Key if it is gone, a broken link, or a link that is not entered.
type File struct {
	Key      string
	Size     int64
	Modified time.Time
}

// IsBrokenLink says whether the file leads nowhere, which leaves it without a time.
func (f File) IsBrokenLink() bool { return f.Modified.IsZero() && !IsDraft(f.Key) }

// IsDraft says whether a key is what a killed Write leaves behind.
func IsDraft(key string) bool {
	return draftName.MatchString(path.Base(key)) || isLease(path.Dir(key))
}

// draftName has the form of atomicfile, and that of gocloud's fileblob, by which an earlier release wrote to file://.
var draftName = regexp.MustCompile(`^\.imfilter-[A-Z2-7]{26,}$|\.[0-9a-f]{16}\.tmp$`)

// Address is a store's place, the same from any working folder.
type Address struct {
	// Bucket is a URL without a path, or "" for a plain folder.
	Bucket string
	// Path is absolute and free of links on a disk. In a bucket it is "", or ends in a slash.
	Path string
}

// Parse takes a folder, or a URL such as s3://bucket/scans/a.zarr?region=eu-west-1.
func Parse(text string) (Address, error) {
	if text == "" {
		return Address{}, errors.New("the address is empty")
	}
	if !strings.Contains(text, "://") {
		folder, err := resolve(text)
		return Address{Path: folder}, err
	}
	u, err := url.Parse(text)
	if err != nil {
		return Address{}, err
	}
	if u.Scheme == "file" {
		return parseFileURL(u)
	}
	if u.Query().Has("prefix") {
		return Address{}, fmt.Errorf("%s: give the prefix as the URL's path", text)
	}
	prefix := strings.TrimPrefix(path.Clean("/"+u.Path)+"/", "/")
	u.Path, u.RawPath = "", ""
	return Address{Bucket: u.String(), Path: strings.TrimPrefix(prefix, "/")}, nil
}

func parseFileURL(u *url.URL) (Address, error) {
	if u.Host != "" || u.Path == "" {
		return Address{}, fmt.Errorf("%s: want file:/// and an absolute path", u)
	}
	name := filepath.FromSlash(u.Path)
	if filepath.VolumeName(name[1:]) != "" {
		name = name[1:]
	}
	folder, err := resolve(name)
	return Address{Path: folder}, err
}

// resolve follows the links in as much of a path as exists.
func resolve(name string) (string, error) {
	resolved, err := filepath.EvalSymlinks(name)
	if err == nil {
		return absolute(resolved)
	}
	// Unlike Dir, Split does not cancel ".." against a linked folder.
	parent, last := filepath.Split(strings.TrimRight(filepath.ToSlash(name), "/"))
	if !errors.Is(err, fs.ErrNotExist) || last == "" || last == "." {
		return "", err
	}
	parent, err = resolve(cmp.Or(parent, "."))
	return filepath.Join(parent, last), err
}

// absolute is filepath.Abs, but for the links in the working folder's name.
func absolute(name string) (string, error) {
	if !strings.HasPrefix(name, "..") {
		whole, err := filepath.Abs(name)
		if err != nil {
			return "", err
		}
		return filepath.EvalSymlinks(whole)
	}
	working, err := absolute(".")
	return filepath.Join(working, name), err
}

func (a Address) isLocal() bool { return a.Bucket == "" }

// String leaves out the URL's options, which do not change the place.
func (a Address) String() string {
	if a.isLocal() {
		return a.Path
	}
	bucket, _, _ := strings.Cut(a.Bucket, "?")
	return strings.TrimSuffix(bucket+"/"+a.Path, "/")
}

// Join is the address of a path inside a, with forward slashes.
func (a Address) Join(inner string) Address {
	if a.isLocal() {
		return Address{Path: filepath.Join(a.Path, filepath.FromSlash(inner))}
	}
	return Address{a.Bucket, strings.TrimLeft(path.Join("/", a.Path, inner)+"/", "/")}
}

// Parent is the address that a lies in, and a's name there. The name is "" at the root.
func (a Address) Parent() (parent Address, name string) {
	if a.isLocal() {
		folder, name := filepath.Split(a.Path)
		return Address{Path: filepath.Clean(folder)}, name
	}
	folder, name := path.Split(strings.TrimSuffix(a.Path, "/"))
	return Address{a.Bucket, folder}, name
}

// Holds says whether other is a, or lies inside it.
func (a Address) Holds(other Address) bool {
	if !a.isLocal() || !other.isLocal() {
		return strings.HasPrefix(other.String()+"/", a.String()+"/")
	}
	own, err := os.Stat(a.Path)
	if err != nil {
		return false
	}
	for folder := other.Path; ; folder = filepath.Dir(folder) {
		info, err := os.Stat(folder)
		if err == nil && os.SameFile(own, info) {
			return true
		}
		if folder == filepath.Dir(folder) {
			return false
		}
	}
}

// Open creates nothing.
func Open(ctx context.Context, a Address) (Store, error) {
	if a.isLocal() {
		return folder(a.Path), nil
	}
	c, err := connect(ctx, a.Bucket)
	if err != nil {
		return nil, err
	}
	return bucket{c, a.Path}, nil
}
