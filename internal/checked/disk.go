package checked

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
)

// Flush returns once the content of the given files and the entries of the given folders are on the disk. Not every
// system can flush a folder, so a failure to do that is ignored.
//
// It flushes the paths one by one. A goroutine that waits for the disk may keep others off its core for several
// milliseconds, so flushing in parallel would slow down the work that goes on meanwhile.
func Flush(paths ...string) error {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			_ = flush(path, os.O_RDONLY)
		} else if err := flush(path, os.O_WRONLY); err != nil {
			return err
		}
	}
	return nil
}

// FlushTree is Flush for a folder and all that it holds.
func FlushTree(dir string) error {
	return filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error { return cmp.Or(err, Flush(path)) })
}

func flush(path string, mode int) error {
	file, err := os.OpenFile(path, mode, 0)
	if err != nil {
		return err
	}
	return cmp.Or(file.Sync(), file.Close())
}

// An eagerFile sends its content on to the disk while more is being written, so that a later Flush is short.
type eagerFile struct {
	file *os.File
	held int
}

func (f *eagerFile) Write(p []byte) (int, error) {
	const step = 4 << 20
	if f.held >= step {
		startFlush(f.file)
		f.held = 0
	}
	f.held += len(p)
	return f.file.Write(p)
}
