package locate_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"outskirts/solver/locate"
)

// Two facilities are to serve three villages and an island, which only the last candidate reaches.
func Example() {
	noWay := math.Inf(1)
	plan, err := locate.Solve(context.Background(), locate.Problem{
		Cost: [][]float64{
			{0, 4, noWay},
			{4, 0, noWay},
			{9, 5, noWay},
			{noWay, noWay, 1},
		},
		Amount: []float64{300, 200, 150, 20},
		New:    2,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plan.Open, plan.Total, plan.Bound)
	// Output: [1 2] 1970 1970
}
