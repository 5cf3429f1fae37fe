package result

import "outskirts/internal/words"

// HasGap reports whether the straight gap from the road to the limiting site is longer than a driveway, or is over a
// quarter of the whole distance. The distance then cannot fairly be called a distance by road.
func (r *Reasons) HasGap() bool {
	const drive = 100 // metres
	return r.SiteGap > min(drive, r.RoadDistance/4)
}

// DescribeDistance says how the distance to the limiting site is made up, as in "5.3 km by road".
func (r *Reasons) DescribeDistance() string {
	if r.HasGap() {
		return words.Length(max(0, r.RoadDistance-r.SiteGap)) + " by road, then a straight gap of " + words.Length(r.SiteGap)
	}
	return words.Length(r.RoadDistance) + " by road"
}
