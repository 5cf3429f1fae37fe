package input

import (
	"strings"
	"testing"
)

const cleanTopology = `{"type":"Topology","transform":{"scale":[0.5,0.25],"translate":[10,40]},
	"arcs":[[[2,0],[0,4]],[[2,4],[-2,0],[0,-4],[2,0]],[[2,0],[2,0],[0,4],[-2,0]]],
	"objects":{"lots":{"type":"GeometryCollection","geometries":[
		{"type":"Polygon","arcs":[[0,1]],"properties":{"name":"west","setback":5}},
		{"type":"MultiPolygon","arcs":[[[2,-1]]],"properties":{"name":"east"}},
		{"type":null},
		{"type":"MultiLineString","arcs":[[-2,-1],[2]]},{"type":"LineString","arcs":[-3]},
		{"type":"MultiPoint","coordinates":[[1,1],[2,3]]},{"type":"Point","coordinates":[3,5]}]}}}`

func TestTopoJSONAsGDALReadsIt(t *testing.T) {
	path := write(t, "a.topojson", cleanTopology)
	want := mustRead(t, File{Path: saved(t, path, "a.geojson")})
	checkSame(t, File{Path: path}, want)
	checkSame(t, File{Path: zipped(t, map[string]string{"a.topojson": cleanTopology}), Layer: "Lots"}, want)
}

func TestTopoJSONKeepsItsTextAndLayers(t *testing.T) {
	path := write(t, "a.json", strings.Replace(cleanTopology, `"objects":{`, `"objects":{"well":{"type":"Point","id":"1234/5/6","coordinates":[1,1]},`, 1))
	if got, _, err := ReadParcels(t.Context(), File{Path: path, Layer: "well"}, "id"); err != nil || len(got) != 1 || got[0].Name != "1234/5/6" {
		t.Errorf("got %v, %v", got, err)
	}
	_, _, err := Features(path)
	checkRefusal(t, err, path, `set layer to one of ["well" "lots"]`)
	path = write(t, "a.json", strings.Replace(cleanTopology, "[-3]", "[-4]", 1))
	_, _, err = Features(path)
	checkRefusal(t, err, path, "feature 5: the geometry does not fit its type, or names an arc")
}
