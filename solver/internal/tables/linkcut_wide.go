package tables

import "math/bits"

// A wide is an unsigned integer of 128 bits. Its arithmetic wraps around.
type wide struct{ Hi, Lo uint64 }

// Plus returns a + b.
func (a wide) Plus(b wide) wide {
	lo, carry := bits.Add64(a.Lo, b.Lo, 0)
	hi, _ := bits.Add64(a.Hi, b.Hi, carry)
	return wide{hi, lo}
}

// Minus returns a − b.
func (a wide) Minus(b wide) wide {
	lo, borrow := bits.Sub64(a.Lo, b.Lo, 0)
	hi, _ := bits.Sub64(a.Hi, b.Hi, borrow)
	return wide{hi, lo}
}

// Less reports whether a < b.
func (a wide) Less(b wide) bool {
	_, borrow := bits.Sub64(a.Lo, b.Lo, 0)
	_, borrow = bits.Sub64(a.Hi, b.Hi, borrow)
	return borrow != 0
}

func (a wide) min(b wide) wide {
	if b.Less(a) {
		return b
	}
	return a
}
