package osmgraph

// First returns a list of the first few sites, which must not be added to.
func (l SiteList) First(count int32) *SiteList {
	l.records = l.records[:count]
	return &l
}
