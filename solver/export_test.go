package solver

import "context"

// NewFieldWithHorizons is NewField as if there were many sensitivities.
func NewFieldWithHorizons(ctx context.Context, g *Graph) (*Field, error) {
	x, err := NewIndex(g)
	if err != nil {
		return nil, err
	}
	return newField(ctx, x.net, 0)
}

// Kept returns the number of trails of all vertices.
func (f *Field) Kept() (count int) {
	for _, id := range f.first {
		for ; id != none; id = f.trail(id).next {
			count++
		}
	}
	return count
}
