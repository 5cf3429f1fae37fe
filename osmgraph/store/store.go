// Package store keeps a region's graph in a folder of Arrow files. docs/formats.md describes them.
package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"outskirts/geo/plane"
	"outskirts/internal/checked"
	"outskirts/internal/work"
	"outskirts/osmgraph"
)

// Format is the version of every graph and output folder that this program writes. It also reads the
// earlier ones, through the functions named upgrade.
const Format = 3

// IndexFile is the file of a stored graph that holds its format version and the other files' checksums.
const IndexFile = "graph.json"

// trialPrefix starts the names of the files of a graph's Trial.
const trialPrefix = "trial-"

// ErrNewerFormat marks files that a later release of Outskirts wrote.
var ErrNewerFormat = errors.New("newer format")

// Credit is the notice that goes with everything derived from OpenStreetMap.
const Credit = "© OpenStreetMap contributors, ODbL 1.0"

type index struct {
	FormatVersion int          `json:"format_version"`
	Files         checked.Sums `json:"sha256"`
}

// Write stores the graph in an existing folder, as Arrow IPC files and an IndexFile, which it writes last. Equal graphs
// give equal bytes. It does not sync the files to disk.
func Write(g *osmgraph.Graph, dir string) error {
	metadata := map[string]string{"outskirts:format_version": strconv.Itoa(Format)}
	if g.Info.OSM {
		metadata["attribution"] = Credit
	}
	files := map[string]func(io.Writer) error{}
	for prefix, g := range map[string]*osmgraph.Graph{"": g, trialPrefix: g.Trial} {
		if g == nil {
			continue
		}
		info, err := json.Marshal(g.Info)
		if err != nil {
			return err
		}
		s := &stored{Graph: g, prefix: prefix, info: string(info)}
		if g.Boundary != nil {
			s.boundary = g.Boundary
		}
		for _, t := range s.tables(slices.Collect(maps.Keys(g.Optional))) {
			files[t.file()] = func(w io.Writer) error { return t.Write(w, metadata) }
		}
	}
	sums, err := checked.CreateAll(dir, files)
	if err != nil {
		return err
	}
	return checked.WriteJSON(filepath.Join(dir, IndexFile), index{Format, sums})
}

func readIndex(dir string) (checked.Sums, error) {
	path := filepath.Join(dir, IndexFile)
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, damaged(err)
	}
	var x index
	err = json.Unmarshal(content, &x)
	// The version is checked before the error, since a later format may lay out the other fields differently. Unmarshal
	// carries on after a value of the wrong type, so the version is still read.
	if x.FormatVersion > Format {
		return nil, fmt.Errorf("%s: %w: version %d, and this program reads up to version %d; upgrade Outskirts",
			path, ErrNewerFormat, x.FormatVersion, Format)
	}
	if err != nil || x.FormatVersion < 1 {
		return nil, damaged(fmt.Errorf("%s: not an index of a graph", path))
	}
	return x.Files, nil
}

func damaged(cause error) error {
	return fmt.Errorf("%w; the stored graph is damaged, so run ingest on its source again", cause)
}

// FilesIn returns the names of all files of the graph in a folder, its IndexFile last.
func FilesIn(dir string) ([]string, error) {
	sums, err := readIndex(dir)
	return fileNames(sums), err
}

func fileNames(sums checked.Sums) (names []string) {
	for _, s := range blanks(sums) {
		for _, t := range s.tables(listedTables(sums, s.prefix)) {
			names = append(names, t.file())
		}
	}
	return append(names, IndexFile)
}

// blanks returns an empty graph to read into, and a second for its Trial if the index lists one.
func blanks(sums checked.Sums) []*stored {
	blank := func(prefix string) *stored {
		return &stored{Graph: &osmgraph.Graph{Network: osmgraph.Network{Embedding: &plane.Embedding{}}}, prefix: prefix}
	}
	all := []*stored{blank("")}
	if len(listedTables(sums, trialPrefix)) > 0 {
		all = append(all, blank(trialPrefix))
		all[0].Trial = all[1].Graph
	}
	return all
}

// Verify checks a stored graph's files against their checksums, and returns its description.
func Verify(dir string) (osmgraph.Info, error) {
	sums, err := readIndex(dir)
	if err != nil {
		return osmgraph.Info{}, err
	}
	names := fileNames(sums)
	others := names[1 : len(names)-1] // ReadInfo checks the first
	if err := work.All(len(others), func(i int) error { return sums.Verify(dir, others[i]) }); err != nil {
		return osmgraph.Info{}, damaged(err)
	}
	return ReadInfo(dir)
}

// ReadInfo returns the description of a stored graph, and reads no other table.
func ReadInfo(dir string) (osmgraph.Info, error) {
	sums, err := readIndex(dir)
	if err != nil {
		return osmgraph.Info{}, err
	}
	s := blanks(nil)[0]
	err = s.read(dir, sums, s.tables(nil)[:1])
	return s.Info, err
}

// Read loads a graph that Write stored. It verifies each file's checksum before opening it.
func Read(dir string) (*osmgraph.Graph, error) {
	sums, err := readIndex(dir)
	if err != nil {
		return nil, err
	}
	all := blanks(sums)
	for _, s := range all {
		if err := s.read(dir, sums, s.tables(listedTables(sums, s.prefix))); err != nil {
			return nil, err
		}
		if err := s.Validate(); err != nil {
			return nil, damaged(fmt.Errorf("%s: %w", dir, err))
		}
	}
	upgrade(all[0].Graph)
	return all[0].Graph, nil
}

func (s *stored) read(dir string, sums checked.Sums, tables []namedTable) error {
	err := work.All(len(tables), func(i int) error {
		content, err := sums.Read(dir, tables[i].file())
		if err != nil {
			return err
		}
		if err := tables[i].Read(content); err != nil {
			return fmt.Errorf("%s: %w", filepath.Join(dir, tables[i].file()), err)
		}
		return nil
	})
	if err != nil {
		return damaged(err)
	}
	if err := json.Unmarshal([]byte(s.info), &s.Info); err != nil {
		return damaged(fmt.Errorf("%s: %w", filepath.Join(dir, tables[0].file()), err))
	}
	s.Boundary, _ = s.boundary.(orb.MultiPolygon)
	return nil
}
