package main

import . "github.com/imfilter/imfilter/internal/simd/_asm/machine"

func init() {
	const two, three = "row *T, a *T, b *T, n int", "row *T, from *T, a *T, b *T, n int"
	register(
		Routine{Name: "multiply", Params: two, Floats: bothFloats, Emit: func(m *Machine) { ofTwoRows(m, m.Mul) }},
		Routine{Name: "subtract", Params: two, Floats: bothFloats, Emit: func(m *Machine) { ofTwoRows(m, m.Sub) }},
		Routine{Name: "addProduct", Params: three, Floats: bothFloats, Emit: func(m *Machine) { withProduct(m, m.MulAdd) }},
		Routine{Name: "subtractProduct", Params: three, Floats: bothFloats, Emit: func(m *Machine) { withProduct(m, m.MulSub) }},
		Routine{Name: "invertPivots", Params: "row *T, floors *T, n int, ridge T, share T", Floats: bothFloats, Emit: invertPivots},
	)
}

// ofRows emits the loop that makes the argument row from others, which lie in the cache.
func ofRows(m *Machine, names []string, produce func(first Vec, second Vec, last Source) Vec) {
	const together = 4
	row, rows := m.Arg("row"), Each(len(names), func(k int) Int { return m.Arg(names[k]) })
	m.For(m.ArgBytes("n", m.Float), together*m.Bytes, func(x Int) {
		loaded := Each(len(rows)-1, func(k int) []Vec { return m.Loads(m.Float, Indexed(rows[k], x, 1), together) })
		last := m.Sources(m.Float, Indexed(rows[len(loaded)], x, 1), together)
		m.Store(Indexed(row, x, 1), Each(together, func(i int) Vec { return produce(loaded[0][i], loaded[len(loaded)-1][i], last[i]) })...)
	})
}

func ofTwoRows(m *Machine, operation func(a Vec, b Source) Vec) {
	ofRows(m, []string{"a", "b"}, func(a, _ Vec, b Source) Vec { return operation(a, b) })
}

func withProduct(m *Machine, accumulate func(sum, a Vec, b Source)) {
	ofRows(m, []string{"from", "a", "b"}, func(sum, a Vec, b Source) Vec {
		accumulate(sum, a, b)
		return sum
	})
}

func invertPivots(m *Machine) {
	ridge, share, one := m.ArgVec("ridge"), m.ArgVec("share"), m.Const(m.Float, 1)
	changeSamples(m, []string{"floors"}, func(v Vec, others []Vec) Vec {
		pivot := m.Add(v, ridge)
		m.KeepLarger(pivot, ridge)
		m.KeepLarger(pivot, m.Mul(others[0], share))
		return m.Div(one, pivot)
	})
}
