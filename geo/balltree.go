package geo

// A globe is a solid ball in Earth-centred coordinates. If it holds a ring on the surface, it holds the ground inside too.
type globe struct {
	middle vec
	radius float64
}

// enclose returns a globe that holds all the given globes. There must be at least one.
func enclose(globes []globe) (all globe) {
	low, high := globes[0].middle, globes[0].middle
	for _, g := range globes {
		m, r := g.middle, g.radius
		low, high = vec{min(low.X, m.X-r), min(low.Y, m.Y-r), min(low.Z, m.Z-r)}, vec{max(high.X, m.X+r), max(high.Y, m.Y+r), max(high.Z, m.Z+r)}
	}
	all.middle = lerp(low, high, 0.5)
	for _, g := range globes {
		all.radius = max(all.radius, g.middle.Sub(all.middle).Norm()+g.radius)
	}
	return all
}

// A ballTree has a globe for each leaf in its first level. In each further level one globe holds several consecutive
// ones of the level before, so every node stands for a run of leaves.
type ballTree [][]globe

// A node of a ballTree has 1<<ballBits children.
const ballBits = 2

func newBallTree(level []globe) ballTree {
	tree := ballTree{level}
	for len(level) > 1 {
		above := make([]globe, (len(level)-1)>>ballBits+1)
		for i := range above {
			above[i] = enclose(level[i<<ballBits : min((i+1)<<ballBits, len(level))])
		}
		tree, level = append(tree, above), above
	}
	return tree
}

// root returns the globe that holds all leaves. The tree must have a leaf.
func (t ballTree) root() globe { return t[len(t)-1][0] }

// A band is what lies between two distances from a point.
type band struct {
	middle       vec
	inner, outer float64
}

// These say where a run of leaves lies: within a band's inner distance, beyond its outer one, or perhaps in the band.
const (
	withinBand = iota
	beyondBand
	inBand
)

// Divide visits all leaves in order, and says where they lie relative to b. The leaves under a node that lies wholly
// within or wholly beyond the band are visited as one run. A run that is inBand is one leaf.
func (t ballTree) Divide(b band, visit func(from, to, where int)) {
	if len(t[0]) > 0 {
		t.divide(len(t)-1, 0, &b, visit)
	}
}

func (t ballTree) divide(level, node int, b *band, visit func(from, to, where int)) {
	g := &t[level][node]
	gap := g.middle.Sub(b.middle)
	squared, near, far := gap.Dot(gap), b.inner-g.radius, b.outer+g.radius
	from, to := node<<(level*ballBits), min((node+1)<<(level*ballBits), len(t[0]))
	switch {
	case squared > far*far:
		visit(from, to, beyondBand)
	case near > 0 && squared <= near*near:
		visit(from, to, withinBand)
	case level == 0:
		visit(from, to, inBand)
	default:
		for child := node << ballBits; child < min((node+1)<<ballBits, len(t[level-1])); child++ {
			t.divide(level-1, child, b, visit)
		}
	}
}
