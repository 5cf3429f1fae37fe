package scenario

import (
	"context"

	"outskirts/osmgraph/base"
	"outskirts/osmgraph/rule"
)

// Derive gives the same source as [New]. The parent may be nil.
func Derive(ctx context.Context, _ *Source, b *base.Base, rules *rule.Set) (*Source, error) {
	return New(ctx, b, rules)
}
