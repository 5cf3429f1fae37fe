package report

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize/english"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/layer"
	"outskirts/pipeline/internal/result"
)

// The files summary*.go write summary.md: a run's tables as Markdown, for a CI job summary or an e-mail.

// These limits keep the page short enough to read, and far below the 1 MiB that a CI summary may have.
const (
	mostRows      = 500
	mostRanked    = 60
	mostLines     = 40
	longestText   = 400
	longestDetail = 3000
)

type summaryPage struct{ strings.Builder }

// WriteSummary writes the summary of a run.
func WriteSummary(w io.Writer, run *result.Run) error {
	var p summaryPage
	tally := run.Tally()
	p.WriteString("# Outskirts\n\n")
	if answer := describePlans(run.Regions); answer != "" {
		p.WriteString(textUpTo(answer, longestDetail) + "\n\n")
	}
	fmt.Fprintf(&p, "Run of %s: %d solved, %d with no candidate, %d failed.", run.Started.Format(minute), tally.Solved, tally.NoCandidate, tally.Failed)
	if tally.Stale > 0 {
		fmt.Fprintf(&p, " The results of %s are stale.", english.Plural(tally.Stale, "region", ""))
	}
	p.WriteString("\n")
	for _, n := range mountains(run) {
		p.WriteString("\n**" + text(words.Names(n.Regions)) + "**: " + message(n.Text, longestText) + "\n")
	}
	p.notices("Failures", run.Failures())
	p.notices("Stale results", run.StaleResults())
	p.changes(run)
	p.plans(run.Regions)
	p.centers(run.Regions)
	p.notices("Rules by region", run.OwnRules())
	p.scenarios(run)
	p.people(run.Regions)
	p.assessed(run)
	p.haul(run.Regions)
	p.notices("Warnings", run.Warnings())
	for _, preset := range run.Presets() {
		p.preset(preset)
	}
	p.WriteString("\nA score is the least distance to a site, by road and across any gap from the road, divided by that site's sensitivity.")
	if hasClearance(run) {
		p.WriteString(" The clearance is the straight distance to the nearest site, from the plot's rim if there is a plot.")
	}
	if slices.ContainsFunc(run.Regions, hasPlan) {
		p.WriteString(" A plan's new facilities are numbered by the amount that they take, and each one's haul is that of its own catchment.")
	}
	if ranking := run.Ranking(); ranking != "" {
		p.WriteString(" Centers are ranked by " + ranking + ", not by score.")
	} else if run.RankingsDiffer() {
		p.WriteString(" Each region's centers are ranked by its own objective.")
	}
	p.WriteString(" report.html has the maps.\n")
	if credit := run.Credit(); credit != "" {
		p.WriteString("\nMap data " + credit + ".\n")
	}
	if credit := run.TerrainCredit(); credit != "" {
		p.WriteString("\n" + textUpTo(credit, longestDetail) + "\n")
	}
	_, err := io.WriteString(w, p.String())
	return err
}

const minute = "2006-01-02 15:04 UTC"

func (p *summaryPage) changes(run *result.Run) {
	var lines []string
	for _, c := range run.BriefChangeLines() {
		line := textUpTo(c.Text, longestDetail)
		if c.Region != "" {
			line = "**" + text(c.Region) + "**: " + line
		}
		lines = append(lines, line)
	}
	p.list("Changes since "+run.Previous.Format(minute), lines)
}

// haul gives each region's demand, its limits on haul, and its trade-off.
func (p *summaryPage) haul(regions []result.Region) {
	var lines []string
	for _, r := range regions {
		if r.Answer != nil && r.Graph.Demand != nil {
			line := "**" + text(r.Name) + "**"
			if r.Stale {
				line += " (stale)"
			}
			for _, part := range [][2]string{{"Demand", r.DescribeDemand()}, {"Haul", r.DescribeHaulLimits()}, {"Trade-off", r.DescribeTrade()}} {
				if part[1] != "" {
					line += "\n  - " + part[0] + ": " + part[1]
				}
			}
			lines = append(lines, line)
		}
	}
	p.list("Haul", lines)
}

// preset names a preset and what it does not check.
func (p *summaryPage) preset(u result.PresetUse) {
	fmt.Fprintf(p, "\n## %s\n\n", text(u.Heading()))
	if u.Regions != nil {
		p.WriteString("- For " + text(words.Names(u.Regions)) + ".\n")
	}
	for _, item := range u.NotChecked[:min(len(u.NotChecked), mostLines)] {
		p.WriteString("- Not checked: " + text(item) + "\n")
	}
	if len(u.Sources) > 0 {
		p.WriteString("- report.html has the sources of its figures.\n")
	}
}

