package report

import (
	"fmt"
	"io"
	"slices"

	"outskirts/pipeline/internal/draw"
)

// styles has each layer's class in map.css.
var styles = [draw.LayerCount]string{
	"land", "area", "removed", "site", "border", "edge", "s0", "s1", "s2", "s3", "s4", "s5", "presumed",
	"sea", "coast", "water", "water", "river", "main",
}

// A ground is a map's layers, together with the page that they are written to. They make up most of the
// page's bytes, and a template would copy them twice. So the template calls a method that writes them
// straight to the page. The page is a buffer, which keeps any write error and returns it from Flush.
type ground struct {
	*draw.Ground
	id    string
	shore int
	page  io.Writer
}

func (g *ground) write(layers ...int) {
	for _, layer := range layers {
		if len(g.Notes[layer]) > 0 {
			fmt.Fprintf(g.page, `<path class="%s" d="%s" data-notes="%s"/>`, styles[layer], g.Paths[layer], g.Notes[layer])
		} else if g.Has(layer) {
			fmt.Fprintf(g.page, `<path class="%s" d="%s"/>`, styles[layer], g.Paths[layer])
		}
	}
}

// writeSea paints the sea. If the data may end within the map, it paints as sea only what is known to be
// sea. The path unsure, which may be empty, is painted first in the style of what lies beyond the data.
func (g *ground) writeSea(unsure []byte) {
	switch {
	case !g.Has(draw.SeaLayer):
	case g.shore == 0:
		fmt.Fprintf(g.page, `<path class="sea whole" d="%s"/>`, g.Paths[draw.SeaLayer])
	default:
		fmt.Fprintf(g.page, `<clipPath id="%s-sea"><path d="%s"/></clipPath><g clip-path="url(#%[1]s-sea)">`, g.id, g.Paths[draw.SeaLayer])
		fmt.Fprintf(g.page, `<path class="beyond" d="%s"/><path class="sea" d="%s"/><path class="shore" stroke-width="%d" d="%s"/></g>`,
			unsure, g.Paths[draw.KnownLayer], 2*g.shore/max(1, g.Step), g.Paths[draw.CoastLayer])
	}
	g.write(draw.CoastLayer)
}

// Noted reports whether the roads carry their scores and their reasons for removal. Maps of release 0.1 do
// not.
func (g *ground) Noted() bool {
	return slices.ContainsFunc(g.Notes[:], func(notes []byte) bool { return len(notes) > 0 })
}

// WriteBeneath writes the layers that lie beneath the routes.
func (g *ground) WriteBeneath() string {
	g.write(draw.LandLayer)
	g.writeSea(g.Paths[draw.LandLayer])
	g.write(draw.AreaLayer, draw.WaterLayer, draw.RiverLayer, draw.RemovedLayer, draw.PresumedLayer, draw.SiteLayer,
		draw.MainRoadLayer, draw.BorderLayer, draw.EdgeLayer)
	return ""
}

// WriteScored writes the candidate roads, the best on top.
func (g *ground) WriteScored() string {
	for class := range draw.Classes {
		g.write(draw.ScoreLayer + class)
	}
	return ""
}
