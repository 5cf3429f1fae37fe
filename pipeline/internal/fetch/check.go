package fetch

import "fmt"

// CheckURL returns the error that [Get] would give before it asks a server, as for a variable that is not set.
func CheckURL(address string) error {
	w, _, err := split(address)
	if err == nil {
		_, err = w.expand()
	}
	if err != nil {
		return fmt.Errorf("%s: %w", Redact(address), err)
	}
	return nil
}
