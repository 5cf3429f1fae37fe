package fetch

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"time"
)

const (
	userAgent    = "outskirts (OpenStreetMap extract download)"
	maxRedirects = 10
	// minBytesPerTimeout is the number of bytes that must arrive within each stall time-out. If one byte
	// were enough, a very slow server could hold up a run for ever.
	minBytesPerTimeout = 16 << 10
)

// A client holds the time-outs and limits that docs/operations.md lists.
type client struct {
	transport *http.Transport
	stall     time.Duration
	maxSize   int64
	firstWait time.Duration // doubled after each attempt
}

func newClient() *client {
	const connect = 30 * time.Second
	return &client{
		transport: &http.Transport{
			Proxy:                  http.ProxyFromEnvironment,
			DialContext:            (&net.Dialer{Timeout: connect}).DialContext,
			TLSHandshakeTimeout:    connect,
			ResponseHeaderTimeout:  2 * time.Minute,
			MaxResponseHeaderBytes: 1 << 20,
			DisableCompression:     true, // the .md5 and the size limit apply to the bytes as sent
		},
		stall:     2 * time.Minute,
		maxSize:   256 << 30,
		firstWait: time.Second,
	}
}

// open follows redirects, and returns the first response that is not one. Its Request is the last request
// made. We do not use the standard client, because it would pass our conditions and a Referer on to other
// servers, and quote URLs in its errors.
func (c *client) open(ctx context.Context, start *url.URL, held record) (*http.Response, error) {
	at := start
	for range maxRedirects + 1 {
		response, err := c.send(ctx, at, held)
		if err != nil || !isRedirect(response.StatusCode) {
			return response, err
		}
		_ = response.Body.Close()
		if at, err = redirect(at, response.Header.Get("Location")); err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("the server redirects more than %d times; check the URL, and whether it needs a login", maxRedirects)
}

func isRedirect(status int) bool {
	switch status {
	case http.StatusMovedPermanently, http.StatusFound, http.StatusSeeOther, http.StatusTemporaryRedirect, http.StatusPermanentRedirect:
		return true
	}
	return false
}

// redirect returns the URL that a Location header leads to. The user name and password are carried over only to the
// same scheme, host and port, or from http to https on the same host with the default ports.
func redirect(from *url.URL, location string) (*url.URL, error) {
	to, err := from.Parse(location)
	if err != nil || location == "" || to.Hostname() == "" || to.Scheme != "http" && to.Scheme != "https" {
		return nil, errors.New("the server redirects to something that is not an http or https URL; check the URL")
	}
	if from.Scheme == "https" && to.Scheme == "http" && (mayHoldCredentials(from) || mayHoldCredentials(to)) {
		return nil, errors.New("the server redirects from https to http, which could expose credentials; give a URL that stays on https")
	}
	if to.User == nil && strings.EqualFold(to.Host, from.Host) && (to.Scheme == from.Scheme || to.Port() == "") {
		to.User = from.User
	}
	return to, nil
}

func mayHoldCredentials(u *url.URL) bool { return u.User != nil || u.RawQuery != "" }

// send makes one request. Reading the response's body fails if the download stalls.
func (c *client) send(ctx context.Context, u *url.URL, held record) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	target := *u
	target.RawQuery = strings.ReplaceAll(u.RawQuery, " ", "%20") // as a browser does for an Overpass query
	request := (&http.Request{Method: http.MethodGet, URL: &target, Header: http.Header{
		"User-Agent": {userAgent}, "Accept-Encoding": {"identity"},
	}}).WithContext(ctx)
	if u.User != nil {
		password, _ := u.User.Password()
		request.SetBasicAuth(u.User.Username(), password)
	}
	held.addConditions(request)
	response, err := c.transport.RoundTrip(request)
	if err != nil {
		cancel(nil)
		return nil, unanswered(err)
	}
	timer := time.AfterFunc(c.stall, func() { cancel(errStalled) })
	response.Body = &watchedBody{body: response.Body, ctx: ctx, cancel: cancel, timer: timer, stall: c.stall}
	return response, nil
}

func unanswered(err error) error {
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return fmt.Errorf("the server's certificate is not accepted (%s); check the URL and this machine's root certificates", unquoted(err))
	}
	return transient{cause: "no answer from the server (" + unquoted(err) + ")"}
}

var quoted = regexp.MustCompile(`"(\\.|[^"\\])*"`)

// unquoted returns the text of a network error without its quoted parts. Those are bytes from the server,
// which may echo the credentials in the request.
func unquoted(err error) string { return quoted.ReplaceAllString(err.Error(), "...") }

// refusal returns the error for a response that is not the file. It leaves out the server's own text,
// which may echo credentials.
func refusal(response *http.Response) error {
	status := response.StatusCode
	cause := strings.TrimSpace(fmt.Sprintf("the server answers %d %s", status, http.StatusText(status)))
	switch {
	case isTransient(status):
		return transient{cause: cause, wait: retryAfter(response.Header, time.Now())}
	case status == http.StatusUnauthorized || status == http.StatusForbidden:
		return errors.New(cause + "; check the URL's credentials")
	case status == http.StatusProxyAuthRequired:
		return errors.New(cause + "; check the credentials in HTTP_PROXY")
	}
	return errors.New(cause + "; check the URL")
}

// isTransient reports whether an HTTP status means a problem that may be over by the next attempt.
func isTransient(status int) bool {
	return status >= http.StatusInternalServerError || status == http.StatusRequestTimeout || status == http.StatusTooManyRequests
}

var errStalled = errors.New("stalled")

// A watchedBody cancels its request when too little arrives. All its errors but io.EOF are transient.
type watchedBody struct {
	body   io.ReadCloser
	ctx    context.Context
	cancel context.CancelCauseFunc
	timer  *time.Timer
	stall  time.Duration
	recent int // bytes since the timer was set
}

func (b *watchedBody) Read(p []byte) (int, error) {
	n, err := b.body.Read(p)
	if b.recent += n; b.recent >= minBytesPerTimeout {
		b.recent = 0
		b.timer.Reset(b.stall)
	}
	switch {
	case err != nil && errors.Is(context.Cause(b.ctx), errStalled):
		return n, transient{cause: fmt.Sprintf("the download stalls, with under %d KiB in %v", minBytesPerTimeout>>10, b.stall)}
	case err == nil || errors.Is(err, io.EOF):
		return n, err
	}
	return n, transient{cause: "the download is cut short (" + unquoted(err) + ")"}
}

func (b *watchedBody) Close() error {
	b.timer.Stop()
	defer b.cancel(nil)
	return b.body.Close()
}
