package tables

import "math"

// An arc is an edge of a cotree, seen from its child.
type arc struct {
	// Dart names the direction towards the root, and Dart^1 the other. It is not negative.
	Dart int32
	// Up is the slack of Dart and Down that of Dart^1. Both stay in [0, 2¹²⁷).
	Up, Down wide
}

// A cotree is a tree on faces whose edges have a slack in each direction. It works on one path to
// the root at a time, the exposed path. Edges lie in slots, which are numbered from 1.
type cotree struct {
	// Rotations counts splay rotations. Reset clears it.
	Rotations int64
	nodes     []cotreeNode // slot s is node 2s, and face f is node 2f+1
	top       int32        // the root of the exposed path's splay tree
	stack     []int32
}

// A cotreeNode passes changes to its children lazily: it "owes" them a change until push applies it. A
// node's fields are current only once its splay ancestors owe it nothing.
type cotreeNode struct {
	links
	flip         bool // the children are owed a reversal,
	shift        wide // and then this shift
	arc          arc
	minUp, minDn wide // over the splay subtree
}

// never is the high word of the slacks in a node that stands for a face. No shift changes such slacks.
const never = math.MaxUint64

// Reset starts a tree on the given number of faces. Plant must then fill the slots 1 to faces−1.
func (c *cotree) Reset(faces int) {
	c.nodes, c.Rotations = zeroed(c.nodes, 2*faces), 0
	none := wide{Hi: never}
	c.nodes[0].minUp, c.nodes[0].minDn = none, none
	for x := 1; x < len(c.nodes); x += 2 {
		c.nodes[x] = cotreeNode{arc: arc{Up: none, Down: none}, minUp: none, minDn: none}
	}
}

// Plant makes child a child of parent, in constant time. It may be called only after Reset and before any
// other method.
func (c *cotree) Plant(slot, child, parent int32, a arc) {
	c.nodes[2*slot] = cotreeNode{links: links{parent: 2*parent + 1}, arc: a, minUp: a.Up, minDn: a.Down}
	c.nodes[2*child+1].parent = 2 * slot
}

// Expose selects the path from face to the root.
func (c *cotree) Expose(face int32) { c.access(2*face + 1) }

// Least returns the least Up on the exposed path, which must have an edge.
func (c *cotree) Least() wide { return c.nodes[c.top].minUp }

// Leafmost returns the slot of the edge of the exposed path that has the least Up. If several tie, it chooses the one
// farthest from the root.
func (c *cotree) Leafmost() int32 {
	least, x := c.Least(), c.top
	for {
		n := &c.nodes[x]
		c.push(n)
		switch least {
		case c.nodes[n.child[1]].minUp:
			x = n.child[1]
		case n.arc.Up:
			c.lift(x)
			return x / 2
		default:
			x = n.child[0]
		}
	}
}

// Shift moves the amount, at most Least, from Up to Down on every edge of the exposed path.
func (c *cotree) Shift(amount wide) { c.nodes[c.top].move(amount) }

// Arc returns the edge in a slot of the exposed path.
func (c *cotree) Arc(slot int32) arc {
	c.lift(2 * slot)
	return c.nodes[2*slot].arc
}

// Exchange removes the edge in a slot of the exposed path, and rejoins the tree by a new edge in that
// slot. Child lies in the part that was cut off, and parent in the root's. No path stays exposed.
func (c *cotree) Exchange(slot, child, parent int32, a arc) {
	c.lift(2 * slot)
	for _, x := range c.nodes[2*slot].child {
		c.nodes[x].parent = 0
	}
	c.Expose(child)
	c.nodes[c.top].reverse()
	c.Expose(parent)
	c.Plant(slot, child, parent, a)
}

func (n *cotreeNode) move(amount wide) {
	if n.minUp.Hi == never {
		return
	}
	n.shift, n.minUp, n.minDn = n.shift.Plus(amount), n.minUp.Minus(amount), n.minDn.Plus(amount)
	if n.arc.Up.Hi != never {
		n.arc.Up, n.arc.Down = n.arc.Up.Minus(amount), n.arc.Down.Plus(amount)
	}
}

func (n *cotreeNode) reverse() {
	n.flip, n.shift = !n.flip, wide{}.Minus(n.shift)
	n.child[0], n.child[1] = n.child[1], n.child[0]
	n.arc = arc{n.arc.Dart ^ 1, n.arc.Down, n.arc.Up}
	n.minUp, n.minDn = n.minDn, n.minUp
}

// push applies n's pending reversal and shift to its children. Neither has any effect on node 0.
func (c *cotree) push(n *cotreeNode) {
	if n.flip {
		c.nodes[n.child[0]].reverse()
		c.nodes[n.child[1]].reverse()
		n.flip = false
	}
	if n.shift != (wide{}) {
		c.nodes[n.child[0]].move(n.shift)
		c.nodes[n.child[1]].move(n.shift)
		n.shift = wide{}
	}
}

func (c *cotree) pull(n *cotreeNode) {
	l, r := &c.nodes[n.child[0]], &c.nodes[n.child[1]]
	n.minUp = n.arc.Up.min(l.minUp).min(r.minUp)
	n.minDn = n.arc.Down.min(l.minDn).min(r.minDn)
}

// access exposes the path from the root of x's tree to x.
func (c *cotree) access(x int32) {
	var below int32
	for y := x; y != 0; below, y = y, c.nodes[y].parent {
		c.splay(y)
		c.nodes[y].child[1] = below
	}
	c.lift(x)
}

// lift makes x, a node of the exposed path, the top.
func (c *cotree) lift(x int32) {
	c.splay(x)
	c.pull(&c.nodes[x])
	c.top = x
}

// splay makes x the root of its splay tree. Afterwards x has no pending changes, but its minima are out of date.
func (c *cotree) splay(x int32) {
	nodes, path := c.nodes, c.stack[:0]
	path = append(path, x)
	for y := x; nodes[nodes[y].parent].holds(y); {
		y = nodes[y].parent
		path = append(path, y)
	}
	for i := len(path) - 1; i >= 0; i-- {
		c.push(&nodes[path[i]])
	}
	c.stack = path
	c.Rotations += int64(len(path) - 1)
	for path = path[1:]; len(path) >= 2; path = path[2:] {
		if p, g := path[0], path[1]; nodes[g].side(p) == nodes[p].side(x) {
			c.rotate(p)
		} else {
			c.rotate(x)
		}
		c.rotate(x)
	}
	if len(path) == 1 {
		c.rotate(x)
	}
}

// rotate lifts x above its parent, and renews the minima of that parent.
func (c *cotree) rotate(x int32) {
	n := &c.nodes[x]
	p := &c.nodes[n.parent]
	c.nodes[p.parent].replace(n.parent, x)
	c.nodes[n.child[p.side(x)^1]].parent = n.parent
	turn(x, &n.links, &p.links)
	c.pull(p)
}
