package gdal

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"

	"outskirts/internal/checked"
	"outskirts/osmgraph/rule"
	"outskirts/pipeline/internal/input"
)

const recordName = "copy.json"

// Open returns the copy that a Converter wrote into a folder. It returns an error if a file of the copy is missing or
// does not match its checksum.
func Open(dir string) (*rule.Copy, error) {
	c, err := checked.ReadJSON[rule.Copy](filepath.Join(dir, recordName))
	if err != nil {
		return nil, err
	}
	stored := c.Sums
	c.Sums = map[string]string{}
	for _, path := range copiedFiles(&c) {
		name := filepath.Base(*path)
		*path = filepath.Join(dir, name)
		if c.Sums[*path], err = checked.Sum(*path); c.Sums[*path] != stored[name] || err != nil {
			return nil, cmp.Or(err, errors.New(*path+": its checksum does not match"))
		}
	}
	return &c, nil
}

// copiedFiles returns pointers to c.Path and c.Positions, leaving out either if it is empty.
func copiedFiles(c *rule.Copy) []*string {
	return slices.DeleteFunc([]*string{&c.Path, &c.Positions}, func(path *string) bool { return *path == "" })
}

// record writes a description of the copy into its folder, for Open to read.
func record(c *rule.Copy, dir string) (err error) {
	c.Sums = map[string]string{}
	for _, name := range copiedFiles(c) {
		if c.Sums[*name], err = checked.Sum(filepath.Join(dir, *name)); err != nil {
			return err
		}
	}
	return checked.WriteJSON(filepath.Join(dir, recordName), c)
}

// Input returns the input.File with which to read a user's file, or its converted copy if it has one.
func Input(f rule.UserFile) input.File {
	return inputOf(f.Copy, input.File{Path: f.File, Layer: f.Layer, Where: f.Where, CRS: f.CRS, Encoding: f.Encoding, Key: f.Key})
}

// inputOf returns what to read in place of a file that may have a copy.
func inputOf(c *rule.Copy, file input.File) input.File {
	if c == nil {
		return file
	}
	if c.Path != "" {
		file.Path, file.Name, file.Layer, file.CRS = c.Path, cmp.Or(file.Name, file.Path), c.Layer, c.CRS
	}
	if c.Filtered {
		file.Where = nil
	}
	file.Positions, file.Drawing = c.Positions, c.Drawing
	return file
}
