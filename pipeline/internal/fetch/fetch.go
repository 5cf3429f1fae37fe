// Package fetch keeps up-to-date local copies of the extracts and terrain tiles that are given by URL. A copy is
// replaced only by a whole, checked download. A URL may hold secrets, so only its host and its file's name ever appear
// in an error or a file. docs/operations.md gives the behaviour and the limits. The package also identifies local
// source files, by their format and their checksum.
package fetch

import (
	"context"
	"crypto/md5"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"strings"

	"github.com/cenkalti/backoff/v5"

	"outskirts/internal/checked"
)

// Get returns the path of an up-to-date local copy of a URL. The copy is named SourceName(url), and lies in a subfolder
// of dir, which Get creates. The caller must hold a lock on dir, but may fetch different URLs at once. Each ${NAME} in
// the URL is read from the environment.
//
// check returns an error unless a finished download is a whole file. It runs before the download replaces the copy.
// progress may be nil. It is called with fractions that never decrease, and exactly once with 1, when Get returns with
// or without an error. An error is one line that starts with Redact(url), or else ctx's error. After an error the old
// copy stays on the disk, but its path is not returned.
func Get(ctx context.Context, dir, url string, check func(ctx context.Context, path string) error, progress func(fraction float64)) (path string, err error) {
	return newClient().get(ctx, dir, url, check, progress)
}

func (c *client) get(ctx context.Context, dir, address string, check func(context.Context, string) error, progress func(float64)) (string, error) {
	if progress == nil {
		progress = func(float64) {}
	}
	defer progress(1)
	defer c.transport.CloseIdleConnections()
	d := &download{client: c, check: check, progress: progress}
	err := d.run(ctx, dir, address)
	switch {
	case err == nil:
		return d.slot.path(d.slot.name), nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	case d.url != nil && variable.MatchString(d.written.host):
		// Network errors name the host. It came from a variable and may be secret, so show it as the user wrote it.
		err = errors.New(strings.NewReplacer(d.url.Host, d.written.host, d.url.Hostname(), d.written.host).Replace(err.Error()))
	}
	return "", fmt.Errorf("%s: %w", Redact(address), err)
}

// A download is the state of one Get.
type download struct {
	*client
	check    func(context.Context, string) error
	progress func(float64)

	written written
	url     *url.URL
	slot    slot
	held    record  // the record of the existing copy; zero unless that copy is whole
	shown   float64 // the highest fraction reported
}

// A part is a finished download that has not been checked.
type part struct {
	record
	md5      string
	answered *url.URL
	// framed says that the response had a length or was chunked, so that a cut-off body would have been
	// noticed.
	framed bool
}

var errMismatch = errors.New("the download does not match its .md5 file")

func (d *download) run(ctx context.Context, dir, address string) (err error) {
	if d.written, _, err = split(address); err != nil {
		return err
	}
	if d.url, err = d.written.expand(); err != nil {
		return err
	}
	if d.slot, err = slotOf(dir, address); err != nil {
		return err
	}
	defer d.slot.lock()()
	if err := os.MkdirAll(d.slot.dir, 0o777); err != nil {
		return unwritable(err)
	}
	defer func() { _ = d.slot.remove(partFile, newRecordFile) }() // what stays is overwritten next time
	d.held = d.slot.readRecord()

	// A mismatch gets a second chance: the server may have been between replacing the file and replacing its sum.
	attempt := func() error { return d.attempt(ctx) }
	mismatch := func(err error) bool { return errors.Is(err, errMismatch) }
	err = repeat(ctx, 2, backoff.NewConstantBackOff(d.firstWait), func() error { return d.retry(ctx, attempt) }, mismatch)
	if !mismatch(err) {
		return err
	}
	if cause := d.checkPart(ctx); cause != nil {
		return fmt.Errorf("%w, twice over: %w", err, cause)
	}
	return fmt.Errorf("%w, twice over; try again later, or tell the server's keeper", err)
}

// attempt brings the copy up to date, or leaves it as it is.
func (d *download) attempt(ctx context.Context) error {
	p, err := d.transfer(ctx)
	if err != nil || p == nil {
		return err
	}
	published, err := d.publishedMD5(ctx, p.answered, d.url)
	if err != nil {
		return err
	}
	if published != "" && published != p.md5 {
		return errMismatch
	}
	if err := d.checkPart(ctx); err != nil {
		// Nothing else would have shown that the body was cut off, so that may be why the check fails. Try again.
		if !p.framed && published == "" {
			cause, _, _ := strings.Cut(err.Error(), "; ") // drop the advice, since retry adds its own
			return transient{cause: "the download is refused: " + cause}
		}
		return fmt.Errorf("the download is refused: %w", err)
	}
	if err := d.slot.replace(p.record); err != nil {
		return unwritable(err)
	}
	return nil
}

// checkPart runs the caller's check, and drops from its message the path that is about to vanish.
func (d *download) checkPart(ctx context.Context) error {
	path := d.slot.path(partFile)
	if err := d.check(ctx, path); err != nil {
		return errors.New(strings.TrimPrefix(err.Error(), path+": "))
	}
	return nil
}

// transfer writes the server's file to partFile. It returns no part if the copy is up to date.
func (d *download) transfer(ctx context.Context) (*part, error) {
	response, err := d.open(ctx, d.url, d.held)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	switch status := response.StatusCode; {
	case status == http.StatusOK:
		return d.save(response)
	case status == http.StatusNotModified && d.held.confirmedBy(response):
		return nil, nil
	case status == http.StatusNotModified && d.held != record{}:
		d.held = record{}
		return d.transfer(ctx)
	}
	return nil, refusal(response)
}

func (d *download) save(response *http.Response) (*part, error) {
	tooLarge := fmt.Errorf("the file is larger than the limit of %d GiB; choose a smaller extract", d.maxSize>>30)
	if response.ContentLength > d.maxSize {
		return nil, tooLarge
	}
	strong, weak, count := sha256.New(), md5.New(), &meter{download: d, total: response.ContentLength}
	err := checked.Create(d.slot.path(partFile), func(file io.Writer) error {
		_, err := io.Copy(io.MultiWriter(file, strong, weak, count), io.LimitReader(response.Body, d.maxSize+1))
		return err
	})
	if _, local := errors.AsType[*fs.PathError](err); local {
		return nil, unwritable(err)
	}
	if err != nil {
		return nil, err
	}
	if count.done > d.maxSize {
		return nil, tooLarge
	}
	answered := response.Request.URL
	return &part{
		record: record{
			From: identity(answered), SHA256: hex.EncodeToString(strong.Sum(nil)),
			ETag: response.Header.Get("ETag"), LastModified: response.Header.Get("Last-Modified"),
		},
		md5:      hex.EncodeToString(weak.Sum(nil)),
		answered: answered,
		framed:   response.ContentLength >= 0 || len(response.TransferEncoding) > 0,
	}, nil
}

func unwritable(err error) error {
	return fmt.Errorf("cannot store the download: %w; check the output folder's permissions and free space", err)
}

// A meter counts the bytes of one transfer, and reports them as progress if their total is known.
type meter struct {
	download    *download
	done, total int64
}

func (m *meter) Write(p []byte) (int, error) {
	const share = 0.95 // the last 5% of the progress stands for the checks
	m.done += int64(len(p))
	if d, fraction := m.download, share*float64(m.done)/float64(m.total); m.total > 0 && fraction > d.shown {
		d.shown = fraction
		d.progress(fraction)
	}
	return len(p), nil
}
