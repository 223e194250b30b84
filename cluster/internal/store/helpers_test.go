package store

import (
	"context"
	"slices"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// fill writes files that hold their own keys.
func fill(t *testing.T, s Store, keys ...string) {
	t.Helper()
	for _, key := range keys {
		must(t, s.Write(t.Context(), key, []byte(key)))
	}
}

func wantContent(t *testing.T, s Store, key, want string) {
	t.Helper()
	got, err := s.Read(t.Context(), key, nil)
	if err != nil || string(got) != want {
		t.Errorf("%s is %.40q, %v; want %.40q", key, got, err, want)
	}
}

func wantKeys(t *testing.T, walk func(context.Context, func(File) error) error, want ...string) {
	t.Helper()
	var got []string
	must(t, walk(t.Context(), func(f File) error {
		got = append(got, f.Key)
		return nil
	}))
	if !slices.Equal(got, want) {
		t.Errorf("listed %.200s, want %.200s", strings.Join(got, " "), strings.Join(want, " "))
	}
}
