package folder

import (
	"cmp"
	"crypto/rand"
	"os"
	"path/filepath"
	"strings"

	"outskirts/internal/checked"
)

const (
	// tempPrefix starts the name of a folder that is still being filled.
	tempPrefix = "temp-"
	// flushedFile is an empty file that is added to a staged folder once all its other files are on the disk.
	flushedFile = "flushed"
	// mostFlushes is the number of staged folders that may be being flushed at once. Folder.Stage blocks beyond that.
	mostFlushes = 4
)

// Stage creates the folder dir, whole or not at all: fill writes to a temporary folder, which is then
// renamed. It does nothing if dir exists, and several processes may race to create it. The files are on the
// disk before the folder appears.
func Stage(dir string, fill func(temp string) error) error {
	return create(dir, func(temp string) error {
		if err := fill(temp); err != nil {
			return err
		}
		return flushStaged(temp)
	})
}

// Stage is like the function [Stage], for a folder within Work, but does not wait for the disk. The files are
// flushed while the run goes on, and [Folder.Publish] waits for that. If the process dies first, the next
// [Open] deletes the folder.
func (f *Folder) Stage(dir string, fill func(temp string) error) error {
	if err := create(dir, fill); err != nil {
		return err
	}
	f.flushes.Go(func() error { return flushStaged(dir) })
	return nil
}

// Keep is like [Stage], for a folder outside the staged work that is to last from run to run. If fill fails,
// it leaves no trace.
func (f *Folder) Keep(dir string, fill func(temp string) error) error {
	staged := filepath.Join(f.Work(), "keep-"+filepath.Base(dir))
	if err := create(staged, fill); err != nil {
		return err
	}
	if err := cmp.Or(checked.FlushTree(staged), os.MkdirAll(filepath.Dir(dir), 0o777)); err != nil {
		return err
	}
	return os.Rename(staged, dir)
}

func create(dir string, fill func(temp string) error) (err error) {
	if exists(dir) {
		return nil
	}
	// os.MkdirTemp is not used, because it closes its folder to other users whatever the umask says.
	temp := filepath.Join(filepath.Dir(dir), tempPrefix+rand.Text())
	if err := os.Mkdir(temp, 0o777); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, os.RemoveAll(temp)) }()
	if err := fill(temp); err != nil {
		return err
	}
	if err := os.Rename(temp, dir); err != nil && !exists(dir) {
		return err
	}
	return nil
}

// flushStaged flushes a folder, and then adds its flushedFile. That file need not be flushed: if a power cut loses it,
// the work is just done again.
func flushStaged(dir string) error {
	if err := checked.FlushTree(dir); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, flushedFile), nil, 0o666)
}

// dropUnflushed deletes the staged folders that a power cut may have damaged. It leaves the temporary folders, which
// workers may still be filling. It also leaves plain files, because the queue identifies a run by such a file.
func (f *Folder) dropUnflushed() error {
	entries, err := os.ReadDir(f.Work())
	for _, entry := range entries {
		dir := filepath.Join(f.Work(), entry.Name())
		if entry.IsDir() && !strings.HasPrefix(entry.Name(), tempPrefix) && !exists(filepath.Join(dir, flushedFile)) {
			err = cmp.Or(err, os.RemoveAll(dir))
		}
	}
	return err
}
