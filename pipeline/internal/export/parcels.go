package export

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb/encoding/wkb"

	"outskirts/internal/checked"
	"outskirts/internal/work"
	"outskirts/osmgraph"
	"outskirts/osmgraph/measure"
	"outskirts/pipeline/internal/result"
)

// parcelsFile keeps a region's assessed places, from which those of the whole run are merged.
const parcelsFile = "assessments.json"

type storedParcels struct {
	// Measures names the measures whose values end the Figures of every row.
	Measures []string       `json:"measures"`
	Rows     []storedParcel `json:"rows"`
}

// A storedParcel is a result.Assessed in a form that is short and quick to read.
type storedParcel struct {
	// Texts, Integers and Figures are in the order that storedFields gives.
	Texts    []string          `json:"t"`
	Integers []int64           `json:"i"`
	Figures  []float64         `json:"f"`
	Fails    []string          `json:"fails,omitempty"`
	Breaches []osmgraph.Breach `json:"breaches,omitempty"`
	WKB      []byte            `json:"wkb"`
	Land     *storedLand       `json:"land"`
}

type storedLand struct {
	Free         float64 `json:"free"`
	Unchecked    bool    `json:"unchecked,omitempty"`
	OwnBuildings int     `json:"own,omitempty"`
}

// upgrade fills in Land for a row of format 2, which lacks it, with values that mean "unknown".
func (s *storedParcel) upgrade(r result.Region) {
	if s.Land == nil {
		s.Land = &storedLand{Free: storedInfinity, Unchecked: r.Graph.PlotArea > 0, OwnBuildings: -1}
	}
}

// storedInfinity stands for +Inf, which JSON lacks. No distance, score or coordinate has this value.
const storedInfinity = -1000

// storedFields returns pointers to the fields of a row that are stored, grouped by type. id stands in for
// a.ID.
func storedFields(a *result.Assessed, id *int64) ([]*string, []*int64, []*float64) {
	figures := []*float64{&a.Lon, &a.Lat, &a.Score, &a.Gap, &a.Percentile, &a.SiteSensitivity, &a.RoadDistance}
	for i := range a.Measures {
		figures = append(figures, &a.Measures[i].Value)
	}
	return []*string{&a.Name, &a.Region, &a.RoadName, &a.Highway, &a.SiteClass, &a.SiteName, &a.SiteOSMType}, []*int64{id, &a.Way, &a.SiteOSMID}, figures
}

func valuesAt[T any](fields []*T) []T {
	values := make([]T, len(fields))
	for i, p := range fields {
		values[i] = *p
	}
	return values
}

// setAll stores the values in the fields, and reports whether there was exactly one for each.
func setAll[T any](fields []*T, values []T) bool {
	for i := range min(len(fields), len(values)) {
		*fields[i] = values[i]
	}
	return len(fields) == len(values)
}

func replaceAll(figures []float64, from, to float64) []float64 {
	for i, x := range figures {
		if x == from {
			figures[i] = to
		}
	}
	return figures
}

// writeParcels stores the rows of one region, which all have the same measures.
func writeParcels(w io.Writer, rows []result.Assessed) error {
	stored := storedParcels{Rows: make([]storedParcel, len(rows))}
	for _, m := range rows[0].Measures {
		stored.Measures = append(stored.Measures, m.Name)
	}
	for i := range rows {
		shape, err := wkb.Marshal(rows[i].Shape)
		if err != nil {
			return err
		}
		texts, integers, figures := storedFields(&rows[i], new(int64(rows[i].ID)))
		land := &storedLand{replaceAll([]float64{rows[i].Free}, math.Inf(1), storedInfinity)[0], rows[i].LandUnchecked, rows[i].OwnBuildings}
		stored.Rows[i] = storedParcel{valuesAt(texts), valuesAt(integers), replaceAll(valuesAt(figures), math.Inf(1), storedInfinity), rows[i].Fails, rows[i].Breaches, shape, land}
	}
	return json.NewEncoder(w).Encode(stored)
}

func readParcels(folder string, r result.Region) ([]result.Assessed, error) {
	path := filepath.Join(folder, parcelsFile)
	stored, err := checked.ReadJSON[storedParcels](path)
	if err != nil {
		return nil, err
	}
	measures := make([]measure.Figure, len(stored.Measures))
	for i, name := range stored.Measures {
		measures[i].Field, _ = measure.FieldNamed(name)
	}
	rows := make([]result.Assessed, len(stored.Rows))
	for i, s := range stored.Rows {
		s.upgrade(r)
		var id int64
		a := &rows[i]
		a.Fails, a.Center = s.Fails, result.Center{Reasons: &result.Reasons{}, Measures: slices.Clone(measures), RegionID: r.ID, Stale: r.Stale}
		texts, integers, figures := storedFields(a, &id)
		a.Shape, err = wkb.Unmarshal(s.WKB)
		if err != nil || !setAll(texts, s.Texts) || !setAll(integers, s.Integers) || !setAll(figures, replaceAll(s.Figures, storedInfinity, math.Inf(1))) {
			return nil, fmt.Errorf("%s: the file is damaged; solve again with --force", path)
		}
		a.ID, a.Unbounded, a.Breaches = int(id), !r.HasBoundary, s.Breaches
		a.Free, a.LandUnchecked, a.OwnBuildings = replaceAll([]float64{s.Land.Free}, storedInfinity, math.Inf(1))[0], s.Land.Unchecked, s.Land.OwnBuildings
	}
	return rows, nil
}

// ReadAssessed returns one row for each place that a region with an answer has assessed. folders[i] holds
// the files of regions[i].
func ReadAssessed(regions []result.Region, folders []string) ([]result.Assessed, error) {
	rows := make([][]result.Assessed, len(regions))
	err := work.All(len(regions), func(i int) (err error) {
		if r := regions[i]; r.Answer != nil && r.AssessedCount > 0 && !slices.Contains(r.Damaged, parcelsFile) {
			rows[i], err = readParcels(folders[i], r)
		}
		return err
	})
	lists := map[int][]result.Assessed{} // each list numbers its places separately
	for i, r := range regions {
		lists[r.AssessList] = append(lists[r.AssessList], rows[i]...)
	}
	var all []result.Assessed
	for _, list := range slices.Sorted(maps.Keys(lists)) {
		all = append(all, result.MergeAssessed(lists[list])...)
	}
	return all, err
}