// centers lists every rank of a small job, and only the best of a large one.
func (p *summaryPage) centers(regions []result.Region) {
	var all []result.Center
	for _, r := range regions {
		if r.Answer != nil {
			all = append(all, r.Centers...)
		}
	}
	// A plan with no new facility has nothing to list here.
	regions = slices.DeleteFunc(slices.Clone(regions), func(r result.Region) bool { return hasPlan(r) && len(r.Centers) == 0 })
	if len(regions) == 0 {
		return
	}
	title, rank, firsts := "Centers", result.RankColumn.Label, "the best centers"
	if slices.ContainsFunc(regions, hasPlan) {
		if firsts = "the first centers"; !slices.ContainsFunc(regions, hasRanks) {
			title, rank, firsts = "New facilities", "No.", "the busiest new facilities"
		}
	}
	beside, headlines := besideScore(result.Headlines(all))
	headings := slices.Concat([]string{result.RegionColumn.Label, rank, result.ScoreColumn.Label}, labels(beside), []string{"Lat, lon", "Road", "Limited by"}, labels(headlines))
	p.WriteString("\n## " + title + "\n\n")
	p.row(append(headings, "Note"))
	p.WriteString("|---|--:|--:|" + strings.Repeat("--:|", len(beside)) + "---|---|---|" + strings.Repeat("--:|", len(headlines)) + "---|\n")
	for _, r := range regions[:min(len(regions), mostRows)] {
		if r.Answer == nil || len(r.Centers) == 0 {
			note := strings.ReplaceAll(r.Status, "_", " ")
			if r.Stale && r.Answer != nil {
				note += ", stale"
			}
			fmt.Fprintf(p, "| %s |%s %s |\n", text(r.Name), strings.Repeat(" |", len(headings)-1), note)
			continue
		}
		centers := r.Centers
		if len(all) > mostRanked {
			centers = centers[:1]
		}
		for _, c := range centers {
			p.row(centerRow(c, beside, headlines))
		}
	}
	if len(all) > mostRanked || len(regions) > mostRows {
		fmt.Fprintf(p, "\nThese are %s of %d of the %d regions. centers.geojson has all %d centers.\n",
			firsts, min(len(regions), mostRows), len(regions), len(all))
	}
}

func (p *summaryPage) row(cells []string) { p.WriteString("| " + strings.Join(cells, " | ") + " |\n") }

// besideScore separates the columns that are shown beside the score from the others.
func besideScore(fields []layer.Field) (beside, others []layer.Field) {
	if i := slices.IndexFunc(fields, isClearance); i >= 0 {
		return []layer.Field{fields[i]}, slices.Concat(fields[:i], fields[i+1:])
	}
	return nil, fields
}

func labels(fields []layer.Field) (all []string) {
	for _, f := range fields {
		all = append(all, text(f.Label))
	}
	return all
}

func centerRow(c result.Center, beside, headlines []layer.Field) []string {
	place, site := fmt.Sprintf("%.5f, %.5f", c.Lat, c.Lon), ""
	if c.Reasons != nil {
		place, site = "["+place+"]("+c.Link()+")", words.SiteClass(c.SiteClass)
		if c.SiteName != "" {
			site = c.SiteName + " (" + site + ")"
		}
		if site += ", " + words.Length(c.RoadDistance); c.HasGap() {
			site += ": " + c.DescribeDistance()
		} else {
			site += " by road"
		}
	}
	return slices.Concat([]string{text(c.Region), strconv.Itoa(c.Rank), words.Score(c.Score)}, cells(c, beside),
		[]string{place, text(c.Road()), text(site)}, cells(c, headlines), []string{text(strings.Join(notes(c), ", "))})
}

// cells formats some of a center's measures. A mean haul comes with the share of the demand that it leaves out.
func cells(c result.Center, fields []layer.Field) (all []string) {
	for _, f := range fields {
		cell := text(c.Cell(f))
		if share := c.LeftOut(); f.Name == result.MeanHaulName && share != "" {
			cell += " (leaves out " + share + " of the demand)"
		}
		all = append(all, cell)
	}
	return all
}

// notices lists each message once, with the regions that have it and its details below it.
func (p *summaryPage) notices(title string, notices []result.Notice) {
	const mostDetails = 10
	var lines []string
	for _, n := range notices {
		line := "**" + text(words.Names(n.Regions)) + "**: " + message(n.Text, longestText)
		for _, d := range n.Details[:min(len(n.Details), mostDetails)] {
			line += "\n  - **" + text(words.Names(d.Regions)) + "**: " + message(d.Text, longestDetail)
		}
		if len(n.Details) > mostDetails {
			line += fmt.Sprintf("\n  - %d more are in report.html.", len(n.Details)-mostDetails)
		}
		lines = append(lines, line)
	}
	p.list(title, lines)
}

func (p *summaryPage) list(title string, lines []string) {
	if len(lines) == 0 {
		return
	}
	fmt.Fprintf(p, "\n## %s\n\n", title)
	for _, line := range lines[:min(len(lines), mostLines)] {
		p.WriteString("- " + line + "\n")
	}
	if len(lines) > mostLines {
		fmt.Fprintf(p, "- %d more are in run.json.\n", len(lines)-mostLines)
	}
}

// text keeps a name or a message from being read as Markdown, HTML, a link or a mention, and keeps
// it to one line.
func text(s string) string { return textUpTo(s, longestText) }

// message is like textUpTo. If the message ends in command-line flags, it puts them uncut into a code span, so that
// they can be pasted.
func message(s string, longest int) string {
	m := words.CutFlags(s)
	if m.Flags == "" || strings.Contains(m.Flags, "`") {
		return textUpTo(s, longest)
	}
	return textUpTo(m.Prose, longest) + " `" + words.Printable(m.Flags) + "`"
}

func textUpTo(s string, longest int) string {
	runes := []rune(words.Printable(strings.TrimSpace(s)))
	if len(runes) > longest {
		runes = append(runes[:longest], '…')
	}
	return www.ReplaceAllString(escapes.Replace(string(runes)), `$1\.`)
}

var (
	escapes = strings.NewReplacer(
		"<", "&lt;", ">", "&gt;", "&", "&amp;",
		"@", "@<!---->", // no escape stops a mail link or a mention, but an empty comment does
		`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`, "$", `\$`, "#", `\#`, ":/", `\:/`)
	www = regexp.MustCompile(`(?i)(www)\.`)
)
