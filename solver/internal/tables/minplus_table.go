package tables

import (
	"context"
	"math"
	"slices"
)

// The files minplus*.go turn a symmetric table of path lengths into one of shortest distances, which is its
// closure under the min-plus product.

// block is the number of values in one vector register, and of pivots in one pass over a table.
const block = 4

// A Table holds the distances between some vertices, as a lower triangle in which each row is
// padded to whole blocks. The table of the first k vertices is a prefix of it.
type Table struct {
	size   int
	values []float64
	pivots []float64 // scratch: block full rows
}

// rowStart returns where row i begins. Each row of group q holds q+1 blocks.
func rowStart(i int) int {
	q, r := i>>2, i&3
	return (q + 1) * (8*q + 4*r)
}

func padded(size int) int { return (size + block - 1) &^ (block - 1) }

func index(i, j int) int { return rowStart(max(i, j)) + min(i, j) }

// Reset makes t the table of size vertices with no path between any two. It reuses t's memory.
func (t *Table) Reset(size int) {
	n := rowStart(padded(size))
	t.size, t.values = size, slices.Grow(t.values[:0], n)[:n]
	for i := range t.values {
		t.values[i] = math.Inf(1)
	}
	for i := range size {
		t.values[rowStart(i)+i] = 0
	}
}

// At returns the distance between i and j.
func (t *Table) At(i, j int) float64 { return t.values[index(i, j)] }

// Lower records a path of the given length between i and j.
func (t *Table) Lower(i, j int, length float64) {
	if at := &t.values[index(i, j)]; length < *at {
		*at = length
	}
}

// Absorb records the distances of another table, whose vertex i is t's vertex at[i].
func (t *Table) Absorb(other *Table, at []int32) {
	for i, a := range at {
		for j, length := range other.values[rowStart(i):][:i] {
			t.Lower(int(a), int(at[j]), length)
		}
	}
}

// KeepFirst makes t the table of the first size vertices of another. It reuses t's memory.
func (t *Table) KeepFirst(other *Table, size int) {
	t.size, t.values = size, append(t.values[:0], other.values[:rowStart(padded(size))]...)
}

// Row copies the distances from i to every vertex into row.
func (t *Table) Row(i int, row []float64) {
	row = row[:t.size]
	at := rowStart(i)
	copy(row, t.values[at:at+i+1])
	at += i
	for j := i + 1; j < len(row); j++ {
		at += padded(j) // the length of row j−1
		row[j] = t.values[at]
	}
}

// Close lowers each distance to the length of the shortest chain of entries that passes only through pivots. It is the
// algorithm of Floyd and Warshall, and costs size²/2 steps for each pivot.
func (t *Table) Close(ctx context.Context, pivots []int32) error {
	n := padded(t.size)
	t.pivots = slices.Grow(t.pivots[:0], block*n)[:block*n]
	for ; len(pivots) > 0; pivots = pivots[min(block, len(pivots)):] {
		if err := ctx.Err(); err != nil {
			return err
		}
		// Each pivot's row is first relaxed through the earlier pivots of its group, so that one pass can apply all
		// four. A short last group repeats its last pivot, which changes nothing.
		for k := range block {
			pivot := int(pivots[min(k, len(pivots)-1)])
			row := t.pivots[k*n:][:n]
			t.Row(pivot, row)
			for j := t.size; j < n; j++ {
				row[j] = math.Inf(1)
			}
			for earlier := range slices.Chunk(t.pivots[:k*n], n) {
				relaxRow(row, earlier, earlier[pivot])
			}
		}
		relaxTriangle(t.values, t.pivots)
	}
	return nil
}
