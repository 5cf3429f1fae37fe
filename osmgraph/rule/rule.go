// Package rule decides by their tags which OSM objects are roads, sites and exclusions.
package rule

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/osm"

	"outskirts/osmgraph"
	"outskirts/osmgraph/shape"
)

// SetbackOf returns the setback of one of the rule's features.
func (r *Rule) SetbackOf(f Feature) float64 {
	if f.Setback != nil {
		return *f.Setback
	}
	return r.Setback
}

// HomeRule returns the rule whose sensitivity and setback a presumed home has. That is the site rule named home, or
// else the first that selects building=house. Without either, the sensitivity is 1 and the setback 250 m.
func (r *Set) HomeRule() Rule {
	for _, isHome := range []func(Rule) bool{
		func(site Rule) bool { return site.Name == osmgraph.HomeClass },
		func(site Rule) bool { return Takes(&site, osm.Tags{{Key: "building", Value: "house"}}) },
	} {
		if i := slices.IndexFunc(r.Sites, isHome); i >= 0 {
			return r.Sites[i]
		}
	}
	return Rule{Sensitivity: 1, Setback: 250}
}

// ShowsHomes reports, for each site rule, whether one of its sites is evidence that the homes around it are mapped. A
// house is such evidence, but a well or a school is not. A rule that reads a file has no tags, so only the rule's name
// can show that the file holds homes.
func (r *Set) ShowsHomes() []bool {
	names := []string{osmgraph.HomeClass, "homes", "house", "houses", "address", "addresses"}
	homes := osm.Tags{
		{Key: "building", Value: "yes"}, {Key: "building", Value: "house"}, {Key: "building", Value: "residential"},
		{Key: "building", Value: "apartments"}, {Key: "addr:housenumber", Value: "1"}, {Key: "landuse", Value: "residential"},
	}
	shows := make([]bool, len(r.Sites))
	for i, site := range r.Sites {
		shows[i] = slices.Contains(names, strings.ToLower(site.Name)) ||
			slices.ContainsFunc(homes, func(tag osm.Tag) bool { return Takes(&site, osm.Tags{tag}) })
	}
	if !slices.Contains(shows, true) {
		// No rule is known to select homes, so any of them may stand for the homes. But adding a rule must never remove
		// a presumed home. So if homes are presumed, only the first rule counts, and only if it reads a file.
		for i, site := range r.Sites {
			shows[i] = !r.PresumeHomes || i == 0 && len(site.Tags) == 0
		}
	}
	return shows
}

// The reasons why a road as a whole holds no candidate, in the order that they are tried.
const (
	ByClass     = "road_class"
	ByYard      = "yard"
	ByTags      = "road_tags"
	ByStructure = "bridge_or_tunnel"
)

// The reason for road that a rule removes is one of these prefixes, followed by the rule's name.
const (
	ByExclusion = "exclude:"
	BySetback   = "setback:"
)

// Takes reports whether a rule selects an object.
func Takes(r *Rule, tags osm.Tags) bool {
	return r.Tags.match(tags) && !r.Except.matchWhole(tags)
}

// Describe puts into words what a rule selects.
func Describe(r *Rule) string {
	if r.Raster != "" {
		return "file " + filepath.Base(r.File) + " (" + r.Describe() + ")"
	}
	if r.File != "" {
		return "file " + filepath.Base(r.File)
	}
	text := r.Tags.describe()
	if len(r.Except) > 0 {
		text += "; except " + r.Except.describe()
	}
	if in := r.ExceptInside; in != nil {
		text += "; except " + in.Tags.describe() + " inside " + in.Areas.describe()
	}
	return text
}

// EmptyFiles returns a remark that names those of the rules' files which gave no feature, or "" if there are none. The
// remark is in brackets and starts with a space, so that it can be appended to a message.
func EmptyFiles(rules []Rule) string {
	var names []string
	for _, r := range rules {
		if r.File != "" && len(r.Features) == 0 {
			names = append(names, filepath.Base(r.File))
		}
	}
	if names == nil {
		return ""
	}
	return " (no feature with a position is in " + strings.Join(names, " or ") + ")"
}

// MayDrop reports whether an object has the tags of the rule's except_inside. The rule then drops it if it
// lies in an area that [DropsInside] accepts.
func MayDrop(r *Rule, tags osm.Tags) bool {
	return r.ExceptInside != nil && r.ExceptInside.Tags.matchWhole(tags)
}

// DropsInside reports whether an object is one of the areas in which a rule drops some objects.
func DropsInside(r *Rule, tags osm.Tags) bool {
	return r.ExceptInside != nil && r.ExceptInside.Areas.match(tags)
}

// MayConcern returns a quick test of whether an object has any key that the rules use in their tags, or in the areas of
// their except_inside. Most objects have none, and then need not be matched against each rule.
func MayConcern(rules []Rule) func(osm.Tags) bool {
	used := map[string]bool{}
	for _, r := range rules {
		for _, tags := range []Tags{r.Tags, cmp.Or(r.ExceptInside, &Inside{}).Areas} {
			for key := range tags {
				used[key] = true
			}
		}
	}
	return func(tags osm.Tags) bool {
		return slices.ContainsFunc(tags, func(tag osm.Tag) bool { return used[tag.Key] })
	}
}

// Encloses reports whether a closed way or a multipolygon that the rule selects counts as an area, and not only as its
// outline. A roundabout, a fence or a moat is only a line. A fenced school is an area, since the rule selects it as a
// school. A coastline is always a line, since what it encloses is not the sea.
func Encloses(r *Rule, tags osm.Tags) bool {
	area := tags.Find("area")
	for i, tag := range tags {
		if one := tags[i : i+1]; r.Tags.match(one) && !isCoast(one) {
			if shape.IsAreaRelation(tags) || area != "no" && (area != "" || !shape.IsLinear(tag) && tag.Key != "addr:interpolation") {
				return true
			}
		}
	}
	return false
}

func isCoast(tags osm.Tags) bool { return tags.Find("natural") == "coastline" }
