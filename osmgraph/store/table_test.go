package store

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/paulmach/orb"
)

type row struct {
	text     string
	distance float64
	line     orb.LineString
}

func tableOfRows(rows *[]row) arrowTable {
	return arrowTable{Rows: len(*rows), Resize: func(n int) { *rows = make([]row, n) }, Columns: []arrowColumn{
		textColumn("text", func(i int) *string { return &(*rows)[i].text }),
		distanceColumn("distance", func(i int) *float64 { return &(*rows)[i].distance }),
		lineColumn(func(i int) *orb.LineString { return &(*rows)[i].line }),
	}}
}

func written(t *testing.T, rows []row) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := tableOfRows(&rows).Write(&file, nil); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestRoundTripAcrossBatches(t *testing.T) {
	for _, n := range []int{0, 1, batchRows, batchRows + 1} {
		rows := make([]row, n)
		for i := range rows {
			x := float64(i)
			rows[i] = row{fmt.Sprint(i), x, orb.LineString{{x, 1}, {2, x}, {3, 4}}[:2+i%2]}
			if i%5 == 2 {
				rows[i].text, rows[i].distance = "", math.Inf(1)
			}
		}
		var back []row
		if err := tableOfRows(&back).Read(written(t, rows)); err != nil || !reflect.DeepEqual(back, rows) {
			t.Errorf("%d rows come back changed, as %d: %v", n, len(back), err)
		}
	}
}

func TestTextIsMadeValid(t *testing.T) {
	var back []row
	if err := tableOfRows(&back).Read(written(t, []row{{text: "Stra\xdfe"}})); err != nil || back[0].text != "Stra\uFFFDe" {
		t.Errorf("got %v: %v", back, err)
	}
}

func TestGeoArrowFieldNames(t *testing.T) {
	file, err := ipc.NewFileReader(bytes.NewReader(written(t, nil)))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := file.Schema().Field(2).Type.String(), "list<vertices: fixed_size_list<xy: float64>[2]>"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestColumnsAreFoundByNameAndType(t *testing.T) {
	file := written(t, []row{{distance: 7}})
	var x float64
	read := func(name string) error {
		return arrowTable{Rows: 1, Columns: []arrowColumn{floatColumn(name, func(int) *float64 { return &x })}}.Read(file)
	}
	if err := read("distance"); err != nil || x != 7 {
		t.Errorf("got %g: %v", x, err)
	}
	for _, name := range []string{"absent", "text"} {
		if err := read(name); err == nil || !strings.Contains(err.Error(), "no column "+name+" of type float64") {
			t.Errorf("got %v", err)
		}
	}
}

func TestATableOfFixedSizeRefusesAnother(t *testing.T) {
	one := arrowTable{Rows: 1, Columns: []arrowColumn{floatColumn("distance", func(int) *float64 { return new(float64) })}}
	if err := one.Read(written(t, make([]row, 2))); err == nil || err.Error() != "2 rows in place of 1" {
		t.Errorf("got %v", err)
	}
}
