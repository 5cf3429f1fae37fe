// Command convert lets sweep.py call geo/crs. It answers each line of JSON with another.
package main

import (
	"encoding/json"
	"errors"
	"io"
	"log"
	"math"
	"os"

	"github.com/paulmach/orb"

	"outskirts/geo/crs"
)

type request struct {
	Text   string
	Points []orb.Point
}

type answer struct {
	Error       string
	Unsupported bool
	Points      []orb.Point // without those that have no position
}

func convert(r request) (a answer) {
	system, err := crs.Parse(r.Text)
	if err != nil {
		return answer{Error: err.Error(), Unsupported: errors.Is(err, crs.ErrUnsupported)}
	}
	for _, p := range r.Points {
		if q := system.ToWGS84(p); !math.IsNaN(q[0]) {
			a.Points = append(a.Points, q)
		}
	}
	return a
}

func main() {
	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var r request
		err := in.Decode(&r)
		if errors.Is(err, io.EOF) {
			return
		}
		if err == nil {
			err = out.Encode(convert(r))
		}
		if err != nil {
			log.Fatal(err)
		}
	}
}
