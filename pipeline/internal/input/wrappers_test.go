package input

import (
	"context"

	"github.com/paulmach/orb"

	"outskirts/internal/words"
	"outskirts/osmgraph/rule"
)

// Features is ReadFeatures for a caller that has no context.
func Features(path string) ([]rule.Feature, []string, error) {
	features, warnings, err := ReadFeatures(context.Background(), File{Path: path})
	return features, words.Texts(warnings), err
}

// Area is ReadArea without the warnings.
func Area(path string) (orb.MultiPolygon, string, error) {
	whole, _, err := ReadArea(context.Background(), File{Path: path})
	return whole.Area, whole.Name, err
}

// Districts is ReadDistricts without the warnings.
func Districts(path, attribute string) ([]District, error) {
	districts, _, err := ReadDistricts(context.Background(), File{Path: path}, attribute)
	return districts, err
}
