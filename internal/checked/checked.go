// Package checked writes and reads files with SHA-256 checksums, so that damage is noticed. A write does not wait for
// the disk, so call [Flush] before anything relies on a file surviving a power cut.
package checked

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"outskirts/internal/work"
)

// Sums maps the names of one folder's files to their SHA-256 sums, in hex.
type Sums map[string]string

// CreateAll writes files to a folder concurrently, and returns their sums.
func CreateAll(dir string, files map[string]func(io.Writer) error) (Sums, error) {
	names := slices.Sorted(maps.Keys(files))
	found := make([]string, len(names))
	err := work.All(len(names), func(i int) error {
		hash := sha256.New()
		err := create(filepath.Join(dir, names[i]), hash, files[names[i]])
		found[i] = hex.EncodeToString(hash.Sum(nil))
		return err
	})
	sums := Sums{}
	for i, name := range names {
		sums[name] = found[i]
	}
	return sums, err
}

// Read returns a file's content, if it has the recorded sum.
func (s Sums) Read(dir, name string) ([]byte, error) {
	content, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		return nil, err
	}
	sum := sha256.Sum256(content)
	return content, s.compare(dir, name, hex.EncodeToString(sum[:]))
}

// Verify checks that a file has the recorded sum.
func (s Sums) Verify(dir, name string) error {
	sum, err := Sum(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	return s.compare(dir, name, sum)
}

func (s Sums) compare(dir, name, sum string) error {
	if s[name] != sum {
		return fmt.Errorf("%s: its checksum does not match", filepath.Join(dir, name))
	}
	return nil
}

// Sum returns the SHA-256 sum of a file, in hex.
func Sum(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), errors.Join(err, file.Close())
}

// Create writes a file.
func Create(path string, write func(io.Writer) error) error { return create(path, io.Discard, write) }

func create(path string, witness io.Writer, write func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	err = buffered(io.MultiWriter(&eagerFile{file: file}, witness), write)
	startFlush(file)
	return cmp.Or(err, file.Close())
}

// buffered calls write with a buffer in front of w. It reports a failure of w even if write has ignored it.
func buffered(w io.Writer, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 64<<10)
	return cmp.Or(write(buffer), buffer.Flush())
}

// WriteJSON creates a file that holds a value as indented JSON.
func WriteJSON[T any](path string, value T) error {
	return Create(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(value)
	})
}

// ReadJSON decodes a file that holds one JSON value.
func ReadJSON[T any](path string) (value T, err error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return value, err
	}
	if err := json.Unmarshal(content, &value); err != nil {
		return value, fmt.Errorf("%s: %w", path, err)
	}
	return value, nil
}
