package tables

// This file holds the portable kernels. The AVX kernels add and compare the same numbers, so a table has the same bits
// on every processor.

// relaxRowPortable lowers each row[j] to shift + via[j]. Both hold the same whole number of blocks.
func relaxRowPortable(row, via []float64, shift float64) {
	via = via[:len(row)]
	for j := range row {
		if d := shift + via[j]; d < row[j] {
			row[j] = d
		}
	}
}

// relaxTrianglePortable lowers each entry (i, j) to p[i] + p[j], for each of four pivot rows p.
func relaxTrianglePortable(values, pivots []float64) {
	n := len(pivots) / block
	for i := range n {
		row := values[rowStart(i):][:padded(i+1)]
		for k := range block {
			relaxRowPortable(row, pivots[k*n:], pivots[k*n+i])
		}
	}
}
