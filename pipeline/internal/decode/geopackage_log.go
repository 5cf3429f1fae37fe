package decode

import (
	"errors"
	"io"
	"os"
	"path/filepath"
)

// LogEnding is added to a database's file name to give the name of its write-ahead log. The log holds the edits that a
// program such as QGIS has saved, until that program closes the database.
const LogEnding = "-wal"

// Log returns the path of a database's write-ahead log, or "" if it has none or an empty one.
func Log(path string) string {
	if info, err := os.Lstat(path); err == nil && info.Mode()&os.ModeSymlink != 0 {
		path, _ = filepath.EvalSymlinks(path) // SQLite keeps the log beside the real file.
	}
	if info, err := os.Stat(path + LogEnding); err != nil || info.Size() == 0 {
		return ""
	}
	return path + LogEnding
}

// CopyWithLog copies a database to target, and its log if it has one. SQLite cannot read a log without
// writing files beside it, so it must be given such a copy.
func CopyWithLog(path, target string) error {
	if err := copyFile(path, target); err != nil {
		return err
	}
	if log := Log(path); log != "" {
		return copyFile(log, target+LogEnding)
	}
	return nil
}

func copyFile(path, target string) error {
	r, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }() // Nothing was written.
	w, err := os.Create(target)
	if err != nil {
		return err
	}
	_, err = io.Copy(w, r)
	return errors.Join(err, w.Close())
}
