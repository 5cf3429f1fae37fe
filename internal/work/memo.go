package work

import "reflect"

// A Memo keeps the latest result of a step, with the input that it was made from. The zero Memo is empty.
//
// It serves one goroutine. A copy starts with the same result and is independent from then on, so many goroutines can
// each use a copy of one Memo.
type Memo[Input, Result any] struct {
	input  *Input
	result Result
}

// Has reports whether the kept result was made from a deeply equal input.
func (m *Memo[Input, Result]) Has(input Input) bool {
	return m.input != nil && reflect.DeepEqual(*m.input, input)
}

// Get returns the kept result if the Memo has the input, and otherwise runs the step. The step must depend on nothing
// else that can change, and neither its input nor its result may change afterwards. An error is not kept.
func (m *Memo[Input, Result]) Get(input Input, step func(Input) (Result, error)) (Result, error) {
	if m.Has(input) {
		return m.result, nil
	}
	*m = Memo[Input, Result]{}
	result, err := step(input)
	if err == nil {
		m.input, m.result = &input, result
	}
	return result, err
}
