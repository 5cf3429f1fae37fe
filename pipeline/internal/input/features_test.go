package input

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
	"outskirts/osmgraph/rule"
)

func pointWith(properties string) string {
	return `{"type":"Feature","properties":{` + properties + `},"geometry":{"type":"Point","coordinates":[1,2]}}`
}

func TestSetbacks(t *testing.T) {
	for content, want := range map[string]*float64{
		"lon,lat\n1,2":                                     nil,
		"lon,lat,setback\n1,2, ":                           nil,
		"lon,lat,setback\n1,2,0":                           new(0.0),
		"lon,lat, SetBack (m)\n1,2,1e3":                    new(1000.0),
		"lon;lat;setback_m\n1,5;2;12,500":                  new(12.5),
		"WKT,set back\nPOINT (1 2),30":                     new(30.0),
		"lon,lat,setback\n1,2,1\u00a0500":                  new(1500.0),
		"WKT,setback\nPOINT (1 2),250.000":                 new(250.0),
		pointWith(`"setback":null`):                        nil,
		pointWith(`"setback":""`):                          nil,
		pointWith(`"setback":0`):                           new(0.0),
		pointWith(`"SETBACK":"12,5"`):                      new(12.5),
		pointWith(`"Setback (m)":1.250`):                   new(1.25),
		pointWith(`"SETBACK":1,"setback":2,"setback_m":3`): new(2.0),
	} {
		got, warnings, err := Features(write(t, "sites", content))
		if err != nil || len(warnings) > 0 || !reflect.DeepEqual(got[0].Setback, want) {
			t.Errorf("%q: got %v, %q, %v", content, got, warnings, err)
		}
	}
}

func TestNaNMattersOnlyWhereANumberIsNeeded(t *testing.T) {
	for properties, name := range map[string]string{
		`"a":NaN,"b":[Infinity,-Infinity,nan,null],"name":"NaN, \" Inf"`: `NaN, " Inf`,
		`"name":NaN`: "",
	} {
		got, _, err := Features(write(t, "a.json", pointWith(properties)))
		if want := []rule.Feature{{Name: name, Geometry: orb.Point{1, 2}}}; err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", properties, got, err)
		}
	}
}

func TestAreasWarnOfAPartialDownload(t *testing.T) {
	const features = `"type":"FeatureCollection","features":[
		{"type":"Feature","properties":{"name":"a"},"geometry":{"type":"Polygon","coordinates":[[[1,1],[4,1],[4,4]]]}}]`
	for mark, want := range map[string]int{
		`"exceededTransferLimit":true`: 1, `"properties":{"type":3,"exceededTransferLimit":true}`: 1, `"exceededTransferLimit":false`: 0,
	} {
		source := File{Path: write(t, "a.json", "{"+features+","+mark+"}")}
		_, ofFeatures, _ := ReadFeatures(t.Context(), source)
		_, ofArea, _ := ReadArea(t.Context(), source)
		_, ofDistricts, _ := ReadDistricts(t.Context(), source, "")
		for _, warnings := range [][]words.Warning{ofFeatures, ofArea, ofDistricts} {
			if strings.Count(strings.Join(words.Texts(warnings), ""), "exceededTransferLimit") != want {
				t.Errorf("%s: got %v", mark, warnings)
			}
		}
	}
}

func TestDistrictsFromCSV(t *testing.T) {
	path := write(t, "a.csv", "Ward No,geometry\n7,\"POLYGON ((1 1, 4 1, 4 4, 1 1))\"\n")
	got, err := Districts(path, "ward_no")
	if want := []District{{"7", orb.MultiPolygon{triangle}}}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	_, err = Districts(path, "")
	checkRefusal(t, err, path, `:2: the column "name" is missing or empty (present: ["Ward No" "geometry"])`)
	path = write(t, "a.txt", "Kent County\n")
	_, _, err = Area(path)
	checkRefusal(t, err, path, "nor CSV with a WKT column")
}

