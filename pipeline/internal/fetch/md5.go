package fetch

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
)

// longestMD5 is the number of bytes read of an .md5 file.
const longestMD5 = 4 << 10

// md5Line matches the start of what md5sum, BSD md5 or OpenSSL writes, and also a sum by itself.
var md5Line = regexp.MustCompile(`^\x{FEFF}?\s*(?:\\|MD5 ?\(.*\) ?= ?)?([0-9a-fA-F]{32})(?:\s|$)`)

// parseMD5 returns the sum that a file starts with, in lower case, or "".
func parseMD5(content []byte) string {
	if match := md5Line.FindSubmatch(content); match != nil {
		return strings.ToLower(string(match[1]))
	}
	return ""
}

// publishedMD5 returns the sum in the .md5 file next to the URL that answered. If there is none, it looks next to the
// URL that was asked for. It returns "" if neither has one. The URL that answered is tried first because a "-latest"
// URL redirects to a dated file, whose sum never changes.
func (c *client) publishedMD5(ctx context.Context, answered, asked *url.URL) (sum string, err error) {
	places := []*url.URL{answered}
	if location(asked) != location(answered) {
		places = append(places, asked)
	}
	for _, place := range places {
		beside := *place
		beside.Path, beside.RawPath = place.Path+".md5", place.EscapedPath()+".md5"
		err := c.retry(ctx, func() (err error) {
			sum, err = c.readMD5(ctx, &beside)
			return err
		})
		if err != nil {
			return "", fmt.Errorf("cannot fetch its .md5 file: %w", err)
		}
		if sum != "" {
			break
		}
	}
	return sum, nil
}

// readMD5 returns the sum in an .md5 file, or "" if the server has none. A file that is forbidden counts as
// none, and so does one that does not start with a sum, such as a web page. A transient failure is an error,
// since the file may well exist.
func (c *client) readMD5(ctx context.Context, u *url.URL) (string, error) {
	response, err := c.open(ctx, u, record{})
	if err != nil {
		return "", err
	}
	defer func() { _ = response.Body.Close() }()
	if isTransient(response.StatusCode) {
		return "", refusal(response)
	}
	if response.StatusCode != http.StatusOK {
		return "", nil
	}
	content, err := io.ReadAll(io.LimitReader(response.Body, longestMD5))
	return parseMD5(content), err
}
