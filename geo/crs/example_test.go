package crs_test

import (
	"fmt"

	"github.com/paulmach/orb"

	"outskirts/geo/crs"
)

func ExampleParse() {
	system, err := crs.Parse("EPSG:32631")
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%s: %.6f\n", system.Name(), system.ToWGS84(orb.Point{500000, 4982950.400}))
	// Output: WGS 84 / UTM zone 31N: [3.000000 45.000000]
}
