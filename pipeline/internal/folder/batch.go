package folder

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
)

// A Batch is a set of changes to an output folder that take effect together.
type Batch struct {
	// Asides rename existing files of the folder to keep them safe. They are carried out before anything else.
	Asides []Move `json:"asides,omitempty"`
	// Moves are made in order, after the removals.
	Moves []Move `json:"moves"`
	// Removals name the files to delete, by slash-separated paths within the folder. A subfolder that they leave empty
	// is deleted too.
	Removals []string `json:"removals"`
}

// A Move renames a file. From and To are slash-separated paths within the output folder.
type Move struct {
	From string `json:"from"`
	To   string `json:"to"`
}

// Targets returns the paths of the files that the batch writes or removes.
func (b Batch) Targets() []string {
	paths := slices.Clone(b.Removals)
	for _, m := range b.Moves {
		paths = append(paths, m.To)
	}
	return paths
}

func (f *Folder) journal() string { return filepath.Join(f.Dir, private, "journal.json") }

// Publish carries out a batch. No path in it can lead out of the folder, not even by a link.
func (f *Folder) Publish(b Batch) error {
	targets := map[string]bool{}
	for _, m := range b.Moves {
		targets[m.To] = true
	}
	// If the journal is replayed after a crash, it must not remove the files that were already moved into
	// place.
	b.Removals = slices.DeleteFunc(slices.Clone(b.Removals), func(name string) bool { return targets[name] })

	draft := filepath.Join(f.Work(), "journal.json")
	err := f.within(b.prepare)
	if err == nil {
		err = checked.WriteJSON(draft, b)
	}
	if err == nil {
		err = cmp.Or(checked.Flush(draft, f.Work()), f.flushes.Wait())
	}
	if err == nil {
		err = os.Rename(draft, f.journal())
	}
	if err != nil {
		return unwritable(f.Dir, err)
	}
	_ = checked.Flush(filepath.Dir(f.journal()))
	return f.replay()
}

// prepare creates the folders that the batch needs, since that is its only step that takes room on the disk. It also
// looks for anything that would stop the batch halfway.
func (b Batch) prepare(root *os.Root) error {
	if err := b.makeFolders(root); err != nil {
		return err
	}
	for _, m := range b.Moves {
		if _, err := root.Lstat(m.From); err != nil {
			return err
		}
		if info, err := root.Lstat(m.To); err == nil && info.IsDir() {
			return fmt.Errorf("%s is a folder, where a file belongs", m.To)
		}
	}
	return nil
}

func (b Batch) makeFolders(root *os.Root) error {
	for _, dir := range b.folders() {
		if err := root.MkdirAll(dir, 0o777); err != nil {
			return err
		}
	}
	return nil
}

func (b Batch) folders() []string {
	var dirs []string
	for _, m := range b.Moves {
		dirs = append(dirs, path.Dir(m.To))
	}
	slices.Sort(dirs)
	return slices.Compact(dirs)
}

// replay carries out the journal, if there is one. It can be stopped and begun again at any point.
func (f *Folder) replay() error {
	b, err := checked.ReadJSON[Batch](f.journal())
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return fmt.Errorf("%w; delete that file and run again with --force", err)
	}
	if err := f.within(b.apply); err != nil {
		return unwritable(f.Dir, err)
	}
	for _, dir := range b.folders() {
		_ = checked.Flush(filepath.Join(f.Dir, dir))
	}
	// This may fail if a worker is still writing there. The next batch then discards the staged work.
	_ = f.Discard()
	return os.Remove(f.journal())
}

func (b Batch) apply(root *os.Root) error {
	for _, m := range b.Asides {
		if _, err := root.Lstat(m.To); err == nil {
			continue // it was moved before a crash, and a new file may have its old name by now
		}
		if err := root.Rename(m.From, m.To); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	keep := b.folders()
	for _, name := range b.Removals {
		if info, err := root.Lstat(name); err == nil && info.Mode().IsRegular() {
			if err := root.Remove(name); err != nil {
				return err
			}
		}
		dir := path.Dir(name)
		if _, needed := slices.BinarySearch(keep, dir); !needed && dir != "." {
			if info, err := root.Lstat(dir); err == nil && info.IsDir() {
				_ = root.Remove(dir) // fails, as it should, unless the folder is empty
			}
		}
	}
	if err := b.makeFolders(root); err != nil {
		return err
	}
	for _, m := range b.Moves {
		if failed := root.Rename(m.From, m.To); failed != nil {
			if _, err := root.Lstat(m.From); !errors.Is(err, fs.ErrNotExist) { // or else it was moved before a crash
				return failed
			}
		}
	}
	return nil
}

func (f *Folder) within(do func(*os.Root) error) error {
	root, err := os.OpenRoot(f.Dir)
	if err != nil {
		return err
	}
	return cmp.Or(do(root), root.Close())
}
