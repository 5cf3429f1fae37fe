//go:build !cgo

// Mkdata writes the inputs of scripts/bench.sh. The same call always gives the same data.
//
//	mkdata copies [--buildings] N EXTRACT OUT.osm.pbf
//	mkdata dimacs VERTICES PREFIX
//	mkdata points|parcels|regions N EXTRACT OUT.csv
//
// The first needs osmium. The second writes PREFIX.gr, PREFIX.co and PREFIX.csv.
//
// It builds only with CGO_ENABLED=0. With cgo on, osmpbf would need pkg-config and the zlib headers.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"strconv"

	"github.com/spf13/pflag"
)

func main() {
	buildings := pflag.Bool("buildings", false, "add made-up buildings until they outnumber the junctions")
	pflag.Parse()
	if err := run(pflag.Args(), *buildings); err != nil {
		fmt.Fprintln(os.Stderr, "mkdata:", err)
		os.Exit(1)
	}
}

func run(args []string, buildings bool) error {
	words := map[string]int{"copies": 4, "dimacs": 3, "points": 4, "parcels": 4, "regions": 4}
	if len(args) == 0 || len(args) != words[args[0]] {
		return errors.New("give `copies [--buildings] N EXTRACT OUT.osm.pbf`, `dimacs VERTICES PREFIX` or `points|parcels|regions N EXTRACT OUT.csv`")
	}
	n, err := strconv.Atoi(args[1])
	if err != nil || n < 1 {
		return fmt.Errorf("%q is no count; give a whole number above 0", args[1])
	}
	if args[0] == "dimacs" {
		return writeDIMACS(args[2], n)
	}
	source, out := args[2], args[3]
	e, err := readExtract(source)
	if err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	if args[0] != "copies" {
		return writeFeatures(args[0], n, e, out)
	}
	if buildings {
		e.addBuildings()
	}
	c, err := newCountry(e, n)
	if err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	return create(out, c.writePBF)
}

// create writes a file that appears whole or not at all, so that a cache never holds half of one.
// A bufio.Writer keeps its first error for Flush, so fill need not check its writes.
func create(path string, fill func(*bufio.Writer) error) error {
	f, err := os.Create(path + ".part")
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(f, 1<<20)
	if err := errors.Join(fill(w), w.Flush(), f.Close()); err != nil {
		return errors.Join(err, os.Remove(f.Name()))
	}
	return os.Rename(f.Name(), path)
}
