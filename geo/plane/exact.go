package plane

import (
	"math"
	"math/big"
	"math/bits"
)

// An int128 is a two's complement integer.
type int128 struct {
	hi int64
	lo uint64
}

func multiply(a, b int64) int128 {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	// A negative factor, read as unsigned, is too large by 2^64.
	return int128{int64(hi) - a>>63&b - b>>63&a, lo}
}

func (a int128) add(b int128) int128 {
	lo, carry := bits.Add64(a.lo, b.lo, 0)
	return int128{a.hi + b.hi + int64(carry), lo}
}

func (a int128) sub(b int128) int128 {
	lo, borrow := bits.Sub64(a.lo, b.lo, 0)
	return int128{a.hi - b.hi - int64(borrow), lo}
}

func (a int128) neg() int128 { return int128{}.sub(a) }

func (a int128) sign() int {
	switch {
	case a.hi < 0:
		return -1
	case a == int128{}:
		return 0
	}
	return 1
}

// float rounds a with a relative error of at most 2u, where u = 2^-53.
func (a int128) float() float64 {
	sign := 1.0
	if a.hi < 0 {
		a, sign = a.neg(), -1
	}
	return sign * (float64(a.hi)*0x1p64 + float64(a.lo))
}

// A quadratic is the polynomial q[0] + q[1]·ε + q[2]·ε² in a positive infinitesimal ε.
type quadratic [3]int128

func (q *quadratic) sign() int {
	for _, c := range q {
		if s := c.sign(); s != 0 {
			return s
		}
	}
	return 0
}

func (q quadratic) abs() quadratic {
	if q.sign() < 0 {
		return quadratic{q[0].neg(), q[1].neg(), q[2].neg()}
	}
	return q
}

func (q *quadratic) floats() [3]float64 {
	return [3]float64{q[0].float(), q[1].float(), q[2].float()}
}

// productError bounds the error of one coefficient of a·b − c·d in floats, relative to the sum of
// its terms' magnitudes. A term carries 2u from each factor and u from the product, and adding up
// to six terms brings 5u more: 10u and higher orders, which is less than 16u.
const productError = 0x1p-49

// A calculator holds the buffers of exact arithmetic beyond 128 bits.
type calculator struct {
	sum, term, x, y, low big.Int
}

// compareProducts returns the exact sign of a·b − c·d. It decides each coefficient in floating point, and uses big
// integers only for those that are too close to zero.
func (k *calculator) compareProducts(a, b, c, d *quadratic) int {
	fa, fb, fc, fd := a.floats(), b.floats(), c.floats(), d.floats()
	for power := range 5 {
		var sum, magnitude float64
		for i := max(0, power-2); i <= min(2, power); i++ {
			left, right := fa[i]*fb[power-i], fc[i]*fd[power-i]
			sum += left - right
			magnitude += math.Abs(left) + math.Abs(right)
		}
		switch {
		case magnitude == 0: // Integers do not underflow, so every term is zero.
			continue
		case sum > productError*magnitude:
			return 1
		case sum < -productError*magnitude:
			return -1
		}
		k.sum.SetInt64(0)
		for i := max(0, power-2); i <= min(2, power); i++ {
			k.addProduct(a[i], b[power-i])
			k.addProduct(c[i].neg(), d[power-i])
		}
		if s := k.sum.Sign(); s != 0 {
			return s
		}
	}
	return 0
}

func (k *calculator) addProduct(a, b int128) {
	k.sum.Add(&k.sum, k.term.Mul(k.widen(&k.x, a), k.widen(&k.y, b)))
}

func (k *calculator) widen(z *big.Int, a int128) *big.Int {
	return z.Add(z.Lsh(z.SetInt64(a.hi), 64), k.low.SetUint64(a.lo))
}
