//go:build !purego

package tables

import "golang.org/x/sys/cpu"

func relaxRow(row, via []float64, shift float64) {
	if cpu.X86.HasAVX {
		relaxRowAVX(row, via[:len(row)], shift)
	} else {
		relaxRowPortable(row, via, shift)
	}
}

func relaxTriangle(values, pivots []float64) {
	if cpu.X86.HasAVX {
		relaxTriangleAVX(values[:rowStart(len(pivots)/block)], pivots)
	} else {
		relaxTrianglePortable(values, pivots)
	}
}

//go:noescape
func relaxRowAVX(row, via []float64, shift float64)

//go:noescape
func relaxTriangleAVX(values, pivots []float64)
