package result

import "outskirts/internal/words"

// HasGap reports whether the gap to the limiting site is longer than a drive, or a large part of the distance,
// which then cannot be called one by road.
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
