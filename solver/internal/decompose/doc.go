// Package decompose builds the hierarchy of cycle separators of Lemma 5.2 in Cabello and Rote,
// "Obnoxious Centers in Graphs", for any plane multigraph.
//
// # Method
//
// Whole components are first shared out by their numbers of edges. A connected piece is then cut
// along a simple cycle of its radial graph: a Jordan curve that alternates between vertices and
// faces. Crossing a face costs nothing however large it is, which keeps the cuts of road networks
// small. Successive cuts balance the edges, the boundary and the holes.
//
// Each cut takes linear time. The first attempt prices every fundamental cycle of a breadth-first
// tree rooted in the piece's main hole. If none is both balanced and short, the guaranteed method
// splices two breadth-first levels into the tree and prices its cycles instead. The files cycle_*.go implement both
// methods, and cycle_levels.go has the proof.
//
// # Guarantees
//
// A hole is a face of a piece in which an edge outside the piece is attached, and such a place is an
// open corner. Every boundary vertex has one. For a graph of n edges and a piece of m:
//
//   - A piece is connected, or else a union of whole components, with no boundary and no hole.
//   - The children of a connected piece are connected and share at most 2√m + 4 vertices.
//   - A cut gives each side at least (m-1)/4 edges, or (w-2)/4 of w open corners or holes, whichever
//     it balances. Three cuts in a row leave at most (3m+1)/4 edges, so the depth is O(log n) and
//     Build takes O(n log n) time, in O(n) memory.
//   - A piece has at most 11 holes. A cut adds at most one to each side, and the turn of the holes
//     takes 11 or fewer to 9 or fewer.
//   - The pieces of one depth share no edge, so they have at most 2n vertices in all.
//   - With b boundary vertices to a piece, Σb² is O(n) at each depth. The same sum over open corners
//     bounds it. A cut on the boundary's turn multiplies that sum by at most 5/8, any other by at
//     most 1, and the new corners add terms of order b√m and m.
//
// # Departures from the paper
//
//   - The graph is not triangulated, and need not be simple or connected.
//   - The separator follows the plan of Klein, Mozes and Sommer instead of Miller's. Its balance is
//     3/4 instead of 2/3, because the faces of the radial graph have four sides.
//   - Edges are balanced in place of vertices, and open corners in place of boundary vertices.
//   - The boundary yields its turn to the edges while it has at most 4√m open corners, and the holes
//     yield theirs while there are at most three.
//   - Cutting stops at leaves of a given size instead of single edges.
package decompose