func TestDemand(t *testing.T) {
	const towns = "lon;lat;town;Waste (2010);Waste (2020);change;gaps;people\n1;2;Ayr;9;2,5;-1;;1.250\n3;4,5;Oban;9;0;1;1;7\n"
	path := write(t, "towns.csv", towns)
	for amount, want := range map[string][2]float64{"": {1, 1}, "waste (2020)": {2.5, 0}} {
		got, _, err := ReadDemand(t.Context(), File{Path: path}, amount)
		if err != nil || !reflect.DeepEqual(got, []rule.Demand{{Geometry: orb.Point{1, 2}, Amount: want[0]}, {Geometry: orb.Point{3, 4.5}, Amount: want[1]}}) {
			t.Errorf("%q: got %v, %v", amount, got, err)
		}
	}
	for amount, cause := range map[string]string{
		"tonnes":       `no column is named "tonnes" (present: ["lon" "lat" "town"`,
		"Waste (2030)": "no column is named",
		"waste":        "columns 4 and 5 could both be waste",
		"town":         `:2: the amount "town" must be a number, 0 or more, not "Ayr"; mend it, or set amount to another column (present: ["lon"`,
		"change":       `not "-1"`,
		"people":       `people "1.250" is ambiguous`,
	} {
		_, _, err := ReadDemand(t.Context(), File{Path: path}, amount)
		checkRefusal(t, err, path, cause)
	}
	// A feature's amount counts once, however many parts it has.
	got, _, err := ReadDemand(t.Context(), File{Path: write(t, "a.csv", "WKT;t\nGEOMETRYCOLLECTION (POINT (1 2), POINT (3 4));5")}, "t")
	if err != nil || len(got) != 1 || got[0].Amount != 5 {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestDemandSkipsBlankAmounts(t *testing.T) {
	path := write(t, "towns.csv", "lon,lat,waste,none,text\n1,2,5,,\n3,4,,,n/a\n5,6,0,,\n7,8, ,,\n")
	got, warnings, err := ReadDemand(t.Context(), File{Path: path}, "waste")
	if err != nil || !reflect.DeepEqual(got, []rule.Demand{{Geometry: orb.Point{1, 2}, Amount: 5}, {Geometry: orb.Point{5, 6}, Amount: 0}}) {
		t.Errorf("got %v, %v", got, err)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0].Text, `"waste" is blank are skipped (2), first at line 3`) {
		t.Errorf("got %v", warnings)
	}
	for amount, cause := range map[string]string{"none": "is blank in every feature", "text": "is blank in every feature"} {
		_, _, err := ReadDemand(t.Context(), File{Path: path}, amount)
		checkRefusal(t, err, path, cause)
	}
}

func TestParcelsFindTheirNames(t *testing.T) {
	for headings, want := range map[string]string{
		"Landfill Name,owner,state":       "a",
		"id,SITE_NAME,Owner Name":         "b",
		"Owner Name,id,Name":              "c",
		"Owner Name,Owner Name,Site Name": "c",
		"id,Name of owner,state":          "",
	} {
		got, warnings, err := ReadParcels(t.Context(), File{Path: write(t, "a.csv", "lon,lat,"+headings+"\n1,2,a,b,c\n,,d,e,f\n")}, "")
		if err != nil || len(warnings) != 1 || !reflect.DeepEqual(got, []Parcel{{want, orb.Point{1, 2}}}) {
			t.Errorf("%s: got %v, %v, %v", headings, got, warnings, err)
		}
	}
}

func TestParcelsWarnOfAnEmptyFile(t *testing.T) {
	path := write(t, "a.csv", "lon,lat,Site Name\n")
	got, warnings, err := ReadParcels(t.Context(), File{Path: path}, "")
	if err != nil || len(got) != 0 || len(warnings) != 1 || !strings.HasPrefix(warnings[0].Text, path+": it holds no feature") {
		t.Errorf("got %v, %v, %v", got, warnings, err)
	}
}

func TestReadStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for name, content := range siteForms {
		if _, err := Read(ctx, File{Path: write(t, "sites", content)}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
