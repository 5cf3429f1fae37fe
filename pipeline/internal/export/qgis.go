package export

import (
	"archive/zip"
	"bytes"
	"cmp"
	_ "embed" // for the templates
	"encoding/xml"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"text/template"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"outskirts/pipeline/internal/layer"
)

// This file writes the styles of layers, and a project that shows them, in the XML formats of QGIS.

// qgisProjectName is the name under which QGIS lists the project.
const qgisProjectName = "Outskirts"

//go:embed qgis.xml
var templateText string

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{"xml": escape, "rgb": rgb, "alias": alias}).Parse(templateText))
})

func escape(text string) (string, error) {
	var escaped strings.Builder
	err := xml.EscapeText(&escaped, []byte(text))
	return escaped.String(), err
}

// rgb turns #rrggbb into three numbers.
func rgb(color string) (string, error) {
	n, err := strconv.ParseUint(strings.TrimPrefix(color, "#"), 16, 24)
	return fmt.Sprintf("%d,%d,%d", n>>16, n>>8&255, n&255), err
}

// alias returns the heading of a field's column, with its unit.
func alias(f layer.Field) string {
	return strings.ToUpper(f.Label[:1]) + f.Label[1:] + map[string]string{layer.Metres: " (m)", layer.Minutes: " (min)", layer.SquareMetres: " (m²)", layer.Percent: " (%)"}[f.Unit]
}

// A view is a layer in the form that the templates need.
type view struct {
	*layer.Survey
	// Kinds has "Point", "Line" or "Polygon" for each kind of geometry in the layer, and Classes has every
	// class once for each of them.
	Kinds   []string
	Classes []class
}

type class struct {
	layer.Class
	Number int
	Kind   string
}

// kindOf names a type of geometry as QGIS does.
func kindOf(geometry string) string {
	return strings.TrimSuffix(strings.TrimPrefix(geometry, "Multi"), "String")
}

func newView(s *layer.Survey, kinds ...string) view {
	v, classes := view{Survey: s, Kinds: kinds}, []layer.Class{{Symbol: s.Style.Symbol}}
	if s.Style.By != "" {
		classes = s.Style.Classify(s)
	}
	for _, kind := range kinds {
		for _, c := range classes {
			c.Shape = cmp.Or(c.Shape, "circle")
			v.Classes = append(v.Classes, class{c, len(v.Classes), kind})
		}
	}
	return v
}

func kindsIn(l *layer.Layer) (kinds []string) {
	if l.Geometry != layer.Mixed {
		return []string{kindOf(l.Geometry)}
	}
	for _, geometry := range l.Mix {
		kinds = append(kinds, kindOf(geometry))
	}
	return kinds
}

// qgisStyle returns a layer's style as QML. QGIS opens a table of mixed geometry as several layers and gives them all
// the same style, so the style has rules for each kind of geometry.
func qgisStyle(s *layer.Survey) (string, error) {
	var text strings.Builder
	err := templates().ExecuteTemplate(&text, "style", newView(s, kindsIn(s.Layer)...))
	return text.String(), err
}

// qgisProject returns a .qgz file that shows the layers of a GeoPackage in the same folder. The first layer is on top.
func qgisProject(fileName string, surveys []*layer.Survey) ([]byte, error) {
	type entry struct {
		view
		ID, Source string
	}
	var p struct {
		Layers []entry
		Extent orb.Bound // in web Mercator
	}
	var corners orb.MultiPoint
	for _, s := range surveys {
		for _, kind := range kindsIn(s.Layer) {
			source := "./" + fileName + "|layername=" + s.Name
			if s.Geometry == layer.Mixed {
				source += "|geometrytype=" + strings.Replace(kind, "Line", layer.LineString, 1)
			}
			p.Layers = append(p.Layers, entry{newView(s, kind), "outskirts_" + s.Name + "_" + kind, source})
		}
		if s.Count > 0 {
			corners = append(corners, s.Extent.Min, s.Extent.Max)
		}
	}
	if len(corners) > 0 {
		p.Extent = project.MultiPoint(corners, project.WGS84.ToMercator).Bound()
	}
	p.Extent = p.Extent.Pad(500 + 0.03*(p.Extent.Top()-p.Extent.Bottom()))
	var zipped bytes.Buffer
	archive := zip.NewWriter(&zipped)
	file, err := archive.CreateHeader(&zip.FileHeader{Name: qgisProjectName + ".qgs"})
	if err != nil {
		return nil, err
	}
	err = cmp.Or(templates().ExecuteTemplate(file, "project", p), archive.Close())
	return zipped.Bytes(), err
}
