package checked

import (
	"os"

	"golang.org/x/sys/unix"
)

// startFlush has the system begin to write a file's new content to the disk, and does not wait for that.
func startFlush(file *os.File) {
	_ = unix.SyncFileRange(int(file.Fd()), 0, 0, unix.SYNC_FILE_RANGE_WRITE) // Flush reports any failure
}
