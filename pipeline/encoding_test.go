package pipeline_test

import (
	"regexp"
	"testing"

	"outskirts/internal/fixture"
)

func TestTheStepThatAnEncodingErrorGivesWorks(t *testing.T) {
	dir, o := townJob(t, threeDistricts)
	o.Sites = fixture.Write(t, dir, "wells.csv", "lon,lat,name\n10.1,45.04,\xa3\xf3d\x9f\n")
	o.Assess = []string{"10.02,45.02", fixture.Write(t, dir, "lots.csv", "lon,lat,name\n10.03,45.02,Caf\xe9\n")}
	for range 2 {
		failure := solve(t, o)[0].Error
		step := regexp.MustCompile(`--set (\S+)\)`).FindStringSubmatch(failure)
		if step == nil {
			t.Fatalf("got %q", failure)
		}
		o.Set = append(o.Set, step[1])
	}
	for _, c := range [][2]string{{"windows-1252", "£ódŸ"}, {"windows-1250", "Łódź"}} {
		o.Set = append(o.Set, "sites.site.encoding="+c[0])
		solved(t, o)
		if site := centers(t, o.Out)[0].Properties.SiteName; site != c[1] {
			t.Errorf("in %s, the site is %q", c[0], site)
		}
	}
}
