package fetch

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const (
	longestName = 120 // bytes
	defaultName = "download"
)

var (
	// device matches the file names that Windows keeps for itself.
	device = regexp.MustCompile(`(?i)^(con|prn|aux|nul|(com|lpt)\pN)(\.|$)`)
	// extractPath matches a path that ends in an extract's file name. The path then identifies the file,
	// so a token in the query does not.
	extractPath = regexp.MustCompile(`(?i)\.(pbf|osm|xml|gz|bz2)$`)
	// credentialName matches the usual query parameters of tokens and of signed URLs. It leaves out
	// "key" and "id", which may just as well choose the file.
	credentialName = regexp.MustCompile(`(?i)^(x-amz-.*|x-goog-.*|.*(token|secret|password|signature|api[-_]?key|access[-_]?key([-_]?id)?)` +
		`|auth|authorization|jwt|sig|expires|policy|key-pair-id|googleaccessid|s[eprtv]|spr|sk(oid|tid|[estv]))$`)
)

// IsURL reports whether a source is an http or https URL, in any letter case.
func IsURL(source string) bool {
	scheme, _, found := strings.Cut(source, "://")
	scheme = strings.ToLower(scheme)
	return found && (scheme == "http" || scheme == "https")
}

// Name returns a safe file name made from the last element of a URL's path. It is never "" and
// never a path, never starts with a dot, and holds nothing of the user info or the query.
func Name(url string) string {
	u, err := parse(url)
	if err != nil {
		return defaultName
	}
	path := strings.TrimRight(u.Path, "/")
	name := strings.Map(func(r rune) rune {
		if r == '.' || r == '-' || unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) {
			return r
		}
		return '_'
	}, path[strings.LastIndex(path, "/")+1:])
	// The end is kept, since it tells the file's kind.
	name = strings.Trim(strings.ToValidUTF8(name[max(0, len(name)-longestName):], ""), ".-")
	switch {
	case name == "":
		return defaultName
	case device.MatchString(name):
		return "_" + name
	}
	return name
}

// Redact returns a URL for messages: without user info, query or fragment. Of a URL that does
// not parse it keeps only the scheme, since any part of the rest may be a password.
func Redact(url string) string {
	if u, err := parse(url); err == nil {
		return withoutSecrets(u)
	}
	if scheme, _, _ := strings.Cut(url, "://"); IsURL(url) {
		return strings.ToLower(scheme) + "://..."
	}
	return "..."
}

var errInvalid = errors.New("this is not a valid http or https URL; check it, and percent-encode " +
	`any "/", "?", "#" or "%" in a password and any "@" after the host`)

// parse reads a URL that the user wrote. Its error quotes none of it.
func parse(address string) (*url.URL, error) {
	u, err := url.Parse(address)
	if err != nil || !IsURL(address) || u.Hostname() == "" {
		return nil, errInvalid
	}
	// In "http://user:12/34@host/" the parser takes the password for a port and a path.
	_, rest, _ := strings.Cut(address, "://")
	if end := strings.IndexAny(rest, "/?#"); end >= 0 && strings.ContainsAny(rest[:end], ":@") && strings.Contains(rest[end:], "@") {
		return nil, errInvalid
	}
	return u, nil
}

// withoutSecrets returns a URL without its user info, query and fragment.
func withoutSecrets(u *url.URL) string {
	return (&url.URL{Scheme: u.Scheme, Host: u.Host, Path: u.Path, RawPath: u.RawPath}).String()
}

// identity returns a hash of the parts of a URL that decide which file it gives. It leaves out what are
// known to be credentials. Any other parameter counts, because a needless download is better than a wrong
// file.
func identity(u *url.URL) string {
	query := strings.Split(u.RawQuery, "&")
	if extractPath.MatchString(u.Path) {
		query = slices.DeleteFunc(query, func(parameter string) bool {
			name, _, _ := strings.Cut(parameter, "=")
			return credentialName.MatchString(name)
		})
	}
	sum := sha256.Sum256([]byte(u.Scheme + "://" + strings.ToLower(u.Host) + u.EscapedPath() + "?" + strings.Join(query, "&")))
	return hex.EncodeToString(sum[:16])
}
