package fetch

import (
	"cmp"
	"fmt"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const (
	longestName = 120 // bytes
	defaultName = "download"
	// variablePattern matches ${NAME}, which stands for an environment variable.
	variablePattern = `\$\{([A-Za-z_]\w*)\}`
)

var (
	variable        = regexp.MustCompile(variablePattern)
	leadingVariable = regexp.MustCompile(`^` + variablePattern)
	urlParts        = regexp.MustCompile(`(?s)^((?i:https?)://)?([^/?#]*@)?([^/?#]*)([^?#]*)(\?[^#]*)?`)
	// fileName matches an element of a path that names a file, or the endpoint of the OSM API or of Overpass.
	// Any other element may be a secret.
	fileName = regexp.MustCompile(`(?i)[^.]\.[a-z][a-z0-9]{1,3}$|^(map|interpreter)$`)
	// device matches the file names that Windows keeps for itself.
	device = regexp.MustCompile(`(?i)^(con|prn|aux|nul|(com|lpt)\pN)(\.|$)`)
	// needsEscape matches a character that must be percent-encoded in a password or a query's value. It also matches an
	// existing escape such as %2F, so that escaped can leave that alone.
	needsEscape = regexp.MustCompile(`(?s)%[0-9a-fA-F]{2}|[^\w.~:-]`)
)

// IsURL reports whether a source is an http or https URL, in any letter case, or starts with a ${NAME}.
func IsURL(source string) bool { return hasScheme(source) || leadingVariable.MatchString(source) }

// A written is a URL as the user wrote it, with its variables unexpanded and without its fragment. Each
// part has its own punctuation, so that together they give the URL.
type written struct{ scheme, user, host, path, query string }

// split takes a URL apart. It also returns a stand-in, which is the URL with a digit for each variable.
func split(address string) (w written, standIn *url.URL, err error) {
	text := variable.ReplaceAllString(leadingVariable.ReplaceAllString(address, "http://0"), "0")
	if strings.Contains(text, "${") {
		return w, nil, errVariable
	}
	if standIn, err = parse(text); err != nil {
		return w, nil, err
	}
	m := urlParts.FindStringSubmatch(address)
	return written{strings.ToLower(m[1]), m[2], m[3], m[4], m[5]}, standIn, nil
}

// expand returns the URL to request. In the user info and in a query's values, it escapes what a variable
// holds. Elsewhere a variable may hold any number of a URL's parts.
func (w written) expand() (*url.URL, error) {
	var unset string
	fill := func(text string, escape bool) string {
		return variable.ReplaceAllStringFunc(text, func(found string) string {
			name := found[len("${") : len(found)-len("}")]
			value := strings.TrimSpace(os.Getenv(name))
			if value == "" {
				unset = cmp.Or(unset, name)
			}
			if escape {
				return needsEscape.ReplaceAllStringFunc(value, escaped)
			}
			return value
		})
	}
	parameters := strings.Split(w.query, "&")
	text := w.scheme + fill(w.user, true) + fill(w.host+w.path, false)
	for i, parameter := range parameters {
		name, _, _ := strings.Cut(parameter, "=")
		parameters[i] = fill(name, false) + fill(parameter[len(name):], true)
	}
	if unset != "" {
		return nil, fmt.Errorf("the environment variable %s is not set, or is empty; set it where the job is run", unset)
	}
	return parse(text + strings.Join(parameters, "&"))
}

// escaped percent-encodes a match of needsEscape, unless that is an escape already.
func escaped(match string) string {
	if len(match) > 1 && match[0] == '%' {
		return match
	}
	return strings.ReplaceAll(url.QueryEscape(match), "+", "%20")
}

// elements returns the elements of the path, each without the parameters that may follow a ";". file is the index of
// the last element that names a file, or -1 if none does.
func (w written) elements() (all []string, file int) {
	file = -1
	for element := range strings.FieldsFuncSeq(w.path, func(r rune) bool { return r == '/' }) {
		if element, _, _ = strings.Cut(element, ";"); fileName.MatchString(element) {
			file = len(all)
		}
		all = append(all, element)
	}
	return all, file
}

// name returns a safe file name made from the name of the file in a URL's path. It is never "" and never a path, never
// starts with a dot, and holds nothing else of the URL. A variable in it is replaced by the variable's name, not by its
// value.
func name(address string) string {
	w, _, _ := split(address) // a URL that does not parse has no elements
	elements, file := w.elements()
	if file < 0 {
		return defaultName
	}
	name, _ := url.PathUnescape(variable.ReplaceAllString(elements[file], "$1")) // split has checked the escapes
	name = strings.Map(func(r rune) rune {
		if r == '.' || r == '-' || unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) {
			return r
		}
		return '_'
	}, name[strings.LastIndex(name, "/")+1:])
	// A name that is too long loses its start, since its end shows the file's kind.
	name = strings.Trim(strings.ToValidUTF8(name[max(0, len(name)-longestName):], ""), ".-")
	if device.MatchString(name) {
		return "_" + name
	}
	return cmp.Or(name, defaultName)
}

// Redact returns a URL for messages: its scheme, its host, the name of its file, and the elements of its
// path that are just a variable. Of a URL that does not parse it keeps only the scheme, since any part of
// the rest may be a password.
func Redact(address string) string {
	w, _, err := split(address)
	if scheme, _, _ := strings.Cut(address, "://"); err != nil && hasScheme(address) {
		return strings.ToLower(scheme) + "://..."
	} else if err != nil {
		return "..."
	}
	elements, file := w.elements()
	for i, element := range elements {
		if i != file && variable.FindString(element) != element {
			elements[i] = "..."
		}
	}
	return strings.Join(slices.Insert(slices.Compact(elements), 0, w.scheme+w.host), "/")
}
