// Package store guards an output folder: it lets one run in at a time, and adds new files only as a whole
// batch.
//
// Work is staged in a private subfolder. Publishing writes a journal of renames and removals and
// then carries it out, so a run that dies before the journal changes nothing, and one that dies
// after it is completed by the next.
package store

import (
	"cmp"
	"context"
	"crypto/rand"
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

	"outskirts/internal/checked"
	"outskirts/internal/parallel"
)

// private is the subfolder that holds the lock, the journal, staged work, downloads and converted files.
const private = ".outskirts"

// diskWaits is the number of operations that may wait for the disk at once.
const diskWaits = 8

// A Folder is an output folder that this process holds the lock of.
type Folder struct {
	// Dir is absolute.
	Dir  string
	lock *flock.Flock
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
	if err := os.MkdirAll(f.Work(), 0o777); err != nil {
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

// Close releases the lock.
func (f *Folder) Close() error { return f.lock.Close() }

// Work is the folder for staged files. It is emptied after each batch.
func (f *Folder) Work() string { return filepath.Join(f.Dir, private, "work") }

// Downloads is the folder that keeps fetched sources from run to run.
func (f *Folder) Downloads() string { return filepath.Join(f.Dir, private, "downloads") }

// Converted is the folder that keeps GDAL's copies of the user's files from run to run.
func (f *Folder) Converted() string { return filepath.Join(f.Dir, private, "converted") }

// Keep is like Stage, for a folder outside the staged work that is to last from run to run. If fill fails,
// it leaves no trace.
func (f *Folder) Keep(dir string, fill func(temp string) error) error {
	staged := filepath.Join(f.Work(), "keep-"+filepath.Base(dir))
	if err := Stage(staged, fill); err != nil {
		return err
	}
	return cmp.Or(os.MkdirAll(filepath.Dir(dir), 0o777), os.Rename(staged, dir))
}

// Discard deletes all staged work. It renames the folder first, so that a crash cannot leave half of a
// task's files to be mistaken for all of them.
func (f *Folder) Discard() error {
	trash := filepath.Join(f.Dir, private, "trash")
	if err := os.RemoveAll(trash); err != nil {
		return err
	}
	if err := os.Rename(f.Work(), trash); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	// Deleting a folder may wait for the disk, so the tasks' folders go side by side. RemoveAll reports any failure.
	if info, err := os.Lstat(trash); err == nil && info.IsDir() { // and not a link, whose target is not ours
		tasks, _ := os.ReadDir(trash)
		_ = parallel.Each(context.Background(), len(tasks), diskWaits, func(i int) error { return os.RemoveAll(filepath.Join(trash, tasks[i].Name())) })
	}
	return cmp.Or(os.RemoveAll(trash), os.MkdirAll(f.Work(), 0o777))
}

// Stage creates the folder dir, whole or not at all: fill writes to a temporary folder, which is then
// renamed. It does nothing if dir exists, and several processes may race to create it.
func Stage(dir string, fill func(temp string) error) (err error) {
	if exists(dir) {
		return nil
	}
	// Not MkdirTemp, whose folder is closed to other users, whatever the umask says.
	temp := filepath.Join(filepath.Dir(dir), "temp-"+rand.Text())
	if err := os.Mkdir(temp, 0o777); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, os.RemoveAll(temp)) }()
	if err := fill(temp); err != nil {
		return err
	}
	syncDir(temp)
	if err := os.Rename(temp, dir); err != nil && !exists(dir) {
		return err
	}
	return nil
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

// syncDir writes a folder's entries through to the disk, on the systems that can.
func syncDir(dir string) {
	if d, err := os.Open(dir); err == nil {
		_ = d.Sync()
		_ = d.Close()
	}
}
