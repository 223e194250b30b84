package simd

// PlacePitch is the factor of the row in a place, which is row·PlacePitch + column.
const PlacePitch = 1 << 16

// Places is 256 buckets of places, each of the same multiple of Cell.
type Places []uint32

// Find goes through the bucket buckets[x], and counts from 0 the places that lie in the window
// of height×width at (top, x). It sets ranks[x] to the index of number ranks[x], which must exist.
func (p Places) Find(ranks []int32, buckets []byte, top, height, width int) {
	n, bucket := len(buckets), len(p)/256
	require(n > 0 && len(ranks) >= n && bucket > 0 && bucket%Cell == 0, "no such buckets")
	require(top >= 0 && height > 0 && width > 0 && top+height <= PlacePitch && n+width <= PlacePitch, "no such window")
	corner, furthest := uint32(top)*PlacePitch, uint32(height-1)*PlacePitch+uint32(width-1)
	done := placesVector(&p[0], bucket, &buckets[0], &ranks[0], n, corner, furthest)
	if done {
		return
	}
	for x, number := range buckets {
		first, rank := int(number)*bucket, ranks[x]
		for i, place := range p[first:][:bucket] {
			down, across := int32(uint16(place>>16)-uint16(top)), int32(uint16(place)-uint16(x))
			rank += (down - int32(height)) & (across - int32(width)) >> 31
			if rank < 0 {
				ranks[x] = int32(first + i)
				break
			}
		}
	}
}
