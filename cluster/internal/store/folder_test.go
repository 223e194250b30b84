package store

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func newFolder(t *testing.T, keys ...string) folder {
	f := folder(t.TempDir())
	fill(t, f, keys...)
	return f
}

func link(t *testing.T, f folder, key, target string) {
	t.Helper()
	if err := os.Symlink(target, f.path(key)); err != nil {
		t.Skip("no link can be made here:", err)
	}
}

func TestOnlyWalkLinkedEntersLinks(t *testing.T) {
	f, elsewhere := newFolder(t, "c/0/0"), newFolder(t, "0", "1")
	link(t, f, "c/1", string(elsewhere))
	link(t, f, "c/2", string(elsewhere))
	link(t, f, "c/0/cycle", "..")
	link(t, elsewhere, "back", string(f))
	wantKeys(t, f.WalkLinked, "c/0/0", "c/1/0", "c/1/1", "c/2/0", "c/2/1")
	wantKeys(t, f.Walk, "c/0/0", "c/0/cycle", "c/1", "c/2")
}

func TestALinkedFileHasItsTargetsSize(t *testing.T) {
	f := newFolder(t, "abc")
	link(t, f, "linked", "abc")
	total := int64(0)
	must(t, f.WalkLinked(t.Context(), func(file File) error {
		total += file.Size
		return nil
	}))
	if total != 6 {
		t.Errorf("the sizes add up to %d", total)
	}
}

func TestBrokenLinksAreListed(t *testing.T) {
	f := newFolder(t)
	link(t, f, "0", "nowhere")
	link(t, f, "1", "1")
	wantKeys(t, f.WalkLinked, "0", "1")
	if _, err := f.Read(t.Context(), "0", nil); err == nil {
		t.Error("a broken link was read")
	}
	if err := folder(f.path("0")).WalkLinked(t.Context(), nil); err == nil || errors.Is(err, fs.ErrNotExist) {
		t.Error("a broken link as the root:", err)
	}
}

func TestNothingIsRemovedThroughALink(t *testing.T) {
	f, elsewhere := newFolder(t, "c/0/0"), newFolder(t, "deep/precious")
	link(t, f, "c/1", string(elsewhere))
	if f.Remove(t.Context(), "c/1/deep/precious") == nil {
		t.Error("Remove does not refuse")
	}
	must(t, f.Walk(t.Context(), func(file File) error { return f.Remove(t.Context(), file.Key) }))
	wantKeys(t, elsewhere.Walk, "deep/precious")
	if left, err := os.ReadDir(string(f)); len(left) > 0 || err != nil {
		t.Error("left:", left, err)
	}
}

func TestVanishingDuringAListing(t *testing.T) {
	for gone, isError := range map[string]bool{".": true, "a": true, "b": true, "a/1": false} {
		f := newFolder(t, "a/0", "a/1", "b/0")
		err := f.WalkLinked(t.Context(), func(File) error { return os.RemoveAll(f.path(gone)) })
		if (err != nil) != isError || errors.Is(err, fs.ErrNotExist) {
			t.Errorf("without %s: %v", gone, err)
		}
	}
}

func TestALeaseEndsWithTheNext(t *testing.T) {
	f := folder(filepath.Join(t.TempDir(), "new"))
	put := func(lease string) error { return f.Put(t.Context(), "c/0", []byte(lease), Claim{Lease: lease}) }
	must(t, f.Admit(t.Context(), "1"))
	must(t, f.Admit(t.Context(), "1"))
	must(t, put("1"))
	must(t, f.Admit(t.Context(), "2"))
	must(t, put("2"))
	if err := put("1"); !errors.Is(err, ErrTaken) {
		t.Error("a replaced lease:", err)
	}
	must(t, f.Admit(t.Context(), ""))
	if err := put("2"); !errors.Is(err, ErrTaken) {
		t.Error("an ended lease:", err)
	}
	wantContent(t, f, "c/0", "2")
	if left, err := os.ReadDir(string(f)); len(left) != 1 || err != nil {
		t.Error("left:", left, err)
	}
}

func TestALeaseOutlastsItsDrafts(t *testing.T) {
	const draft = leasePrefix + "1/draft"
	f := newFolder(t, draft)
	must(t, f.Remove(t.Context(), draft))
	must(t, f.Put(t.Context(), "0", []byte("x"), Claim{Lease: "1"}))
}

func TestALeaseMayEndDuringAListing(t *testing.T) {
	f := newFolder(t, leasePrefix+"1/a", leasePrefix+"1/b", leasePrefix+"2/a")
	must(t, f.Walk(t.Context(), func(File) error { return f.Admit(t.Context(), "") }))
}

func TestAFailedPutIsNotTaken(t *testing.T) {
	f := newFolder(t, "c")
	must(t, f.Admit(t.Context(), "1"))
	if err := f.Put(t.Context(), "c/0", []byte("x"), Claim{Lease: "1"}); err == nil || errors.Is(err, ErrTaken) {
		t.Error("below a file:", err)
	}
	wantKeys(t, f.Walk, "c")
}

func TestALinkThatPassesThroughAFolder(t *testing.T) {
	for way, overlaps := range map[string]bool{
		"../out/c": true, "../out/c/": true, "../out/c/0": true, "../between/0": true,
		"../disk/c": false, "../disk/c/0": false,
	} {
		f := newFolder(t, "in/zarr.json", "out/zarr.json", "disk/c/0")
		link(t, f, "out/c", "../disk/c")
		link(t, f, "between", f.path("out/c"))
		link(t, f, "in/a", "../disk/c") // it reaches the same folder first
		link(t, f, "in/c", way)
		found, err := Address{Path: f.path("in")}.LinkInto(Address{Path: f.path("out")})
		if err != nil || (found != "") != overlaps {
			t.Errorf("%s: got %q, %v", way, found, err)
		}
	}
}
