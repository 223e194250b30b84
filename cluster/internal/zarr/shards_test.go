package zarr

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"
)

// The shards have 2×2 chunks of 2×3 samples.
const sharded = "further/v3/shards"

func TestTheFilesOfShards(t *testing.T) {
	a, _ := fixture(sharded).open(t)
	last, isFile := a.FileOf("c/1/1")
	_, isBeyond := a.FileOf("c/2/0")
	if a.Files() != 4 || a.Total() != 12 || last != 3 || !isFile || isBeyond {
		t.Errorf("%d files, %d chunks, the last file %d, %v, %v", a.Files(), a.Total(), last, isFile, isBeyond)
	}
	wantEqual(t, slices.Collect(a.FilesIn(boxOf(0, 6, 6, 4))), []int{1, 3})
}

func TestUnshardedKeepsTheAttributes(t *testing.T) {
	a, r := fixture(sharded).open(t)
	m := encoded(a, must(readBytes(t, r, all(a))), nil)
	plain, r := m.open(t)
	wantEqual(t, readValues(t, r, all(plain)), ramp(sharded, "uint16"))
	if plain.Files() != 12 || bytes.Equal(plain.Layout, a.Layout) || !bytes.Contains(m.files[NodeV3], []byte(`"missing": NaN`)) {
		t.Errorf("got %s", m.files[NodeV3])
	}
}

func TestAShardTakesOneRequestAndItsIndexAnother(t *testing.T) {
	m := fixture(sharded)
	m.requests = 4
	a, r := m.open(t)
	must(readBytes(t, r, all(a)))
	m.wantReads(t, 8)
	must(readBytes(t, r, all(a)))
	m.wantReads(t, 12)
}

func TestOnlyNearRangesAreJoined(t *testing.T) {
	const far = 100 + largestGap + 1
	var got []span
	for _, r := range joined([]located{{span: span{far, 10}}, {span: span{0, 100}}, {span: span{20, 5}}, {span: span{far + 10, largestJoined}}}) {
		got = append(got, r.span)
	}
	wantEqual(t, got, []span{{0, 100}, {far, 10}, {far + 10, largestJoined}})
}

func TestTheOldestIndexIsDropped(t *testing.T) {
	cache, loaded := newIndexCache(indexBudget/2), []int(nil)
	for _, file := range []int{0, 1, 0, 2, 1, 0} {
		must(cache.get(t.Context(), file, func() (shardIndex, error) {
			loaded = append(loaded, file)
			return shardIndex{0}, nil
		}))
	}
	wantEqual(t, loaded, []int{0, 1, 2, 0})
}

func TestDamagedShards(t *testing.T) {
	const unchecked = "further/v3/shards-index-first"
	set := func(at int, value uint64) func([]byte) []byte {
		return func(data []byte) []byte {
			binary.BigEndian.PutUint64(data[at:], value)
			return data
		}
	}
	for _, c := range []struct {
		name   string
		damage func([]byte) []byte
		want   string
	}{
		{sharded, func(data []byte) []byte { return data[:len(data)-1] }, "shard c/0/0: its index of 68 bytes: it is damaged"},
		{sharded, func(data []byte) []byte { return data[:9] }, "cut short"},
		{sharded, set(0, 0), "the chunk at byte 0"},
		{unchecked, set(0, 1<<40), "cut short"},
		{unchecked, set(0, 1<<64-1), "index is damaged"},
		{unchecked, set(8, 1<<30), "index is damaged"},
		{unchecked, set(8, 0), "index is damaged"},
	} {
		m := fixture(c.name)
		m.files["c/0/0"] = c.damage(m.files["c/0/0"])
		a, r := m.open(t)
		_, err := readBytes(t, r, all(a))
		wantError(t, err, c.want)
	}
}

func TestBadShardMetadata(t *testing.T) {
	const codecs = `[{"name":"sharding_indexed","configuration":{"chunk_shape":[2],"codecs":["bytes"],"index_codecs":["bytes","crc32c"]}}]`
	for _, c := range [][3]string{
		{"[2]", "[3]", "do not divide"}, {"[2]", "[0]", "do not suit"}, {"[4]", "[4,4]", "do not divide"},
		{"[4]", "[400000000]", "limit"}, {`"crc32c"`, `"gzip"`, `"gzip"`}, {`["bytes","crc32c"]`, "[]", "no codecs"},
		{`["bytes"]`, "null", "no list"}, {`["bytes"]`, codecs, "inside shards"}, {`]}}]`, `]}},"crc32c"]`, "around shards"},
		{`"index_codecs"`, `"index_location":"middle","index_codecs"`, `"middle"`}, {`"attributes":{}`, `"codecs":[]`, "more than one"},
	} {
		m := described("uint8", "0", "[8]", "[4]").edit(NodeV3, `["bytes"]`, codecs).edit(NodeV3, c[0], c[1])
		_, err := Open(t.Context(), m)
		wantError(t, err, c[2])
	}
}
