package store

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"path/filepath"
	"testing"

	_ "gocloud.dev/blob/memblob"
)

func inMemory(t *testing.T) Store {
	s, err := Open(t.Context(), Address{"mem://" + rand.Text(), "a.zarr/"})
	must(t, err)
	return s
}

func TestFolderIsAStore(t *testing.T) { checkStore(t, folder(filepath.Join(t.TempDir(), "new"))) }

func TestBucketIsAStore(t *testing.T) {
	checkStore(t, inMemory(t))
	checkTags(t, inMemory(t))
}

// checkStore takes an empty store.
func checkStore(t *testing.T, s Store) {
	wantKeys(t, s.Walk)
	fill(t, s, "0123456789", "c/0/1")
	wantContent(t, s, "c/0/1", "c/0/1")
	wantKeys(t, s.WalkLinked, "0123456789", "c/0/1")
	checkParts(t, s, "0123456789")

	must(t, s.Remove(t.Context(), "c/0/1"))
	must(t, s.Remove(t.Context(), "c/0/1"))
	if _, err := s.Read(t.Context(), "c/0/1", nil); !errors.Is(err, fs.ErrNotExist) {
		t.Error("a removed file:", err)
	}
	for key, want := range map[string]bool{"0123456789": true, "c/0/1": false} {
		if got, err := s.Has(t.Context(), key); got != want || err != nil {
			t.Error("Has", key, got, err)
		}
	}

	must(t, s.Write(t.Context(), "empty", nil))
	wantContent(t, s, "empty", "")
	if _, exists, err := s.TagOf(t.Context(), "empty"); exists || err != nil {
		t.Error("an empty file:", exists, err)
	}
	must(t, s.Admit(t.Context(), "1"))
	must(t, s.Put(t.Context(), "empty", []byte("full"), Claim{Lease: "1", Tag: "a"}))
	wantContent(t, s, "empty", "full")
}

func checkParts(t *testing.T, s Store, digits string) {
	for _, c := range []struct {
		key            string
		offset, length int64
		want           string
		err            error
	}{
		{digits, 0, 10, digits, nil}, {digits, 2, 3, "234", nil}, {digits, -4, 4, "6789", nil}, {digits, -10, 1, "0", nil},
		{digits, 8, 3, "", errTooShort}, {digits, 10, 1, "", errTooShort}, {digits, 99, 1, "", errTooShort},
		{digits, -11, 11, "", errTooShort}, {digits, -2, 3, "", errTooShort},
		{"absent", 0, 1, "", fs.ErrNotExist}, {"absent", -1, 1, "", fs.ErrNotExist},
	} {
		got, err := s.ReadPart(t.Context(), c.key, c.offset, c.length, nil)
		if string(got) != c.want || !errors.Is(err, c.err) {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
	}
}

// checkTags takes a bucket.
func checkTags(t *testing.T, s Store) {
	must(t, s.Put(t.Context(), "k", []byte("first"), Claim{Tag: "a"}))
	must(t, s.Put(t.Context(), "k", []byte("first"), Claim{Tag: "a"}))
	if err := s.Put(t.Context(), "k", []byte("second"), Claim{Tag: "b"}); !errors.Is(err, ErrTaken) {
		t.Error("another job's file:", err)
	}
	wantContent(t, s, "k", "first")
	must(t, s.Put(t.Context(), "k", []byte("second"), Claim{Tag: "b", Replace: true}))
	wantContent(t, s, "k", "second")
	if tag, exists, err := s.TagOf(t.Context(), "k"); tag != "b" || !exists || err != nil {
		t.Error("TagOf:", tag, exists, err)
	}
}

func TestIsDraft(t *testing.T) {
	for key, want := range map[string]bool{
		"c/.imfilter-ABCDEFGHIJKLMNOPQRSTUVWXYZ": true,
		"1.1.18a2b3c4d5e6f708.tmp":               true,
		"sst/.imfilter-lease-1f/X":               true,
		"notes.tmp":                              false,
		"imfilter.job":                           false,
	} {
		if IsDraft(key) != want {
			t.Errorf("%s: want %v", key, want)
		}
	}
}

func TestJoinAndParent(t *testing.T) {
	const url = "s3://b?region=r"
	disk := t.TempDir()
	for _, c := range []struct {
		parent Address
		name   string
		child  Address
	}{
		{Address{url, ""}, "a", Address{url, "a/"}},
		{Address{url, "a/b/"}, "c", Address{url, "a/b/c/"}},
		{Address{url, ""}, "", Address{url, ""}},
		{Address{Path: disk}, "a", Address{Path: filepath.Join(disk, "a")}},
	} {
		if got := c.parent.Join(c.name); got != c.child {
			t.Errorf("%+v: Join is %+v", c, got)
		}
		if parent, name := c.child.Parent(); parent != c.parent || name != c.name {
			t.Errorf("%+v: Parent is %+v, %q", c, parent, name)
		}
	}
	root := Address{Path: filepath.VolumeName(disk) + string(filepath.Separator)}
	if parent, name := root.Parent(); parent != root || name != "" {
		t.Errorf("above the root is %+v, %q", parent, name)
	}
}
