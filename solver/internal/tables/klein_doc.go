package tables

// The files klein*.go implement Klein's multiple-source shortest-path algorithm, Theorem 5.1 in Cabello and Rote,
// "Obnoxious Centers in Graphs". With n edges, it answers k queries for distances from the vertices
// of one face in O((n + k) log n) time and O(n) memory.
//
// # Method
//
// It has the parametric form of Cabello, Chambers and Erickson. One dynamic tree holds the tree of
// shortest paths. The other edges form a spanning tree of the faces, the cotree, which is rooted at
// the given face and holds their slacks. To move the source from u to its neighbour v, v becomes the
// root, and u hangs from it by a dart whose length grows from −δ(u, v) to that of the edge. The
// slacks that fall meanwhile lie on one path of the cotree. A dart whose slack would turn negative
// pivots into the tree.
//
// # Ties
//
// Slacks are exact integers, and every edge counts as at least one unit. The first tree is the leftmost one. When
// several darts tie, the one farthest from the cotree's root pivots. The same choices would result from a perturbation
// of the lengths, in which a cycle gains an infinitesimal amount for each face inside it in one direction, and loses as
// much in the other. (The fundamental cycle of a cotree edge encloses the faces below that edge.) Under that
// perturbation shortest paths are unique, so the sources whose trees hold a given dart are consecutive on the face. A
// dart that pivots in stays in the tree until the source has reached the next vertex, and so no dart pivots twice.
//
// # Rounding
//
// The integers only choose the path. A distance is the float64 sum of that path's given lengths, with
// no subtraction. The path is longer than the shortest by a relative 2⁻⁴⁰ at most, and the sum adds
// 2⁻⁵³ for each of its edges, as in Dijkstra's algorithm. A distance of zero is exact.
//
// The integers have 128 bits. On fewer than 2^b vertices they can represent positive lengths within a ratio of
// 2^(84−2b), which is 10¹³ for a million vertices. A wider range is split into bands, each with its own unit and trees.
// Time and memory grow in proportion to the number of bands, which the range of float64 limits.
