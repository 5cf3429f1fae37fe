package queue

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

// The tests in cmd run the queue itself, with real processes. These cover the faults that they cannot cause.

func TestOnlyFaultsOfTheMachineAreRetried(t *testing.T) {
	read := func(code syscall.Errno) error { return &fs.PathError{Op: "read", Path: "x.osm", Err: code} }
	for _, c := range []struct {
		err  error
		want bool
	}{
		{read(syscall.EIO), true},
		{fmt.Errorf("writing: %w", read(syscall.ESTALE)), true},
		{errors.New("x.csv: cannot read it (" + syscall.ESTALE.Error() + "); check the path"), true},
		{read(syscall.EMFILE), true},
		{read(syscall.EISDIR), false},
		{errors.New("x.osm: the file is cut short: unexpected EOF; download or export it again"), false},
	} {
		if isTransient(c.err) != c.want {
			t.Errorf("isTransient(%q) is not %v", c.err, c.want)
		}
	}
}

func TestDatabaseFaultsAreWordedWithoutTheAddress(t *testing.T) {
	for _, c := range []struct {
		err     error
		want    string
		lasting bool
	}{
		{&net.DNSError{Name: "secret", Err: "no such host"}, "host name", false},
		{&pgconn.PgError{Code: "57P03", Message: "secret"}, "57P03", false},
		{&pgconn.PgError{Code: "53300", Message: "secret"}, "max_connections", false},
		{&pgconn.PgError{Code: "28000", Message: "secret"}, "pg_hba.conf", true},
		{&pgconn.PgError{Code: "42501", Message: "permission denied for schema public"}, "permission denied for schema public", true},
		{errors.New("secret"), "broke off", false},
	} {
		err := databaseError(c.err)
		if text := err.Error(); !strings.Contains(text, c.want) || strings.Contains(text, "secret") || lasting(c.err) != c.lasting || !errors.Is(err, ErrDatabase) {
			t.Errorf("%q: got %q, lasting %v", c.err, text, lasting(c.err))
		}
	}
}
