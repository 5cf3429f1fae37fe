package queue

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"slices"
	"strings"
	"syscall"

	"github.com/jackc/pgx/v5/pgconn"
)

// A diagnosis explains a failure of the database: its cause, and the next step for the user.
type diagnosis struct {
	cause, step string
	// lasting says that waiting will not help.
	lasting bool
}

func lasting(err error) bool { return describe(err).lasting }

func databaseError(err error) error {
	d := describe(err)
	return fmt.Errorf("%w %s; %s", ErrDatabase, d.cause, d.step)
}

// describe explains a failure of the database. It never uses the text of a failure to connect, because
// that quotes the address, which may hold a password.
func describe(err error) diagnosis {
	const check = "check that PostgreSQL runs, and the host and port in the address"
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		_, connecting := errors.AsType[*pgconn.ConnectError](err)
		return describeRefusal(refusal, connecting)
	}
	if _, ok := errors.AsType[*net.DNSError](err); ok {
		return diagnosis{"has a host name that cannot be found", check, false}
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return diagnosis{"has a certificate that cannot be verified", "check sslmode and sslrootcert in the address", true}
	}
	if code, ok := errors.AsType[syscall.Errno](err); ok {
		return diagnosis{"cannot be reached (" + code.Error() + ")", check, false}
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return diagnosis{"does not answer", check, false}
	}
	return diagnosis{"broke off the connection", "check sslmode in the address, and the server's log", false}
}

func describeRefusal(e *pgconn.PgError, connecting bool) diagnosis {
	const seeLog = "see the server's log"
	class := e.Code[:min(2, len(e.Code))]
	switch {
	case class == "28":
		return diagnosis{"refuses the user or the password", "check them, and the server's pg_hba.conf", true}
	case e.Code == "3D000":
		return diagnosis{"does not exist", "make it with createdb, or check its name in the address", true}
	case e.Code == "53300":
		return diagnosis{"has no connection to spare", "raise its max_connections", false}
	// A lost connection, a deadlock, a lack of resources, a shutdown, an I/O error, or a read-only standby.
	case slices.Contains([]string{"08", "40", "53", "57", "58"}, class) || e.Code == "25006":
		return diagnosis{"is not available (SQLSTATE " + e.Code + ")", seeLog, false}
	case connecting:
		return diagnosis{"refuses the connection (SQLSTATE " + e.Code + ")", "check the settings in the address, and " + seeLog, true}
	}
	return diagnosis{"reports: " + e.Message, "give a database in which this user may create and change tables", true}
}

// transientCodes are the faults of a machine or its file system that may be over at the next attempt.
var transientCodes = []syscall.Errno{
	syscall.EIO, syscall.ESTALE, syscall.ETIMEDOUT, syscall.EINTR, syscall.EAGAIN, syscall.EMFILE, syscall.ENFILE,
	syscall.ENOMEM, syscall.ENOTCONN, syscall.ECONNRESET, syscall.ECONNABORTED, syscall.EHOSTDOWN, syscall.EHOSTUNREACH,
	syscall.ENETDOWN, syscall.ENETUNREACH,
}

// isTransient reports whether a task's error is worth another attempt. That includes a missing file. The task's inputs
// were there when it began, so the file must have been staged work, which can be made again.
func isTransient(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || mentionsTransient(err.Error())
}

// mentionsTransient looks for the text of a transient fault in a message. Comparing errors would not work, because the
// file readers and an ingest's listings keep only an error's text.
func mentionsTransient(message string) bool {
	return slices.ContainsFunc(transientCodes, func(code syscall.Errno) bool { return strings.Contains(message, code.Error()) })
}
