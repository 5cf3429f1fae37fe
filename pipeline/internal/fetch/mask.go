package fetch

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	// plainParameter matches the names of the query parameters that choose data, and so are no secret.
	plainParameter = regexp.MustCompile(`(?i)^(bbox|data|dl|download|format|raw)$`)
	longWord       = regexp.MustCompile(`[A-Za-z0-9]{12,}`)
)

// A Masker takes the secrets out of URLs. It puts the variables ${SECRET_1}, ${SECRET_2} and so on in their
// place, so that a URL works again once those are set. Its zero value is ready.
type Masker struct{ secrets []string }

// Mask returns a URL with variables in place of its secrets. These are the password, or the user name if there is no
// password; the elements of the path that look like a token; and the values in the query, except those that
// plainParameter matches. A URL that does not parse is masked whole. meanings says which variable stands for what, as
// in "SECRET_1 to the password".
func (m *Masker) Mask(address string) (masked string, meanings []string) {
	hide := func(text, meaning string) string {
		if strings.Trim(variable.ReplaceAllString(text, ""), ":") == "" {
			return text
		}
		if !slices.Contains(m.secrets, text) {
			m.secrets = append(m.secrets, text)
		}
		name := fmt.Sprint("SECRET_", slices.Index(m.secrets, text)+1)
		meanings = append(meanings, name+" to "+meaning)
		return "${" + name + "}"
	}
	w, _, err := split(address)
	if err != nil {
		masked = hide(address, "the whole URL, which is not valid as it is")
		return masked, meanings
	}
	if user, password, _ := strings.Cut(strings.TrimSuffix(w.user, "@"), ":"); password != "" {
		w.user = user + ":" + hide(password, "the password") + "@"
	} else if user != "" {
		w.user = hide(user, "the user name") + "@"
	}
	elements := strings.Split(w.path, "/")
	for i, element := range elements {
		name, parameters, has := strings.Cut(element, ";")
		if !fileName.MatchString(name) && looksLikeToken(name) {
			name = hide(name, fmt.Sprintf("element %d of the path", i))
		}
		if elements[i] = name; has {
			elements[i] += ";" + hide(parameters, `what follows ";" in the path`)
		}
	}
	masked = w.scheme + w.user + w.host + strings.Join(elements, "/")
	if w.query == "" {
		return masked, meanings
	}
	parameters := strings.Split(w.query[len("?"):], "&")
	for i, parameter := range parameters {
		// A parameter without a value may itself be a token. So may one that ends in "=", as Base64 can.
		if name, value, _ := strings.Cut(parameter, "="); strings.Trim(value, "=") == "" {
			parameters[i] = hide(parameter, fmt.Sprintf("part %d of the query", i+1))
		} else if !plainParameter.MatchString(name) {
			parameters[i] = name + "=" + hide(value, "the value of "+name)
		}
	}
	return masked + "?" + strings.Join(parameters, "&"), meanings
}

// looksLikeToken reports whether a text has a long run of letters mixed with digits or capitals.
func looksLikeToken(text string) bool {
	return slices.ContainsFunc(longWord.FindAllString(variable.ReplaceAllString(text, "/"), -1), func(word string) bool {
		return strings.Trim(word[1:], "abcdefghijklmnopqrstuvwxyz") != "" && strings.Trim(word, "0123456789") != ""
	})
}
