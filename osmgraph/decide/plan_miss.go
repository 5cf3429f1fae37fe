package decide

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/osmgraph/advice"
	"outskirts/osmgraph/measure"
	"outskirts/osmgraph/travel"
)

// nearestMiss returns a message which says that no plan meets the limits, and names the nearest limits that some plan
// does meet. c is the best choice that the search found. If it found none, failure says why. free is the best choice
// without any limits.
func (p *planner) nearestMiss(ctx context.Context, t *table, count int, c, free *choice, failure error) (string, error) {
	text := "no plan with up to " + english.Plural(count, "new facility", "new facilities") + " meets the limits"
	if !p.rulesOut(c, failure) || p.isGrouped() {
		text = "no plan with up to " + english.Plural(count, "new facility", "new facilities") + " was found that meets the limits"
	}
	if failure != nil { // find, to within 1%, the lowest limit on the longest haul that a plan can meet
		c = free
		for low := p.wanted.longest; p.haul.Cost(c.Longest) > 1.01*low; {
			longest := (low + p.haul.Cost(c.Longest)) / 2
			next, err := p.leastMean(ctx, t, count, longest)
			if isNoPlan(err) {
				low = longest
			} else if c = next; err != nil {
				return "", err
			}
		}
	}
	if c.Served == 0 {
		return "no demand can reach a candidate, so there is no plan to choose; check haul.from and haul.scope, or ease a limit on each place, such as min_score", nil
	}
	var figures, flags []string
	ease := func(figure, key, value string) {
		figures, flags = append(figures, figure), append(flags, "--set "+key+"="+value)
	}
	haul := func(what, key string, trip travel.Trip) {
		r := measure.Reach{Value: math.Ceil(trip.Metres + measure.Rounding)}
		if p.haul.Routes == travel.Quickest {
			r = measure.Reach{Value: math.Ceil(100*trip.Minutes+measure.Rounding*1000) / 100, Minutes: true}
		}
		ease("has a "+what+" haul of "+r.Words(), key, strings.ReplaceAll(r.String(), " ", ""))
	}
	share := func(verb, key string, x float64) {
		ease(verb+" "+words.Percent(x)+" of the demand", key, advice.Number(math.Floor(1000*x+shareRounding)/1000))
	}
	mean := p.haul.Cost(c.Mean)
	if !p.meets(c, planLimits{longest: p.wanted.longest}) {
		haul("longest", "haul.max_longest", c.Longest)
	}
	if limit := p.goal.MaxMean.Value; p.wanted.mean > 0 && limit > 0 && mean > limit {
		haul("mean", "haul.max_mean", c.Mean)
	}
	if ratio := mean / p.haul.Cost(free.Mean); p.wanted.mean > 0 && p.goal.MaxRatio > 0 && ratio > p.goal.MaxRatio {
		ratio = math.Ceil(100*ratio) / 100
		ease(fmt.Sprintf("has %v times the least mean haul", ratio), "haul.max_ratio", advice.Number(ratio))
	}
	if !p.meets(c, planLimits{covered: p.wanted.covered}) {
		share("covers", "facilities.min_covered", c.Covered)
	}
	how := "add"
	if !p.meets(c, planLimits{served: p.wanted.served}) {
		share("serves", "haul.min_served", c.Served)
		how = "run the job file or the extract again with"
	}
	return text + ". The nearest " + english.OxfordWordSeries(figures, "and") + ". To try that, " + how + " " + strings.Join(flags, " "), nil
}
