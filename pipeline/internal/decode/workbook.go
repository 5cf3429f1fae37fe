package decode

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
)

// The files workbook*.go read the cells of an .xlsx file as they are stored, not as they are shown.
//
// They parse the XML themselves. excelize's streaming reader shows neither merged ranges, nor a cell's type,
// nor a formula without a result, and it refuses a sheet name of over 31 characters.

const (
	// MaxSize is the limit on a workbook's unpacked size. The sheet that is read is held in memory.
	MaxSize = 512 << 20

	maxListSize    = 32 << 20 // of the lists of sheets and parts
	maxStringsSize = 256 << 20

	maxSheets = 1000
)

// Workbook is an open workbook.
type Workbook struct {
	parts      map[string]*zip.File // by partName
	names      []string             // of the sheets
	sheetParts []string
	strings    []string // the texts that cells refer to by number

	// recalculates is set if the workbook asks for all formulas to be calculated when it is opened. Programs that write
	// workbooks but cannot calculate ask for that, and some of them store 0 as every result.
	recalculates bool
}

// OpenWorkbook reads a workbook's list of sheets, and its shared texts.
func OpenWorkbook(archive *zip.Reader) (*Workbook, error) {
	f := &Workbook{parts: map[string]*zip.File{}}
	for _, entry := range archive.File {
		f.parts[partName(entry.Name)] = entry
	}
	var book struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			Link string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:",attr"`
			Target string `xml:",attr"`
		} `xml:"Relationship"`
	}
	if err := f.decode("xl/workbook.xml", maxListSize, func(d *xml.Decoder) error { return d.Decode(&book) }); err != nil {
		return nil, err
	}
	if err := f.decode("xl/_rels/workbook.xml.rels", maxListSize, func(d *xml.Decoder) error { return d.Decode(&links) }); err != nil {
		return nil, err
	}
	if len(book.Sheets) > maxSheets {
		return nil, fmt.Errorf("more than the limit of %d sheets", maxSheets)
	}
	targets, stringsPart := map[string]string{}, "xl/sharedstrings.xml"
	for _, link := range links.All {
		if !path.IsAbs(link.Target) {
			link.Target = "xl/" + link.Target
		}
		if targets[link.ID] = partName(link.Target); path.Base(link.Type) == "sharedStrings" {
			stringsPart = targets[link.ID]
		}
	}
	for _, sheet := range book.Sheets {
		f.names, f.sheetParts = append(f.names, unescape(sheet.Name)), append(f.sheetParts, targets[sheet.Link])
	}
	if f.recalculates = book.Calculation.OnLoad; f.parts[stringsPart] == nil {
		return f, nil
	}
	return f, f.decode(stringsPart, maxStringsSize, f.readStrings)
}

// Sheets returns the names of the sheets, in their order.
func (f *Workbook) Sheets() []string { return f.names }

// partName normalizes the name of a file in the workbook's archive, so that different spellings of it are equal.
func partName(name string) string {
	return strings.ToLower(path.Clean("/" + strings.ReplaceAll(name, `\`, "/"))[1:])
}

// unpack returns a part's content. Package zip fails on a part that is longer than the archive states.
func (f *Workbook) unpack(part string, limit uint64) ([]byte, error) {
	entry := f.parts[part]
	if entry == nil {
		return nil, fmt.Errorf("its part %.60q is missing", part)
	}
	if entry.UncompressedSize64 > limit {
		return nil, fmt.Errorf("its part %.60q is larger than the limit of %d MiB", part, limit>>20)
	}
	r, err := entry.Open()
	if err != nil {
		return nil, damaged(part)
	}
	defer func() { _ = r.Close() }() // Nothing was written.
	data := bytes.NewBuffer(make([]byte, 0, entry.UncompressedSize64+bytes.MinRead))
	if _, err := data.ReadFrom(r); err != nil {
		return nil, damaged(part)
	}
	return data.Bytes(), nil
}

func damaged(part string) error { return fmt.Errorf("its part %.60q is damaged", part) }

func (f *Workbook) decode(part string, limit uint64, read func(*xml.Decoder) error) error {
	data, err := f.unpack(part, limit)
	if err == nil && read(newDecoder(data)) != nil {
		return damaged(part)
	}
	return err
}

func newDecoder(data []byte) *xml.Decoder {
	d := xml.NewDecoder(bytes.NewReader(data))
	d.CharsetReader = func(name string, r io.Reader) (io.Reader, error) {
		encoding, err := htmlindex.Get(name)
		if err != nil {
			return nil, err
		}
		return encoding.NewDecoder().Reader(r), nil
	}
	return d
}

// next returns the next element with the name, at any depth. It returns io.EOF after the last.
func next(d *xml.Decoder, name string) (*xml.StartElement, error) {
	for {
		token, err := d.Token()
		if err != nil {
			return nil, err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == name {
			return &start, nil
		}
	}
}

func (f *Workbook) readStrings(d *xml.Decoder) error {
	for {
		start, err := next(d, "si")
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		var text richText
		if err := d.DecodeElement(&text, start); err != nil {
			return err
		}
		f.strings = append(f.strings, text.plain())
	}
}

// richText is a text, whole or in runs of several fonts. Its phonetic guide is left out.
type richText struct {
	Whole string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (t richText) plain() string { return unescape(t.Whole + strings.Join(t.Runs, "")) }

// escape matches the code for a character that XML cannot hold, such as _x000D_.
var escape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escape.ReplaceAllStringFunc(text, func(code string) string {
		n, _ := strconv.ParseUint(code[2:6], 16, 16) // The pattern allows only digits.
		return string(rune(n))
	})
}
