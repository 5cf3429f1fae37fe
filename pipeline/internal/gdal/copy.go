package gdal

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
	"outskirts/internal/words"
	"outskirts/pipeline/internal/input"
)

// A Copy is a converted file.
type Copy struct {
	// Path is read in place of the user's file, with Layer and CRS. It is "" if that file is read itself.
	Path, Layer, CRS string
	// Positions and Drawing are as in input.File.
	Positions string
	Drawing   bool
	// Filtered says that Where does not apply.
	Filtered bool
	// Sums holds the SHA-256 of Path and of Positions. The record on disk has only their file names.
	Sums map[string]string
	// Warnings start with the name of the user's file, without its folder.
	Warnings []words.Warning
}

const recordName = "copy.json"

// Open returns the copy that a Converter wrote into a folder, if it is whole.
func Open(dir string) (*Copy, error) {
	c, err := checked.ReadJSON[Copy](filepath.Join(dir, recordName))
	if err != nil {
		return nil, err
	}
	stored := c.Sums
	c.Sums = map[string]string{}
	for _, path := range c.files() {
		name := filepath.Base(*path)
		*path = filepath.Join(dir, name)
		if c.Sums[*path], err = checked.Sum(*path); c.Sums[*path] != stored[name] || err != nil {
			return nil, cmp.Or(err, errors.New(*path+": its checksum does not match"))
		}
	}
	return &c, nil
}

// files returns those of Path and Positions that are set.
func (c *Copy) files() []*string {
	return slices.DeleteFunc([]*string{&c.Path, &c.Positions}, func(path *string) bool { return *path == "" })
}

// record writes a description of the copy into its folder, for Open to read.
func (c *Copy) record(dir string) (err error) {
	c.Sums = map[string]string{}
	for _, name := range c.files() {
		if c.Sums[*name], err = checked.Sum(filepath.Join(dir, *name)); err != nil {
			return err
		}
	}
	return checked.WriteJSON(filepath.Join(dir, recordName), c)
}

// Input returns what to read in place of the user's file.
func (c *Copy) Input(file input.File) input.File {
	if c.Path != "" {
		file.Path, file.Name, file.Layer, file.CRS = c.Path, cmp.Or(file.Name, file.Path), c.Layer, c.CRS
	}
	if c.Filtered {
		file.Where = nil
	}
	file.Positions, file.Drawing = c.Positions, c.Drawing
	return file
}
