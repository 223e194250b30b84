package cases

import (
	"strings"
	"testing"

	"github.com/imfilter/imfilter/grid"
)

func newServer(t *testing.T) *server {
	t.Helper()
	photo, err := readPhotograph("../../../testdata/astronaut.png")
	if err != nil {
		t.Fatal(err)
	}
	return &server{photo: photo, pictures: map[string]pair{}}
}

func TestEveryTimedFilterRunsOnItsTypes(t *testing.T) {
	s := newServer(t)
	for _, name := range Names([]string{"9x7"}) {
		if strings.HasSuffix(name, "/9x7") {
			call := s.prepare(name)
			if err := call.filter.Apply(t.Context(), call.dst, call.src, &grid.Options{Border: call.border}); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestRandomCasesRepeatAndFewAreRefused(t *testing.T) {
	const count = 40
	s := newServer(t)
	hashes := map[uint64]bool{}
	for seed := range count {
		first, second := s.answer(Request{Seed: seed}), s.answer(Request{Seed: seed})
		if first.Panic != "" || first.Hash != second.Hash {
			t.Errorf("%s: %+v, and then %+v", Describe(seed), first, second)
		}
		hashes[first.Hash] = true
	}
	if len(hashes) < count*3/4 {
		t.Errorf("%d cases have only %d different results", count, len(hashes))
	}
}
