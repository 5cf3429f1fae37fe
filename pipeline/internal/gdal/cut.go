package gdal

import (
	"bufio"
	"encoding/binary"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"outskirts/internal/words"
)

// checkLength refuses a raster file that is shorter than its header says. GDAL reports that itself for
// every format but ENVI and classic netCDF, whose missing cells it reads as 0.
func (c *conversion) checkLength(r *raster) error {
	if len(r.Files) == 0 || r.DriverShortName != "ENVI" && r.DriverShortName != "netCDF" {
		return nil
	}
	file, err := os.Open(filepath.Join(c.scratch, r.Files[0]))
	if err != nil {
		return c.errorf("it cannot be read (%v); check its permissions", words.WithoutPath(err))
	}
	defer func() { _ = file.Close() }() // nothing was written
	info, err := file.Stat()
	if err != nil {
		return err
	}
	var needed int64
	if r.DriverShortName == "ENVI" {
		needed = enviLength(r)
	} else {
		needed = netCDFLength(file)
	}
	if info.Size() < needed {
		return c.errorf("it is cut short, at %d of the %d bytes that its header promises; download or copy it again", info.Size(), needed)
	}
	return nil
}

// enviLength returns the bytes that an ENVI file needs, or 0 if it is compressed.
func enviLength(r *raster) int64 {
	if r.Metadata.ENVI.Compression == "1" {
		return 0
	}
	bits, err := strconv.Atoi(strings.TrimLeft(r.band.Type, "CUIFntloa")) // as in UInt16 and Float32
	if err != nil {
		bits = 8
	}
	offset, _ := strconv.ParseInt(r.Metadata.ENVI.Offset, 10, 64) // 0 if there is none
	return offset + int64(r.Size[0])*int64(r.Size[1])*int64(len(r.Bands))*int64(bits/8)
}

// netCDFLength returns where the last value of a classic netCDF file ends, by its header. It returns 0 for
// netCDF 4, whose library checks the length.
func netCDFLength(file io.Reader) (length int64) {
	h := netCDFHeader{r: bufio.NewReader(file), countSize: 4}
	offsetSize := 8
	switch h.number(4) {
	case 0x43444601: // "CDF" and the version
		offsetSize = 4
	case 0x43444602:
	case 0x43444605:
		h.countSize = 8
	default:
		return 0
	}
	records := h.count()
	if records == 1<<32-1 { // The file was written as a stream, and its length gives the number.
		records = 0
	}
	dimensions := map[int64]int64{}
	h.eachNamed(func() { dimensions[int64(len(dimensions))] = h.count() })
	h.skipAttributes()
	// A variable whose first dimension is unlimited is stored in records. The records of all such variables are
	// interleaved: the first of each, then the second of each, and so on.
	var inRecords, recordSize, lastSize, firstRecordEnd int64
	h.eachNamed(func() {
		size, isRecord := int64(1), false
		for n := h.count(); n > 0 && !h.ended; n-- {
			extent := dimensions[h.count()]
			size, isRecord = size*max(extent, 1), isRecord || extent == 0
		}
		h.skipAttributes()
		size *= h.typeSize()
		h.count() // the size again, unless it is too large for this field
		if end := h.number(offsetSize) + size; isRecord {
			inRecords, recordSize, lastSize, firstRecordEnd = inRecords+1, recordSize+padded(size), size, max(firstRecordEnd, end)
		} else {
			length = max(length, end)
		}
	})
	if inRecords == 1 {
		recordSize = lastSize // The records of a lone variable are not padded.
	}
	if records > 0 {
		length = max(length, firstRecordEnd+(records-1)*recordSize)
	}
	return length
}

func padded(size int64) int64 { return (size + 3) &^ 3 }

// A netCDFHeader reads the fields of a header in turn. Past the end of the file, they are all 0.
type netCDFHeader struct {
	r         io.Reader
	countSize int
	ended     bool
}

func (h *netCDFHeader) number(size int) int64 {
	var field [8]byte
	if _, err := io.ReadFull(h.r, field[8-size:]); err != nil {
		h.ended = true
		return 0
	}
	return int64(binary.BigEndian.Uint64(field[:]))
}

func (h *netCDFHeader) count() int64 { return h.number(h.countSize) }

// typeSize reads a type, and returns the bytes in one of its values.
func (h *netCDFHeader) typeSize() int64 {
	return map[int64]int64{1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}[h.number(4)]
}

func (h *netCDFHeader) skip(size int64) {
	_, _ = io.CopyN(io.Discard, h.r, padded(size)) // If the file ends here, the next call of number finds out.
}

// eachNamed reads a list, and calls readRest after the name of each item.
func (h *netCDFHeader) eachNamed(readRest func()) {
	h.number(4) // the kind of list
	for n := h.count(); n > 0 && !h.ended; n-- {
		h.skip(h.count())
		readRest()
	}
}

func (h *netCDFHeader) skipAttributes() {
	h.eachNamed(func() { h.skip(h.typeSize() * h.count()) })
}
