package osmgraph_test

import (
	"os"
	"path/filepath"
	"testing"

	"outskirts/osmgraph/decide"
	"outskirts/osmgraph/region"
	"outskirts/solver"
)

// writeDIMACS stores the path 1, 2, 3, 4, whose first and last edges cross in their middles, and the
// separate edge 5, 6.
func writeDIMACS(t *testing.T) string {
	t.Helper()
	base := filepath.Join(t.TempDir(), "bow")
	must(t, os.WriteFile(base+".gr", []byte("p sp 6 4\na 1 2 10\na 2 3 6\na 3 4 20\na 5 6 99\n"), 0o600))
	must(t, os.WriteFile(base+".co", []byte("p aux sp co 6\nv 1 0 0\nv 2 10000 10000\nv 3 10000 0\nv 4 0 10000\nv 5 0 90000\nv 6 10 90000\n"), 0o600))
	return base + ".gr"
}

func TestDIMACS(t *testing.T) {
	for join, want := range map[bool]float64{false: 10 + 6 + 20, true: 5 + (5+6+10)/2.0} {
		g, err := region.FromDIMACS(t.Context(), writeDIMACS(t), sitesAre([]region.NodeSite{{Node: 1, Sensitivity: 2}}), join)
		must(t, err)
		g = reread(t, g)
		warned(t, g, "networks that no site joins: 1")
		for _, algorithm := range solver.Algorithms() {
			got := rank(t, decide.Pose(g, false), algorithm, 2, 100)
			within(t, "the score", got[0].score, want/2, 1e-9)
			if got[1].score >= got[0].score {
				t.Errorf("the second center scores %g", got[1].score)
			}
		}
	}
	_, err := region.FromDIMACS(t.Context(), writeDIMACS(t), sitesAre(nil), false)
	refused(t, err, "bow.gr: no sites")
	_, err = region.FromDIMACS(t.Context(), writeDIMACS(t), sitesAre([]region.NodeSite{{Node: 7, Sensitivity: 1, Origin: "bow.csv:2"}}), false)
	refused(t, err, "bow.csv:2: node 7", "1 to 6")
}

func sitesAre(sites []region.NodeSite) func() ([]region.NodeSite, error) {
	return func() ([]region.NodeSite, error) { return sites, nil }
}
