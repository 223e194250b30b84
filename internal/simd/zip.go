package simd

// shortestZip is the bytes of the widest vector.
const shortestZip = 64

// Zip takes the bytes of pairs from even and odd in turn. Neither may overlap pairs.
func Zip(pairs, even, odd []byte) {
	n := len(pairs) / 2
	require(len(even) >= n && len(odd) >= n, "row too short")
	done := n >= shortestZip && zipBytesVector(&pairs[0], &even[0], &odd[0], n)
	if done {
		return
	}
	for i := range n {
		pairs[2*i], pairs[2*i+1] = even[i], odd[i]
	}
}

// Unzip is the reverse of Zip.
func Unzip(even, odd, pairs []byte) {
	n := len(pairs) / 2
	require(len(even) >= n && len(odd) >= n, "row too short")
	done := n >= shortestZip && unzipBytesVector(&pairs[0], &even[0], &odd[0], n)
	if done {
		return
	}
	for i := range n {
		even[i], odd[i] = pairs[2*i], pairs[2*i+1]
	}
}
