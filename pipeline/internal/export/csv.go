package export

import (
	"io"
	"regexp"
	"strings"

	"github.com/paulmach/orb"

	"outskirts/internal/geom"
	"outskirts/pipeline/internal/layer"
)

const csvExtension = ".csv"

// formula matches the places where a spreadsheet could start a formula. One is the start of a cell. The
// others follow a semicolon, a tab or a line break, at which Excel starts a new cell in some countries.
var formula = regexp.MustCompile(`(^|[;\t\r\n])([\s"]*[-=+@＝＋－＠])`)

// writeCSV writes a row for each feature, following RFC 4180. The last two columns are lon and lat. The
// byte order mark tells Excel that the text is UTF-8.
func writeCSV(w io.Writer, l *layer.Layer) error {
	text := []byte("\uFEFF")
	for _, f := range l.Fields {
		text = append(append(text, f.Name...), ',')
	}
	if _, err := w.Write(append(text, "lon,lat\r\n"...)); err != nil {
		return err
	}
	return l.Each(func(shape orb.Geometry, values []layer.Value) (err error) {
		text = text[:0]
		for i := range values {
			if v := &values[i]; v.State == layer.Set && l.Fields[i].Type == layer.Text {
				text = appendCell(text, v.Text)
			} else if v.State == layer.Set {
				if text, err = l.Fields[i].AppendJSON(text, v); err != nil {
					return err
				}
			}
			text = append(text, ',')
		}
		at := geom.Centroid(shape)
		text = append(appendDegrees(append(appendDegrees(text, at[0]), ','), at[1]), "\r\n"...)
		_, err = w.Write(text)
		return err
	})
}

// appendCell quotes text, and puts an apostrophe before what could be taken for a formula.
func appendCell(to []byte, text string) []byte {
	if text == "" {
		return to
	}
	if strings.ContainsAny(text, "-=+@＝＋－＠") {
		text = formula.ReplaceAllString(text, "$1'$2")
	}
	return append(append(append(to, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}
