package simd

// ToLanes lays a Cell of rows side by side, so that a filter along them runs with one row
// per lane. For n floats, rounded up to a Cell:
//
//	cells[i·cellStep + r] = rows[r][column + i]
func ToLanes(cells []float32, cellStep int, rows [][]float32, column, n int) {
	n = checkTranspose(cells, cellStep, rows, column, n)
	done := toLanesVector(&cells[0], cellStep, &rows[0], column, n)
	if done {
		return
	}
	for r := 0; r < Cell; r += 4 {
		a, b, c, d := rows[r][column:][:n], rows[r+1][column:][:n], rows[r+2][column:][:n], rows[r+3][column:][:n]
		for i := range a {
			lanes := (*[4]float32)(cells[i*cellStep+r:])
			lanes[0], lanes[1], lanes[2], lanes[3] = a[i], b[i], c[i], d[i]
		}
	}
}

// FromLanes is the reverse of ToLanes.
func FromLanes(rows [][]float32, column int, cells []float32, cellStep, n int) {
	n = checkTranspose(cells, cellStep, rows, column, n)
	done := fromLanesVector(&cells[0], cellStep, &rows[0], column, n)
	if done {
		return
	}
	for r := 0; r < Cell; r += 4 {
		a, b, c, d := rows[r][column:][:n], rows[r+1][column:][:n], rows[r+2][column:][:n], rows[r+3][column:][:n]
		for i := range a {
			lanes := (*[4]float32)(cells[i*cellStep+r:])
			a[i], b[i], c[i], d[i] = lanes[0], lanes[1], lanes[2], lanes[3]
		}
	}
}

func checkTranspose(cells []float32, cellStep int, rows [][]float32, column, n int) int {
	n = RoundUp(n, Cell)
	require(len(rows) == Cell && n > 0 && column >= 0 && cellStep >= Cell, "not a cell of rows")
	requireRows(rows, column+n)
	require((n-1)*cellStep+Cell <= len(cells), "cells too short")
	return n
}
