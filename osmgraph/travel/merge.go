package travel

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// mostExact is the largest number of demand points on one network that are each taken by themselves. More
// than that are merged into this many groups. The error that docs/model.md gives was measured at 150 sampled
// candidates in each of eight extracts, which had 3,000 to 91,000 points of demand.
const mostExact = 256

// A Group is a set of demand points that are treated as one. All of its amount joins the roads where its
// most central member does, with the members' mean gap.
type Group struct {
	Row         int // that member's row in the demand
	Amount, Gap float64
	Rows        []int
}

// Marker returns a group that stands at the demand in a row and has that demand's haul. It has no members and a
// negligible amount, so it hardly changes a mean.
func (r *Region) Marker(row int) Group {
	return Group{Row: row, Amount: r.demand.amount[row] * 1e-9, Gap: r.demand.gap[row]}
}

// CostOf returns a group's haul, in the unit that the routes minimise, given the haul of its central member.
func (r *Region) CostOf(g Group, own Trip) float64 {
	return r.Cost(own) + r.over(g.Gap-r.demand.gap[g.Row], gapPace).first
}

// A member is a demand point, projected so that a unit east is about as long as a unit north.
type member struct {
	at     [2]float64
	amount float64
	row    int
}

// A cluster is a set of members, with their centroid and their weighted variance along each axis.
type cluster struct {
	members        []member
	amount         float64
	middle, spread [2]float64
}

// Groups divides the demand of each network into groups of points that lie close together. most is the greatest number
// of groups for one network. It leaves out the demand that can reach no measured edge.
func (r *Region) Groups(most int) (groups []Group) {
	t := &r.demand
	networks := map[int32][]member{}
	var origin orb.Point
	for i, row := range r.arriving() {
		p := t.shapes[row].(orb.Point)
		if i == 0 {
			origin = p
		}
		east := math.Remainder(p[0]-origin[0], 360) * math.Cos(origin[1]*math.Pi/180)
		networks[t.network[row]] = append(networks[t.network[row]], member{[2]float64{east, p[1] - origin[1]}, t.amount[row], row})
	}
	for _, network := range slices.Sorted(maps.Keys(networks)) {
		for _, c := range divide(networks[network], most) {
			g := Group{Amount: c.amount, Row: slices.MinFunc(c.members, func(a, b member) int { return cmp.Compare(c.squaredDistance(a), c.squaredDistance(b)) }).row}
			g.Rows = make([]int, 0, len(c.members))
			for _, m := range c.members {
				g.Gap += t.gap[m.row] * (m.amount / c.amount)
				g.Rows = append(g.Rows, m.row)
			}
			groups = append(groups, g)
		}
	}
	return groups
}

// divide splits the members into clusters, of which there are no more than most. It starts with one, and keeps
// splitting the loosest in two.
func divide(members []member, most int) (clusters []cluster) {
	if len(members) <= most {
		for i := range members {
			clusters = append(clusters, newCluster(members[i:i+1]))
		}
		return clusters
	}
	for clusters = append(clusters, newCluster(members)); len(clusters) < most; {
		worst := 0
		for i := range clusters {
			if clusters[i].looseness() > clusters[worst].looseness() {
				worst = i
			}
		}
		c, axis := clusters[worst], 0
		if c.looseness() == 0 {
			break
		}
		if c.spread[1] > c.spread[0] {
			axis = 1
		}
		below := 0
		for i, m := range c.members {
			if m.at[axis] < c.middle[axis] {
				c.members[below], c.members[i] = m, c.members[below]
				below++
			}
		}
		below = min(max(below, 1), len(c.members)-1) // rounding may put the middle at an end
		clusters[worst] = newCluster(c.members[:below])
		clusters = append(clusters, newCluster(c.members[below:]))
	}
	return clusters
}

func newCluster(members []member) cluster {
	c := cluster{members: members}
	for _, m := range members {
		c.amount += m.amount
	}
	var x, y, spreadX, spreadY float64
	for i := range members {
		m := &members[i]
		share := m.amount / c.amount
		x, y = x+m.at[0]*share, y+m.at[1]*share
	}
	for i := range members {
		m := &members[i]
		share, east, north := m.amount/c.amount, m.at[0]-x, m.at[1]-y
		spreadX, spreadY = spreadX+east*east*share, spreadY+north*north*share
	}
	c.middle, c.spread = [2]float64{x, y}, [2]float64{spreadX, spreadY}
	return c
}

// looseness is in proportion to the error that merging the cluster may bring into the mean.
func (c *cluster) looseness() float64 {
	if len(c.members) < 2 {
		return 0
	}
	return c.amount * math.Sqrt(c.spread[0]+c.spread[1])
}

func (c *cluster) squaredDistance(m member) float64 {
	east, north := m.at[0]-c.middle[0], m.at[1]-c.middle[1]
	return east*east + north*north
}
