package fetch

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"outskirts/internal/checked"
)

// These files lie beside a copy. Their names start with a dot, which the name of a copy never does.
const (
	partFile      = ".part"
	recordFile    = ".record.json"
	newRecordFile = ".record.new"
)

// slotName matches the name of a slot's folder, which is the URL's identity followed by the name of the copy. So the
// folder's name alone shows which files in it are ours, even if the record is damaged.
var slotName = regexp.MustCompile(`^[0-9a-f]{32}-([^.].*)$`)

// A slot is the folder that holds the copy of one URL.
type slot struct{ dir, name string }

// A record says which version of a file a copy is. It holds no URL.
type record struct {
	// From is the identity of the URL that answered, after redirects. ETag and LastModified are valid only
	// for that URL.
	From         string `json:"from"`
	ETag         string `json:"etag,omitempty"`
	LastModified string `json:"last_modified,omitempty"`
	SHA256       string `json:"sha256"`
}

// slotOf returns the slot for a URL. It does not look at the environment, so a URL keeps its slot whatever its
// variables hold. The slot's record shows whether the copy came from the URL that the variables currently give.
func slotOf(dir, address string) (slot, error) {
	_, standIn, err := split(address)
	if err != nil {
		return slot{}, err
	}
	name := name(address)
	return slot{filepath.Join(dir, identity(standIn, variable.FindAllString(address, -1)...)+"-"+name), name}, nil
}

func (s slot) path(name string) string { return filepath.Join(s.dir, name) }

// slotLocks maps a slot's folder to its *sync.Mutex. URLs that differ only in credentials share a slot.
var slotLocks sync.Map

func (s slot) lock() (unlock func()) {
	value, _ := slotLocks.LoadOrStore(s.dir, new(sync.Mutex))
	mutex := value.(*sync.Mutex)
	mutex.Lock()
	return mutex.Unlock
}

// readRecord returns the record of the copy, or the zero record if the record or the copy is missing or
// damaged.
func (s slot) readRecord() record {
	r, err := checked.ReadJSON[record](s.path(recordFile))
	if err != nil || !printable(r.ETag+r.LastModified) {
		return record{}
	}
	if sum, err := checked.Sum(s.path(s.name)); err != nil || sum != r.SHA256 {
		return record{}
	}
	return r
}

func printable(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' })
}

// replace puts the finished download in the place of the copy. If the process dies between the two
// renames, the record does not match the copy, and readRecord treats that as no copy at all.
func (s slot) replace(r record) error {
	if err := checked.WriteJSON(s.path(newRecordFile), r); err != nil {
		return err
	}
	if err := checked.Flush(s.path(newRecordFile), s.path(partFile)); err != nil {
		return err
	}
	if err := os.Rename(s.path(newRecordFile), s.path(recordFile)); err != nil {
		return err
	}
	return os.Rename(s.path(partFile), s.path(s.name))
}

// remove deletes the named files, and then the folder unless something is left in it.
func (s slot) remove(names ...string) (err error) {
	for _, name := range names {
		if failed := os.Remove(s.path(name)); !errors.Is(failed, fs.ErrNotExist) {
			err = cmp.Or(err, failed)
		}
	}
	if left, failed := os.ReadDir(s.dir); failed == nil && len(left) == 0 {
		err = cmp.Or(err, os.Remove(s.dir))
	}
	return err
}

// addConditions makes a request conditional, so that the server sends the file only if it differs from the
// recorded one. A server that gives neither ETag nor Last-Modified sends the file every time.
func (r record) addConditions(request *http.Request) {
	if r.From != identity(request.URL) {
		return
	}
	if r.ETag != "" {
		request.Header.Set("If-None-Match", r.ETag)
	}
	if r.LastModified != "" {
		request.Header.Set("If-Modified-Since", r.LastModified)
	}
}

// confirmedBy reports whether a 304 Not Modified proves that the copy is up to date. The response must answer a
// conditional request, and must not name another version. The second check is needed because a server that has gone
// back to an older file answers 304 too.
func (r record) confirmedBy(response *http.Response) bool {
	asked := response.Request.Header
	if asked.Get("If-None-Match") == "" && asked.Get("If-Modified-Since") == "" {
		return false
	}
	if tag := response.Header.Get("ETag"); tag != "" && r.ETag != "" {
		return strings.TrimPrefix(tag, "W/") == strings.TrimPrefix(r.ETag, "W/")
	}
	date := response.Header.Get("Last-Modified")
	return date == "" || date == r.LastModified
}

// Prune removes the cached copies of all URLs except those in keep. It deletes only files that Get wrote. It must not
// run at the same time as a Get on the same folder.
func Prune(dir string, keep []string) error {
	kept := map[string]bool{}
	for _, address := range keep {
		if s, err := slotOf(dir, address); err == nil {
			kept[s.dir] = true
		}
	}
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, entry := range entries {
		match := slotName.FindStringSubmatch(entry.Name())
		if folder := filepath.Join(dir, entry.Name()); match != nil && entry.IsDir() && !kept[folder] {
			s := slot{folder, match[1]}
			err = cmp.Or(err, s.remove(recordFile, newRecordFile, partFile, s.name))
		}
	}
	if err != nil {
		return fmt.Errorf("%s: cannot remove old downloads: %w; check the folder's permissions", dir, err)
	}
	return nil
}
