// Package bulk fills empty tables and R-trees of a closed SQLite file by appending finished pages to it.
// That spares SQLite's work for each row, which is most of the time that a large layer takes.
// https://www.sqlite.org/fileformat2.html describes the pages.
package bulk

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"os"
)

// PageSize is the page_size that the file must have.
const PageSize = 4096

const (
	leafKind, leafHeader         = 13, 8
	interiorKind, interiorHeader = 5, 12
	// lockPage is the page that SQLite keeps free for its locks.
	lockPage = 1<<30/PageSize + 1
)

var be = binary.BigEndian

// A File is a database that is being filled. It keeps the first error for Close.
type File struct {
	file  *os.File
	tail  *bufio.Writer
	pages uint32
	err   error
}

// Open opens a database that nothing else has open.
func Open(path string) (*File, error) {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, err
	}
	size, err := file.Seek(0, 2)
	return &File{file, bufio.NewWriterSize(file, 1<<18), uint32(size / PageSize), err}, nil
}

// Close records the number of pages in the file's header, and closes the file.
func (f *File) Close() error {
	const pageCountAt = 28
	f.writeAt(be.AppendUint32(nil, f.pages), pageCountAt)
	return cmp.Or(f.err, f.tail.Flush(), f.file.Close())
}

func (f *File) writeAt(content []byte, offset int64) {
	_, err := f.file.WriteAt(content, offset)
	f.err = cmp.Or(f.err, err)
}

func pageAfter(number uint32) uint32 {
	if number+1 == lockPage {
		return number + 2
	}
	return number + 1
}

// add appends a page, and returns its number. The buffer keeps an error until it is flushed.
func (f *File) add(content *[PageSize]byte) uint32 {
	if f.pages+1 == lockPage {
		_, _ = f.tail.Write(make([]byte, PageSize))
	}
	_, _ = f.tail.Write(content[:])
	f.pages = pageAfter(f.pages)
	return f.pages
}

// overflow stores the end of a long record in a chain of pages, and returns the number of the first.
func (f *File) overflow(rest []byte) uint32 {
	first := pageAfter(f.pages)
	for len(rest) > 0 {
		var content [PageSize]byte
		if rest = rest[copy(content[4:], rest):]; len(rest) > 0 {
			be.PutUint32(content[:], pageAfter(pageAfter(f.pages)))
		}
		f.add(&content)
	}
	return first
}

// A page of a B-tree has pointers to its cells after its header, and the cells at its end.
type page struct {
	content             [PageSize]byte
	header, cells, used int
}

func (p *page) reset(kind byte, header int) {
	*p = page{header: header}
	p.content[0] = kind
	be.PutUint16(p.content[5:], PageSize)
}

func (p *page) fits(cell []byte) bool { return p.header+2*(p.cells+1)+p.used+len(cell) <= PageSize }

func (p *page) add(cell []byte) {
	p.used += len(cell)
	start := PageSize - p.used
	copy(p.content[start:], cell)
	be.PutUint16(p.content[p.header+2*p.cells:], uint16(start))
	p.cells++
	be.PutUint16(p.content[3:], uint16(p.cells))
	be.PutUint16(p.content[5:], uint16(start))
}

// A child is a finished page, with the greatest row id below it.
type child struct {
	page uint32
	last int64
}

// A Table collects the rows of one table, and replaces any that it had. The table must have no index, and
// no page but its root.
type Table struct {
	file   *File
	root   uint32
	leaf   page
	last   int64
	leaves []child
	cell   []byte
}

// Table begins to fill the table with the given root page.
func (f *File) Table(root uint32) *Table {
	t := &Table{file: f, root: root}
	t.leaf.reset(leafKind, leafHeader)
	return t
}

// Add appends a row. Its id must be greater than any before.
func (t *Table) Add(id int64, r *Record) {
	const mostLocal, leastLocal = PageSize - 35, (PageSize-12)*32/255 - 23
	payload := r.bytes()
	local := len(payload)
	if local > mostLocal {
		if local = leastLocal + (local-leastLocal)%(PageSize-4); local > mostLocal {
			local = leastLocal
		}
	}
	t.cell = append(appendVarint(appendVarint(t.cell[:0], uint64(len(payload))), uint64(id)), payload[:local]...)
	if local < len(payload) {
		t.cell = be.AppendUint32(t.cell, t.file.overflow(payload[local:]))
	}
	if !t.leaf.fits(t.cell) {
		t.endLeaf()
	}
	t.leaf.add(t.cell)
	t.last = id
}

// addFirst adds a row whose id is less than all others. No row may follow it.
func (t *Table) addFirst(id int64, r *Record) {
	t.endLeaf()
	others := t.leaves
	t.leaves = nil
	if t.Add(id, r); len(others) > 0 {
		t.endLeaf()
		t.leaves = append(t.leaves, others...)
	}
}

func (t *Table) endLeaf() {
	if t.leaf.cells > 0 {
		t.leaves = append(t.leaves, child{t.file.add(&t.leaf.content), t.last})
		t.leaf.reset(leafKind, leafHeader)
	}
}

// Finish writes the pages above the rows.
func (t *Table) Finish() {
	const fanOut = (PageSize - interiorHeader) / (2 + 4 + 8) // a pointer, a page number and the longest id
	top := &t.leaf
	if len(t.leaves) > 0 {
		t.endLeaf()
		level := t.leaves
		for len(level) > fanOut {
			var above []child
			for group := range evenGroups(level, fanOut) {
				above = append(above, child{t.file.add(&interior(group).content), group[len(group)-1].last})
			}
			level = above
		}
		top = interior(level)
	}
	t.file.writeAt(top.content[:], int64(t.root-1)*PageSize)
}

func interior(children []child) *page {
	p := new(page)
	p.reset(interiorKind, interiorHeader)
	for _, c := range children[:len(children)-1] {
		p.add(appendVarint(be.AppendUint32(nil, c.page), uint64(c.last)))
	}
	be.PutUint32(p.content[8:], children[len(children)-1].page)
	return p
}

// evenGroups yields the fewest runs of at most size items, all of about one length.
func evenGroups[T any](items []T, size int) func(yield func([]T) bool) {
	return func(yield func([]T) bool) {
		rest := items
		for left := (len(items) + size - 1) / size; left > 0; left-- {
			n := len(rest) / left
			if !yield(rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}
