package layer

import (
	"math"

	"github.com/paulmach/orb"
)

// A Column ties a field to the place in a T that holds its value.
type Column[T any] struct {
	Field
	Get func(*T) Value
	Set func(*T, Value)
	// IsLength says that the value is the length of the feature's line. Where a line is cut, each part
	// then gets its share, and metres are rounded to centimetres.
	IsLength bool
}

// TextColumn declares a field of type Text.
func TextColumn[T any](name, label string, at func(*T) *string) Column[T] {
	return Column[T]{
		Field: Field{Name: name, Label: label, Type: Text},
		Get:   func(row *T) Value { return Value{State: Set, Text: *at(row)} },
		Set:   func(row *T, v Value) { *at(row) = v.Text },
	}
}

// IntegerColumn declares a field of type Integer.
func IntegerColumn[T any, N int | int64](name, label string, at func(*T) *N) Column[T] {
	return Column[T]{
		Field: Field{Name: name, Label: label, Type: Integer},
		Get:   func(row *T) Value { return Value{State: Set, Integer: int64(*at(row))} },
		Set:   func(row *T, v Value) { *at(row) = N(v.Integer) },
	}
}

// RealColumn declares a field of type Real.
func RealColumn[T any](name, label, unit string, at func(*T) *float64) Column[T] {
	return Column[T]{
		Field: Field{Name: name, Label: label, Type: Real, Unit: unit},
		Get:   func(row *T) Value { return Value{State: Set, Real: *at(row)} },
		Set:   func(row *T, v Value) { *at(row) = v.Real },
	}
}

// BooleanColumn declares a field of type Boolean.
func BooleanColumn[T any](name, label string, at func(*T) *bool) Column[T] {
	return Column[T]{
		Field: Field{Name: name, Label: label, Type: Boolean},
		Get:   func(row *T) Value { return Value{State: Set, Boolean: *at(row)} },
		Set:   func(row *T, v Value) { *at(row) = v.Boolean },
	}
}

// NullIf returns the column with no value in the rows that meet a condition.
func (c Column[T]) NullIf(empty func(*T) bool) Column[T] {
	get := c.Get
	c.Get = func(row *T) Value {
		if empty(row) {
			return Value{State: Null}
		}
		return get(row)
	}
	return c
}

// Embed turns the columns of a part of T into columns of T.
func Embed[T, Part any](part func(*T) *Part, columns ...Column[Part]) []Column[T] {
	outer := make([]Column[T], len(columns))
	for i, c := range columns {
		outer[i] = Column[T]{c.Field, func(row *T) Value { return c.Get(part(row)) }, func(row *T, v Value) { c.Set(part(row), v) }, c.IsLength}
	}
	return outer
}

// Rows passes the rows of a layer to add, each with its shape. It may reuse a row once add has returned.
type Rows[T any] func(add func(orb.Geometry, *T))

// New makes a layer of rows, which are not read until a format asks for them. It makes every line
// valid and cuts shapes at 180°, so one row may become several features; see validParts and polygonParts.
func New[T any](name, geometry string, columns []Column[T], rows Rows[T]) *Layer {
	return build(&Layer{Name: name, Geometry: geometry}, columns, rows, eachPart)
}

// Large is like New, for rows that are made from the items of a long list. The function rows must add the rows for the
// items in the range [from, to). The layer gets Parts, so that a format can work on several ranges at once.
func Large[T any](name, geometry string, columns []Column[T], items int, rows func(from, to int, add func(orb.Geometry, *T))) *Layer {
	const partItems = 2048
	part := func(from, to int) *Layer {
		return New(name, geometry, columns, func(add func(orb.Geometry, *T)) { rows(from, to, add) })
	}
	l := part(0, items)
	for from := 0; from < items; from += partItems {
		l.Parts = append(l.Parts, part(from, min(from+partItems, items)).Each)
	}
	return l
}

// Given makes a layer of a user's shapes, which may be of any type. Each row stays one feature.
func Given[T any](name string, columns []Column[T], rows Rows[T]) *Layer {
	l, types := &Layer{Name: name}, map[string]bool{}
	rows(func(shape orb.Geometry, _ *T) { types[shape.GeoJSONType()] = true })
	l.Geometry, l.Mix = commonType(types)
	return build(l, columns, rows, func(shape orb.Geometry, visit partVisitor) error { return visit(shape, 1) })
}

func build[T any](l *Layer, columns []Column[T], rows Rows[T], divide func(orb.Geometry, partVisitor) error) *Layer {
	for _, c := range columns {
		l.Fields = append(l.Fields, c.Field)
	}
	l.Each = func(visit Visitor) (err error) {
		values := make([]Value, len(columns))
		var row *T
		feature := func(shape orb.Geometry, share float64) error {
			for i := range columns {
				c, v := &columns[i], &values[i]
				if *v = c.Get(row); c.IsLength {
					if v.Real *= share; c.Unit == Metres {
						v.Real = math.Round(v.Real*100) / 100
					}
				}
			}
			return visit(shape, values)
		}
		rows(func(shape orb.Geometry, next *T) {
			if row = next; err == nil {
				err = divide(shape, feature)
			}
		})
		return err
	}
	return l
}
