// Package folder guards an output folder: it lets one run in at a time, and adds new files only as a whole
// batch.
//
// Work is staged in a private subfolder. Publishing writes a journal of renames and removals and
// then carries it out, so a run that dies before the journal changes nothing, and one that dies
// after it is completed by the next.
package folder

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"

	"github.com/gofrs/flock"
	"golang.org/x/sync/errgroup"

	"outskirts/internal/checked"
	"outskirts/internal/work"
)

// private is the subfolder that holds the lock, the journal, staged work, downloads and converted files.
const private = ".outskirts"

// SumsFile holds the checksums that the files at the top of the folder had when they were written.
const SumsFile = private + "/sums.json"

// deleters is the number of folders that are deleted at once.
const deleters = 8

// A Folder is an output folder that this process holds the lock of.
type Folder struct {
	// Dir is absolute.
	Dir  string
	lock *flock.Flock
	// flushes runs the goroutines that flush staged folders to the disk.
	flushes errgroup.Group
}

// Open creates and locks an output folder, and completes what a dead run had begun to publish.
// If another run holds the lock, Open calls waiting and waits.
func Open(ctx context.Context, dir string, waiting func()) (*Folder, error) {
	abs, err := filepath.Abs(dir)
	if err == nil {
		err = os.MkdirAll(filepath.Join(abs, private), 0o777)
	}
	if err != nil {
		return nil, unwritable(dir, err)
	}
	f := &Folder{Dir: abs, lock: flock.New(filepath.Join(abs, private, "lock"), flock.SetPermissions(0o666))}
	f.flushes.SetLimit(mostFlushes)
	locked, err := f.lock.TryLock()
	if err == nil && !locked {
		waiting()
		_, err = f.lock.TryLockContext(ctx, 100*time.Millisecond)
	}
	if err != nil {
		return nil, unwritable(dir, err)
	}
	if err := f.replay(); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	if err := cmp.Or(os.MkdirAll(f.Work(), 0o777), f.dropUnflushed()); err != nil {
		return nil, errors.Join(unwritable(dir, err), f.Close())
	}
	return f, nil
}

func unwritable(dir string, cause error) error {
	return fmt.Errorf("%s: cannot write to the output folder: %w; check its permissions and free space, or choose another with --out", dir, cause)
}

// Used reports whether a run has opened the folder before, and left a lock file that this process can use.
func Used(dir string) bool {
	file, err := os.OpenFile(filepath.Join(dir, private, "lock"), os.O_RDWR, 0)
	return err == nil && file.Close() == nil
}

// Close releases the lock, once any staged work is on the disk for the next run to use.
func (f *Folder) Close() error {
	_ = f.flushes.Wait() // the next run redoes any work that could not be flushed
	return f.lock.Close()
}

// Work is the folder for staged files. It is emptied after each batch.
func (f *Folder) Work() string { return filepath.Join(f.Dir, private, "work") }

// Downloads is the folder that keeps fetched sources from run to run.
func (f *Folder) Downloads() string { return filepath.Join(f.Dir, private, "downloads") }

// Converted is the folder that keeps GDAL's copies of the user's files from run to run.
func (f *Folder) Converted() string { return filepath.Join(f.Dir, private, "converted") }

// Discard deletes all staged work. It renames the folder first, so that a crash cannot leave half of a
// task's files to be mistaken for all of them.
func (f *Folder) Discard() error {
	_ = f.flushes.Wait() // nothing may be added to a folder while it is deleted
	trash := filepath.Join(f.Dir, private, "trash")
	if err := os.RemoveAll(trash); err != nil {
		return err
	}
	if err := os.Rename(f.Work(), trash); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	// Deleting a folder may wait for the disk, so the tasks' folders are deleted in parallel. Errors are ignored here,
	// since the final RemoveAll reports any that matter.
	if info, err := os.Lstat(trash); err == nil && info.IsDir() { // and not a link, whose target is not ours
		tasks, _ := os.ReadDir(trash)
		_ = work.Each(context.Background(), len(tasks), deleters, func(i int) error { return os.RemoveAll(filepath.Join(trash, tasks[i].Name())) })
	}
	return cmp.Or(os.RemoveAll(trash), os.MkdirAll(f.Work(), 0o777))
}

// IsFull reports whether an error says that a disk, a quota or the limit on a file's size is used up.
func IsFull(err error) bool {
	const windowsDiskFull, windowsHandleDiskFull = 112, 39
	code, _ := errors.AsType[syscall.Errno](err)
	if runtime.GOOS == "windows" {
		return code == windowsDiskFull || code == windowsHandleDiskFull
	}
	return code == syscall.ENOSPC || code == syscall.EDQUOT || code == syscall.EFBIG
}

// Copy copies the named files from one folder to another.
func Copy(from, to string, names []string) error {
	for _, name := range names {
		source, err := os.Open(filepath.Join(from, name))
		if err != nil {
			return err
		}
		err = checked.Create(filepath.Join(to, name), func(w io.Writer) error {
			_, err := io.Copy(w, source)
			return err
		})
		if err := cmp.Or(err, source.Close()); err != nil {
			return err
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}
