package main

import (
	"slices"

	. "github.com/imfilter/imfilter/internal/simd/_asm/machine"
)

// batcher makes Batcher's networks from an exchange of two values.
type batcher[V any] func(a, b V) (low, high V)

func (exchange batcher[V]) sort(values []V) []V {
	if len(values) == 1 {
		return values
	}
	return exchange.merge(exchange.sort(values[:len(values)/2]), exchange.sort(values[len(values)/2:]))
}

// merge is the odd–even merge of two sorted lists.
func (exchange batcher[V]) merge(a, b []V) []V {
	switch {
	case len(a) == 0 || len(b) == 0:
		return slices.Concat(a, b)
	case len(a) == 1 && len(b) == 1:
		low, high := exchange(a[0], b[0])
		return []V{low, high}
	}
	half := func(list []V, first int) []V {
		return Each((len(list)+1-first)/2, func(i int) V { return list[first+2*i] })
	}
	even, odd := exchange.merge(half(a, 0), half(b, 0)), exchange.merge(half(a, 1), half(b, 1))
	merged, pairs := []V{even[0]}, min(len(even)-1, len(odd))
	for i := range pairs {
		merged = append(merged, exchange.merge(odd[i:i+1], even[i+1:i+2])...)
	}
	return slices.Concat(merged, odd[pairs:], even[pairs+1:])
}

// sortBitonic is the butterfly of eight, without the exchanges that would meet an infinity past the end.
func (exchange batcher[V]) sortBitonic(values []V) []V {
	values = slices.Clone(values)
	for distance := 4; distance > 0; distance /= 2 {
		for i := range len(values) - distance {
			if i&distance == 0 {
				values[i], values[i+distance] = exchange(values[i], values[i+distance])
			}
		}
	}
	return values
}

// middle is those of a sorted list that may be the median once so many more values have joined them.
func middle[V any](list []V, more int) []V {
	dropped := max(len(list)-more-1, 0) / 2
	return list[dropped : len(list)-dropped]
}

// median is that of two sorted lists, of which the first is the longer by an odd number.
func (exchange batcher[V]) median(long, short []V) V {
	candidates := middle(long, len(short))
	least := candidates[len(short)]
	for i := range short {
		_, bound := exchange(candidates[i], short[len(short)-1-i])
		least, _ = exchange(least, bound)
	}
	return least
}
