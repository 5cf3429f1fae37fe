package publish

import (
	"os"
	"path/filepath"
	"strings"

	"outskirts/pipeline/internal/store"
)

// A batch collects the changes to an output folder, and stages the files that they need.
type batch struct {
	store.Batch
	out *store.Folder
}

// place puts existing files into a subfolder: staged ones by moving, others by copying.
func (b *batch) place(from, folder string, names []string) error {
	switch {
	case from == filepath.Join(b.out.Dir, folder):
		return nil
	case strings.HasPrefix(from, b.out.Work()+string(filepath.Separator)):
		moves, err := b.out.Moves(from, folder, names)
		b.Moves = append(b.Moves, moves...)
		return err
	}
	_, err := b.write(folder, func(dir string) ([]string, error) { return names, store.Copy(from, dir, names) })
	return err
}

// write calls create to make files in a staging folder, and adds those that it names to the batch. They
// are bound for the given subfolder of the output, or "." for its top. write returns the staging folder.
func (b *batch) write(folder string, create func(dir string) ([]string, error)) (string, error) {
	dir, err := os.MkdirTemp(b.out.Work(), "publish-")
	if err != nil {
		return "", err
	}
	names, err := create(dir)
	if err != nil {
		return "", err
	}
	return dir, b.place(dir, folder, names)
}
