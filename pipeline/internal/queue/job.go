package queue

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"outskirts/internal/words"
	"outskirts/pipeline/internal/task"
)

// attempts is how often a task is tried before a transient fault or a lost worker fails it for good.
const attempts = 4

// An order is a task as a River job. No two unfinished jobs have the same Work, Mark and Key.
type order struct {
	Work string `json:"work" river:"unique"`
	// Mark names an empty file in Work, with a random name. A worker that sees that file shares the run's
	// folder, and does not just have one of its own at the same path. The mark is deleted with the staged
	// work. So a run that was stopped finds its jobs again when it resumes, while a later or forced run
	// does not mistake them for its own.
	Mark string `json:"mark" river:"unique"`
	Key  string `json:"key"  river:"unique"`
	// Task is JSON. It is stored as bytes, because PostgreSQL's jsonb refuses some characters that OSM
	// names may hold.
	Task []byte `json:"task"`
}

func (order) Kind() string { return "outskirts_task" }

// A verdict says why an attempt left no outcome.
type verdict string

const (
	failed verdict = "failed"
	noRoom verdict = "no_room"
	// unseen means that the worker cannot see the task's files. The task is not at fault, and another worker may see
	// them.
	unseen verdict = "unseen"
	lost   verdict = "lost"
)

// A reply is what the latest attempt left in the job's metadata. It is zero for success.
type reply struct {
	Verdict verdict `json:"verdict,omitempty"`
	Message []byte  `json:"message,omitempty"`
}

const markPrefix = "queue-"

// survey returns the names in a folder of staged work, and the name of its mark (see order.Mark). It creates the mark
// if there is none.
func survey(work string) (names map[string]bool, mark string, err error) {
	entries, err := os.ReadDir(work)
	if err != nil {
		return nil, "", err
	}
	names = map[string]bool{}
	for _, e := range entries {
		if names[e.Name()] = true; strings.HasPrefix(e.Name(), markPrefix) {
			mark = e.Name()
		}
	}
	if mark == "" {
		mark = markPrefix + rand.Text()
		err = os.WriteFile(filepath.Join(work, mark), nil, 0o666)
	}
	return names, mark, err
}

func newOrder(t task.Task, mark string) (order, error) {
	for _, path := range append(inputs(t), t.Work) {
		if !utf8.ValidString(path) {
			return order{}, fmt.Errorf("%q: a path in a queued task must be UTF-8; rename it, or run without --queue", path)
		}
	}
	text, err := json.Marshal(t)
	return order{Work: t.Work, Mark: mark, Key: t.Key, Task: text}, err
}

var plainName = regexp.MustCompile(`^[0-9A-Za-z][0-9A-Za-z-]*$`)

// task unpacks and checks an order, which anyone with access to the database may have written. A task that
// passes the checks can write only in the staged work of an output folder.
func (o order) task() (t task.Task, err error) {
	if json.Unmarshal(o.Task, &t) != nil || (t.Ingest == nil) == (t.Solve == nil) {
		return t, errors.New("it is neither an ingest nor a solve")
	}
	names := []string{t.Key, o.Mark}
	if t.Ingest != nil {
		for _, e := range t.Ingest.Entries {
			names = append(names, e.Key)
		}
		for _, v := range t.Ingest.Variants {
			for _, e := range v.Entries {
				names = append(names, e.Key)
			}
		}
	}
	for _, name := range names {
		if !plainName.MatchString(name) {
			return t, fmt.Errorf("its key %q is not a plain name", name)
		}
	}
	if !filepath.IsAbs(t.Work) || t.Work != filepath.Join(outputFolder(t), ".outskirts", "work") {
		return t, fmt.Errorf("its folder %q is not the .outskirts/work of an output folder", t.Work)
	}
	return t, nil
}

func outputFolder(t task.Task) string { return filepath.Dir(filepath.Dir(t.Work)) }

// inputs lists the files or the folder that a task reads.
func inputs(t task.Task) []string {
	if t.Solve != nil {
		return []string{t.Solve.Graph}
	}
	return slices.Sorted(maps.Keys(t.Ingest.Inputs))
}

// checkVisible returns an error if this process cannot open one of a task's files. It creates nothing.
func checkVisible(t task.Task, mark string) error {
	if err := tryOpen(t.Work); err != nil {
		return fmt.Errorf("cannot see the output folder %s (%w)", outputFolder(t), err)
	}
	if tryOpen(filepath.Join(t.Work, mark)) != nil {
		return fmt.Errorf("cannot see the run in %s (the run has ended, or this is another folder of that name)", outputFolder(t))
	}
	for _, path := range inputs(t) {
		if err := tryOpen(path); err != nil {
			return fmt.Errorf("cannot see %s (%w)", path, err)
		}
	}
	return nil
}

func tryOpen(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return words.WithoutPath(err)
	}
	return file.Close()
}

// staged reports whether the folder with a task's outcome exists.
func staged(t task.Task) bool {
	// Opening the parent folder first makes an NFS client refresh its cached listing.
	return tryOpen(t.Work) == nil && tryOpen(t.Dir()) == nil
}
