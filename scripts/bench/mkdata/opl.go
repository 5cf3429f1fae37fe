//go:build !cgo

package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/paulmach/osm"
)

// toPBF is the command that turns text of the given format into a PBF file.
func toPBF(format string, text io.Reader) *exec.Cmd {
	c := exec.Command("osmium", "cat", "-F", format, "-f", "pbf", "--output-header", "sorting=Type_then_ID")
	c.Stdin, c.Stderr = text, os.Stderr
	return c
}

// writePBF streams the country through osmium as OPL. That format has no bounding box. So the header that osmium writes
// is replaced by one that is converted from an empty XML file with the right box.
func (c *country) writePBF(w *bufio.Writer) error {
	header, err := toPBF("xml", strings.NewReader(fmt.Sprintf(
		`<osm version="0.6"><bounds minlon="%f" minlat="%f" maxlon="%f" maxlat="%f"/></osm>`,
		c.box.Left(), c.box.Bottom(), c.box.Right(), c.box.Top()))).Output()
	if err != nil {
		return err
	}
	boxless, err := toPBF("opl", nil).Output()
	if err != nil {
		return err
	}
	text, feed := io.Pipe()
	go func() {
		lines := bufio.NewWriterSize(feed, 1<<20)
		c.writeOPL(lines)
		feed.CloseWithError(lines.Flush())
	}()
	osmium := toPBF("opl", text)
	blocks, err := osmium.StdoutPipe()
	if err != nil {
		return err
	}
	if err := osmium.Start(); err != nil {
		return err
	}
	if _, err = io.CopyN(io.Discard, blocks, int64(len(boxless))); err == nil {
		_, err = io.Copy(w, io.MultiReader(bytes.NewReader(header), blocks))
	}
	return errors.Join(err, blocks.Close(), osmium.Wait())
}

// writeOPL writes all objects, by type and then by id. They keep their metadata, so that a copy
// costs a reader as much as the extract does.
func (c *country) writeOPL(w *bufio.Writer) {
	c.writeNodes(w)
	nodes, ways := c.ids[osm.TypeNode], c.ids[osm.TypeWay]
	for k := range c.copies {
		for _, way := range c.Ways {
			line := fmt.Appendf(w.AvailableBuffer(), "w%d%s N", ways.of(int64(way.ID), k),
				fields(way.Version, way.ChangesetID, way.Timestamp, way.UserID, way.User, way.Tags))
			for _, n := range way.Nodes {
				line = append(strconv.AppendInt(append(line, 'n'), nodes.of(int64(n.ID), k), 10), ',')
			}
			endLine(w, line)
		}
	}
	for i, ends := range c.links() {
		fmt.Fprintf(w, "w%d v1 Thighway=motorway Nn%d,n%d\n", ways.stride*int64(c.copies)+int64(i)+1, ends[0], ends[1])
	}
	for k := range c.copies {
		for _, r := range c.Relations {
			tags := append(osm.Tags(nil), r.Tags...)
			for i, t := range tags {
				if t.Key == "name" {
					tags[i].Value += " " + strconv.Itoa(k+1)
				}
			}
			line := fmt.Appendf(w.AvailableBuffer(), "r%d%s M", c.ids[osm.TypeRelation].of(int64(r.ID), k),
				fields(r.Version, r.ChangesetID, r.Timestamp, r.UserID, r.User, tags))
			for _, m := range r.Members {
				line = fmt.Appendf(line, "%c%d@%s,", m.Type[0], c.ids[m.Type].of(m.Ref, k), escape(m.Role))
			}
			endLine(w, line)
		}
	}
}

// writeNodes writes the nodes of all copies. They are nine in ten of all lines, so the text that the copies share is
// formatted only once.
func (c *country) writeNodes(w *bufio.Writer) {
	ids := c.ids[osm.TypeNode]
	first, shared := make([]int64, len(c.Nodes)), make([]string, len(c.Nodes))
	for i, n := range c.Nodes {
		first[i], shared[i] = ids.of(int64(n.ID), 0), fields(n.Version, n.ChangesetID, n.Timestamp, n.UserID, n.User, n.Tags)
	}
	degrees := func(line []byte, key string, x float64) []byte {
		return append(strconv.AppendInt(append(line, key...), int64(math.Round(x*1e7)), 10), "e-7"...)
	}
	for k := range c.copies {
		for i, n := range c.Nodes {
			p := c.shift(n.Point(), k)
			line := strconv.AppendInt(append(w.AvailableBuffer(), 'n'), first[i]+int64(k)*ids.stride, 10)
			endLine(w, degrees(degrees(append(line, shared[i]...), " x", p[0]), " y", p[1]))
		}
	}
}

// endLine writes a line without the comma that ends its list. Flush reports a failure.
func endLine(w *bufio.Writer, line []byte) {
	_, _ = w.Write(append(bytes.TrimSuffix(line, []byte(",")), '\n'))
}

// fields returns what all types of object have after their id.
func fields(version int, changeset osm.ChangesetID, at time.Time, uid osm.UserID, user string, tags osm.Tags) string {
	pairs := make([]string, len(tags))
	for i, t := range tags {
		pairs[i] = escape(t.Key) + "=" + escape(t.Value)
	}
	stamp := ""
	if !at.IsZero() {
		stamp = at.UTC().Format(time.RFC3339)
	}
	return fmt.Sprintf(" v%d c%d t%s i%d u%s T%s", version, changeset, stamp, uid, escape(user), strings.Join(pairs, ","))
}

// escape hides the characters that mean something in OPL.
func escape(s string) string {
	b := make([]byte, 0, len(s)+8)
	for _, c := range []byte(s) {
		if c <= ' ' || c == ',' || c == '=' || c == '@' || c == '%' {
			b = append(strconv.AppendUint(append(b, '%'), uint64(c), 16), '%')
		} else {
			b = append(b, c)
		}
	}
	return string(b)
}
