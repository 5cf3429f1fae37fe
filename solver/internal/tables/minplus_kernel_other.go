//go:build !amd64 || purego

package tables

func relaxRow(row, via []float64, shift float64) { relaxRowPortable(row, via, shift) }

func relaxTriangle(values, pivots []float64) { relaxTrianglePortable(values, pivots) }
