package task

import (
	"path/filepath"
	"sync"

	"outskirts/osmgraph"
	"outskirts/osmgraph/store"
)

// mostFresh is the most memory that a [Fresh] keeps, however large the budget is.
const mostFresh = 512e6

// Fresh keeps the graphs that this process has just stored, so that solving them need not read them back.
// A nil *Fresh keeps nothing.
//
// A graph shares memory with its source. So the graphs of a source are kept only if the estimate for the
// whole source fits in the room that is left.
type Fresh struct {
	lock   sync.Mutex
	room   int64
	graphs map[string]*osmgraph.Graph // by folder
}

// NewFresh returns a Fresh for a run whose memory budget is the given number of bytes.
func NewFresh(budget int64) *Fresh {
	return &Fresh{room: min(budget/4, mostFresh), graphs: map[string]*osmgraph.Graph{}}
}

// keeper reserves room for the graphs that an ingest will leave in dir. It returns a function that keeps
// one of them, or that does nothing if there is no room.
func (f *Fresh) keeper(dir string, bytes int64) func(subfolder string, g *osmgraph.Graph) {
	if f == nil || !f.reserve(bytes) {
		return func(string, *osmgraph.Graph) {}
	}
	return func(subfolder string, g *osmgraph.Graph) {
		f.lock.Lock()
		defer f.lock.Unlock()
		f.graphs[filepath.Join(dir, subfolder)] = g
	}
}

func (f *Fresh) reserve(bytes int64) bool {
	f.lock.Lock()
	defer f.lock.Unlock()
	fits := bytes <= f.room
	if fits {
		f.room -= bytes
	}
	return fits
}

// take returns the graph that is stored in a folder, and lets go of any copy in memory.
func (f *Fresh) take(dir string) (g *osmgraph.Graph, err error) {
	if f != nil {
		f.lock.Lock()
		g = f.graphs[dir]
		delete(f.graphs, dir)
		f.lock.Unlock()
	}
	if g == nil {
		return store.Read(dir)
	}
	g.Info, err = store.ReadInfo(dir) // the stored Info differs if a name was not valid UTF-8
	return g, err
}
