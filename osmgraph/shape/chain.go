package shape

import (
	"cmp"
	"slices"

	"outskirts/osmgraph/extract"
)

// A chain is a run of ways joined end to end. Missing nodes join ways too, since their ids are known.
type chain struct {
	nodes  []int32
	closed bool
	inner  bool // most of its ways have that role
	first  int  // the place of its first way among the members
}

// boundsArea reports whether a member's role lets it be part of a ring.
func boundsArea(m extract.Member) bool {
	return m.Role != "subarea" && m.Role != "label" && m.Role != "admin_centre"
}

// chainsOf joins a relation's ways, and returns the chains in the order of the members. It leaves
// out those with no node in the extract. A way that is listed twice counts once.
func chainsOf(data *extract.Data, r *extract.Relation) []chain {
	j := joiner{data: data, members: r.Members, at: map[int32][]int{}, degree: map[int32]int{}, used: make([]bool, len(r.Members))}
	var chains []chain
	var ends []int32
	seen := map[int32]bool{}
	for i, m := range r.Members {
		if m.Way < 0 || !boundsArea(m) || seen[m.Way] || len(data.Ways[m.Way].Nodes) < 2 {
			continue
		}
		seen[m.Way] = true
		nodes := data.Ways[m.Way].Nodes
		if isClosed(nodes) {
			chains = append(chains, chain{nodes: nodes, closed: true, inner: m.Role == "inner", first: i})
			continue
		}
		for _, end := range []int32{nodes[0], nodes[len(nodes)-1]} {
			j.at[end], ends = append(j.at[end], i), append(ends, end)
			j.degree[end]++
		}
	}
	for _, end := range ends { // the open chains come first, so that only rings are left
		if j.degree[end]%2 == 1 {
			chains = append(chains, j.follow(end))
		}
	}
	for _, end := range ends {
		if j.degree[end] > 0 {
			chains = append(chains, j.follow(end))
		}
	}
	slices.SortFunc(chains, func(a, b chain) int { return cmp.Compare(a.first, b.first) })
	return slices.DeleteFunc(chains, func(c chain) bool {
		return !slices.ContainsFunc(c.nodes, func(node int32) bool { return !data.Lacks(node) })
	})
}

func isClosed(nodes []int32) bool { return len(nodes) > 1 && nodes[0] == nodes[len(nodes)-1] }

// A joiner holds the open ways of a relation by their end nodes.
type joiner struct {
	data    *extract.Data
	members []extract.Member
	at      map[int32][]int // the members that end at a node
	degree  map[int32]int   // how many of those are unused
	used    []bool
}

// follow joins unused ways into a chain that starts at a node. It stops at a node where no unused way ends.
func (j *joiner) follow(node int32) chain {
	c := chain{nodes: []int32{node}, first: len(j.members)}
	innerVotes := 0
	for j.degree[node] > 0 {
		i := j.at[node][0]
		if j.at[node] = j.at[node][1:]; j.used[i] {
			continue
		}
		j.used[i], c.first = true, min(c.first, i)
		if innerVotes--; j.members[i].Role == "inner" {
			innerVotes += 2
		}
		way, joint := j.data.Ways[j.members[i].Way].Nodes, len(c.nodes)-1
		if c.nodes = append(c.nodes[:joint], way...); way[0] != node {
			slices.Reverse(c.nodes[joint:])
		}
		j.degree[node]--
		node = c.nodes[len(c.nodes)-1]
		j.degree[node]--
	}
	c.closed, c.inner = isClosed(c.nodes), innerVotes > 0
	return c
}
