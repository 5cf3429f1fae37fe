package extract

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"

	"outskirts/internal/words"
	"outskirts/osmgraph/extract/internal/pbf"
)

// Limits on the text. Real extracts shrink 10 to 25 times, and nest four deep.
const (
	maxRatio    = 200      // of decompressed to compressed bytes,
	ratioGrace  = 16 << 20 // once this many are decompressed
	maxElement  = 64 << 20 // bytes of one object, with the text before it
	maxToken    = 1 << 20  // bytes of one tag, comment or text; a tag's attributes take 35 times their size
	maxDepth    = 32
	maxChildren = 2 * pbf.MaxParts // elements within one object
	bufferSize  = 64 << 10
)

var (
	errWebPage = errors.New("this is an HTML page, not an extract; check the address that it was downloaded from")
	errUnknown = errors.New("this is not an OpenStreetMap extract, or its start is corrupt; give a .osm.pbf, .osm, .osm.gz or .osm.bz2 file")
)

// stream yields the XML tokens of a file within the limits.
type stream struct {
	ctx      context.Context
	stored   *io.SectionReader
	progress func(float64)

	plain     io.Reader // decompressed
	bytesRead int64     // from plain
	elementAt int64     // bytesRead at the end of the last child of the root
	tokenAt   int64     // bytesRead at the end of the last token
	children  int
	depth     int
	lexer     *xml.Decoder
	failure   error // the decompressor's error, kept since it may be returned only once
	refusal   error // why the stream itself stopped, already worded
}

func openStream(ctx context.Context, stored *io.SectionReader, progress func(float64)) (*stream, error) {
	s := &stream{ctx: ctx, stored: stored, progress: progress}
	var err error
	if s.plain, err = decompress(bufio.NewReaderSize(stored, bufferSize)); err != nil {
		return nil, s.explain(err)
	}
	text := bufio.NewReaderSize(s, bufferSize)
	if head, _ := text.Peek(2); string(head) == "\xff\xfe" || string(head) == "\xfe\xff" {
		text = bufio.NewReader(unicode.UTF16(unicode.BigEndian, unicode.ExpectBOM).NewDecoder().Reader(text))
	}
	head, err := text.Peek(1024)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, s.explain(err)
	}
	if err := checkStart(head); err != nil {
		return nil, err
	}
	s.lexer = xml.NewDecoder(text)
	s.lexer.CharsetReader = s.recode
	return s, nil
}

func decompress(r *bufio.Reader) (io.Reader, error) {
	head, _ := r.Peek(3) // a failure comes again with the next read
	switch {
	case slices.Contains([]string{"", "\x1f", "\x1f\x8b", "B", "BZ"}, string(head)):
		return nil, io.ErrUnexpectedEOF
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		return gzip.NewReader(r)
	case string(head) == "BZh":
		return bzip2.NewReader(r), nil
	}
	return r, nil
}

// checkStart returns an error unless a file starts like XML. The error names the format if it is one that people often
// mistake for an extract.
func checkStart(head []byte) error {
	text := strings.ToLower(strings.TrimLeft(string(head), "\uFEFF \t\r\n"))
	starts := func(prefix string) bool { return strings.HasPrefix(text, prefix) }
	switch {
	case starts("<!doctype html") || starts("<html"):
		return errWebPage
	case starts("<") || text == "" && len(head) > 0:
		return nil
	case text == "":
		return errors.New("the file is empty once decompressed; download or export it again")
	case pbf.Detect(head):
		return errors.New("this is a PBF file compressed a second time; decompress it first")
	case starts("pk\x03\x04") || bytes.HasPrefix(head, []byte("\xfd7zXZ")) || bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")):
		return errors.New("this is a zip, xz or zstd archive; unpack it first")
	case starts("{"):
		return errors.New("this is JSON, not an extract; export the data as OSM XML or PBF")
	case starts("version https://git-lfs"):
		return errors.New("this is a Git LFS pointer, not the extract itself; run `git lfs pull`")
	case bytes.HasPrefix(head, []byte("\xff\xe0\x04o5")):
		return errors.New("this is an o5m file; convert it to PBF with `osmium cat`")
	}
	return errUnknown
}

