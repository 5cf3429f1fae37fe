package run

import (
	"crypto/rand"
	"path"
	"path/filepath"
	"strings"

	"outskirts/pipeline/internal/folder"
)

// place adds to the batch the named files of the folder from, bound for a subfolder of the output. Staged files are
// moved, and others are copied.
func (p *publisher) place(from, subfolder string, names []string) error {
	switch {
	case from == filepath.Join(p.Out.Dir, subfolder):
		return nil
	case strings.HasPrefix(from, p.Out.Work()+string(filepath.Separator)):
		staged, err := filepath.Rel(p.Out.Dir, from)
		for _, name := range names {
			p.batch.Moves = append(p.batch.Moves, folder.Move{From: path.Join(filepath.ToSlash(staged), name), To: path.Join(subfolder, name)})
		}
		return err
	}
	_, err := p.write(subfolder, func(dir string) ([]string, error) { return names, folder.Copy(from, dir, names) })
	return err
}

// write calls create to make files in a staging folder, and adds those that it names to the batch. They
// are bound for the given subfolder of the output, or "." for its top. write returns the staging folder.
func (p *publisher) write(subfolder string, create func(dir string) ([]string, error)) (string, error) {
	var names []string
	dir := filepath.Join(p.Out.Work(), "publish-"+rand.Text())
	if err := p.Out.Stage(dir, func(temp string) (err error) { names, err = create(temp); return err }); err != nil {
		return "", err
	}
	return dir, p.place(dir, subfolder, names)
}
