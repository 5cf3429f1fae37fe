package scenario

import (
	"context"

	"outskirts/osmgraph/base"
	"outskirts/osmgraph/rule"
)

// Open reads an extract for one set of rules, and applies them.
func Open(ctx context.Context, path string, rules *rule.Set, progress func(fraction float64)) (*Source, error) {
	b, err := base.Read(ctx, path, base.Options{Progress: progress}, rules)
	if err != nil {
		return nil, err
	}
	return New(ctx, b, rules)
}