func (s *stream) recode(charset string, r io.Reader) (io.Reader, error) {
	if strings.HasPrefix(strings.ToLower(charset), "utf-16") {
		return r, nil // openStream has already decoded it, by its byte-order mark
	}
	encoding, err := htmlindex.Get(charset)
	if err != nil {
		return nil, s.refuse(fmt.Errorf("the XML has the unknown encoding %.20q; save it as UTF-8", charset))
	}
	return encoding.NewDecoder().Reader(r), nil
}

func (s *stream) refuse(err error) error {
	s.refusal = err
	return err
}

// Read yields the decompressed bytes.
func (s *stream) Read(p []byte) (int, error) {
	consumed, _ := s.stored.Seek(0, io.SeekCurrent) // asking for the offset never fails
	switch {
	case s.failure != nil:
		return 0, s.failure
	case s.ctx.Err() != nil:
		return 0, s.refuse(s.ctx.Err())
	case s.bytesRead > ratioGrace+maxRatio*consumed:
		return 0, s.refuse(pbf.PastLimitError("it decompresses to over %d times its size", maxRatio))
	case s.bytesRead-s.elementAt > maxElement:
		return 0, s.refuse(pbf.PastLimitError("an XML element is over %d MiB", maxElement>>20))
	case s.bytesRead-s.tokenAt > maxToken:
		return 0, s.refuse(pbf.PastLimitError("an XML tag, comment or text is over %d MiB", maxToken>>20))
	}
	s.progress(float64(consumed) / float64(s.stored.Size()))
	n, err := s.plain.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		s.failure = err
		return 0, err // what bzip2 yields beside an error is noise
	}
	s.bytesRead += int64(n)
	return n, err
}

// Token makes the stream an xml.TokenReader.
func (s *stream) Token() (xml.Token, error) {
	token, err := s.lexer.RawToken()
	s.tokenAt = s.bytesRead
	switch token.(type) {
	case xml.StartElement:
		s.depth, s.children = s.depth+1, s.children+1
		if s.depth > maxDepth {
			return nil, s.refuse(pbf.PastLimitError("the XML nests over %d deep", maxDepth))
		}
		if s.children > maxChildren {
			return nil, s.refuse(pbf.PastLimitError("an XML element holds over %d others", maxChildren))
		}
	case xml.EndElement:
		if s.depth--; s.depth <= 1 {
			s.elementAt, s.children = s.bytesRead, 0
		}
	}
	return token, err
}

// explain turns an error of the decompressor or the XML decoder into a message for the user. It returns
// nil for nil.
func (s *stream) explain(err error) error {
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	switch {
	case err == nil:
		return nil
	case s.refusal != nil:
		return s.refusal
	case errors.As(err, new(*fs.PathError)):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return pbf.CutError("its compressed data ends early")
	case errors.Is(err, io.EOF) || isSyntax && strings.HasPrefix(syntax.Msg, "unexpected EOF"):
		return pbf.CutError("the XML ends before </osm>")
	case s.lexer == nil:
		return pbf.CorruptError("it does not decompress (%v)", err)
	}
	cause := err.Error()
	if isSyntax {
		cause = syntax.Msg
	}
	if strings.HasPrefix(cause, "invalid") && s.atEnd() {
		return pbf.CutError("the XML ends before </osm>") // within a character
	}
	line, _ := s.lexer.InputPos()
	if cause == "invalid UTF-8" {
		return fmt.Errorf("line %d is not UTF-8; save the file as UTF-8, or if no editor has changed it, download it again", line)
	}
	return pbf.CorruptError("line %d: %.160s", line, words.OneLine(cause))
}

func (s *stream) atEnd() bool { return s.depth > 0 && s.lexer.InputOffset() == s.bytesRead }
