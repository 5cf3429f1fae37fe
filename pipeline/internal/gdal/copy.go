package gdal

import (
	"cmp"
	"errors"
	"path/filepath"

	"outskirts/internal/checked"
	"outskirts/pipeline/internal/input"
)

// A Copy is a converted file.
type Copy struct {
	// Path is where the copy lies; the record on disk holds only its file name. Sum is the copy's SHA-256.
	Path, Sum string
	// Filtered says that Where has been applied. Sheets says that the copy is a whole workbook, to which
	// Layer and CRS have yet to be applied.
	Filtered, Sheets bool
	// Warnings start with the name of the user's file, without its folder.
	Warnings []string
}

const recordName = "copy.json"

// Open returns the copy that a Converter wrote into a folder, if it is whole.
func Open(dir string) (*Copy, error) {
	c, err := checked.ReadJSON[Copy](filepath.Join(dir, recordName))
	if err != nil {
		return nil, err
	}
	c.Path = filepath.Join(dir, filepath.Base(c.Path))
	if sum, err := checked.Sum(c.Path); sum != c.Sum || err != nil {
		return nil, cmp.Or(err, errors.New(c.Path+": its checksum does not match"))
	}
	return &c, nil
}

// record writes a description of the copy into its folder, for Open to read.
func (c Copy) record(dir string) (err error) {
	if c.Sum, err = checked.Sum(filepath.Join(dir, c.Path)); err != nil {
		return err
	}
	return checked.WriteJSON(filepath.Join(dir, recordName), c)
}

// Input returns what to read in place of the user's file.
func (c *Copy) Input(original input.File) input.File {
	file := original
	file.Path, file.Name = c.Path, cmp.Or(original.Name, original.Path)
	if c.Filtered {
		file.Where = nil
	}
	if !c.Sheets {
		file.Layer, file.CRS = "", ""
	}
	return file
}
