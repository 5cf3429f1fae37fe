package fetch

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

var (
	// extractPath matches a path that ends in an extract's file name. Such a path identifies the file, so a token in
	// the query cannot be what chooses it.
	extractPath = regexp.MustCompile(`(?i)\.(pbf|osm|xml|gz|bz2)$`)
	// credentialName matches the usual query parameters of tokens and of signed URLs. It leaves out
	// "key" and "id", which may just as well choose the file.
	credentialName = regexp.MustCompile(`(?i)^(x-amz-.*|x-goog-.*|.*(token|secret|password|signature|api[-_]?key|access[-_]?key([-_]?id)?)` +
		`|auth|authorization|jwt|sig|expires|policy|key-pair-id|googleaccessid|s[eprtv]|spr|sk(oid|tid|[estv]))$`)
)

var (
	errInvalid = errors.New("this is not a valid http or https URL; check it, and percent-encode " +
		`any "/", "?", "#" or "%" in a password and any "@" after the host`)
	errVariable = errors.New(`its "${" starts no variable; write ${NAME} with letters, digits and "_"`)
)

func hasScheme(address string) bool {
	scheme, _, found := strings.Cut(address, "://")
	scheme = strings.ToLower(scheme)
	return found && (scheme == "http" || scheme == "https")
}

// parse reads a URL that has no variables. Its error quotes none of it.
func parse(address string) (*url.URL, error) {
	u, err := url.Parse(address)
	if err != nil || !hasScheme(address) || u.Hostname() == "" {
		return nil, errInvalid
	}
	// In "http://user:12/34@host/" the parser takes the password for a port and a path.
	_, rest, _ := strings.Cut(address, "://")
	if end := strings.IndexAny(rest, "/?#"); end >= 0 && strings.ContainsAny(rest[:end], ":@") && strings.Contains(rest[end:], "@") {
		return nil, errInvalid
	}
	return u, nil
}

// location returns a URL without its user info, query and fragment.
func location(u *url.URL) string {
	return (&url.URL{Scheme: u.Scheme, Host: u.Host, Path: u.Path, RawPath: u.RawPath}).String()
}

// identity returns a hash of the parts of a URL that decide which file it gives. It leaves out what are
// known to be credentials. Any other parameter counts, because a needless download is better than a wrong
// file. The names of a URL's variables count too.
func identity(u *url.URL, variables ...string) string {
	query := strings.Split(u.RawQuery, "&")
	if extractPath.MatchString(u.Path) {
		query = slices.DeleteFunc(query, func(parameter string) bool {
			name, _, _ := strings.Cut(parameter, "=")
			return credentialName.MatchString(name)
		})
	}
	sum := sha256.Sum256([]byte(u.Scheme + "://" + strings.ToLower(u.Host) + u.EscapedPath() + "?" + strings.Join(append(query, variables...), "&")))
	return hex.EncodeToString(sum[:16])
}
