//go:build linux

package cmd_test

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"outskirts/internal/fixture"
)

// queuePassword must appear in nothing that a command prints or writes.
const queuePassword = "hunter2secret"

// A cluster is a throw-away PostgreSQL on loopback.
type cluster struct {
	programs, dir, port string
	owner               *syscall.Credential
	server              *process
	databases           atomic.Int64
}

func newCluster(tb testing.TB) *cluster {
	tb.Helper()
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if len(found) == 0 {
		fixture.Missing(tb, "PostgreSQL (/usr/lib/postgresql/*/bin)")
	}
	dir, err := os.MkdirTemp("", "outskirts-pg-") //nolint:usetesting // another user cannot enter TempDir
	mustDo(tb, err)
	tb.Cleanup(func() { _ = os.RemoveAll(dir) })
	c := &cluster{programs: filepath.Dir(found[len(found)-1]), dir: dir}
	if os.Getuid() == 0 { // PostgreSQL refuses to run as root
		nobody, err := user.Lookup("nobody")
		mustDo(tb, err)
		uid, _ := strconv.Atoi(nobody.Uid)
		gid, _ := strconv.Atoi(nobody.Gid)
		mustDo(tb, os.Chown(dir, uid, gid))
		c.owner = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
	}
	secret := fixture.Write(tb, dir, "password", queuePassword)
	mustDo(tb, os.Chmod(secret, 0o644))
	launch(tb, c.command("initdb", "-D", "data", "-U", "tester", "-A", "scram-sha-256", "--pwfile", secret, "-E", "UTF8", "--no-locale", "--no-sync")).wantExit(0)
	free, err := net.Listen("tcp", "127.0.0.1:0")
	mustDo(tb, err)
	_, c.port, _ = net.SplitHostPort(free.Addr().String())
	mustDo(tb, free.Close())
	c.start(tb)
	return c
}

func (c *cluster) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(c.programs, name), args...)
	cmd.Dir, cmd.Env, cmd.SysProcAttr = c.dir, []string{"LC_ALL=C"}, &syscall.SysProcAttr{Credential: c.owner}
	return cmd
}

func (c *cluster) start(tb testing.TB) {
	tb.Helper()
	server := launch(tb, c.command("postgres", "-D", "data", "-h", "127.0.0.1", "-p", c.port, "-k", ""))
	tb.Cleanup(func() { server.signal(syscall.SIGQUIT).wait() })
	c.server = server.await("ready to accept connections")
}

// crash stops the server at once, without a checkpoint and without ending its clients' transactions.
func (c *cluster) crash() { c.server.signal(syscall.SIGQUIT).wait() }

// A database is one test's queue.
type database struct {
	tb      testing.TB
	cluster *cluster
	name    string
}

func (c *cluster) database(tb testing.TB) database {
	tb.Helper()
	name := fmt.Sprint("queue", c.databases.Add(1))
	database{tb, c, "postgres"}.sql("CREATE DATABASE " + name)
	return database{tb, c, name}
}

func (d database) url() string {
	return fmt.Sprintf("postgres://tester:%s@127.0.0.1:%s/%s", queuePassword, d.cluster.port, d.name)
}

func (d database) sql(query string) string {
	d.tb.Helper()
	text, err := d.cluster.command("psql", "-XAt", "-c", query, d.url()).CombinedOutput()
	if err != nil {
		d.tb.Fatalf("%s: %v\n%s", query, err, text)
	}
	return strings.TrimSpace(string(text))
}

// await waits until a query gives this answer.
func (d database) await(query, want string) {
	d.tb.Helper()
	got := ""
	eventually(d.tb, func() bool { got = d.sql(query); return got == want }, func() string { return fmt.Sprintf("%s gives %q, want %q", query, got, want) })
}

// wantJobs waits for the numbers of jobs, by their state and attempts, as in "completed/1:4 completed/2:1".
func (d database) wantJobs(want string) {
	d.tb.Helper()
	d.await(`SELECT string_agg(line, ' ' ORDER BY line) FROM (SELECT format('%s/%s:%s', state, attempt, count(*)) AS line FROM river_job GROUP BY state, attempt) t`, want)
}

// command returns one of our commands, which finds this queue in its environment.
func (d database) command(name string, args ...string) *exec.Cmd {
	c := command(name, args...)
	c.Env = append(os.Environ(), "OUTSKIRTS_QUEUE="+d.url())
	return c
}

func (d database) solve(args ...string) *process { return launch(d.tb, d.command("solve", args...)) }

func (d database) workers(n int, args ...string) []*process {
	all := make([]*process, n)
	for i := range all {
		all[i] = launch(d.tb, d.command("worker", append([]string{"--jobs", "1"}, args...)...))
	}
	return all
}

// A process is a command that runs beside the test, and ends with it at the latest.
type process struct {
	tb    testing.TB
	cmd   *exec.Cmd
	ended chan struct{}
	mu    sync.Mutex
	text  strings.Builder
}

func launch(tb testing.TB, c *exec.Cmd) *process {
	tb.Helper()
	p := &process{tb: tb, cmd: c, ended: make(chan struct{})}
	if c.SysProcAttr == nil {
		c.SysProcAttr = new(syscall.SysProcAttr)
	}
	c.Stdout, c.Stderr, c.SysProcAttr.Pdeathsig = p, p, syscall.SIGKILL
	mustDo(tb, c.Start())
	go func() {
		_ = c.Wait() // wantExit looks at the status
		close(p.ended)
	}()
	tb.Cleanup(func() {
		// The server logs the name of a setting that it does not know, whatever that is.
		if p.signal(syscall.SIGKILL).wait(); p.said(queuePassword) && filepath.Base(c.Path) != "postgres" {
			tb.Errorf("%s printed the password", c.Path)
		}
		if tb.Failed() {
			tb.Logf("%s (%d) said:\n%s", filepath.Base(c.Path), c.Process.Pid, p.output())
		}
	})
	return p
}

func (p *process) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.text.Write(text)
}

func (p *process) output() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.text.String()
}

func (p *process) said(text string) bool { return strings.Contains(p.output(), text) }

func (p *process) await(text string) *process {
	p.tb.Helper()
	eventually(p.tb, func() bool { return p.said(text) }, func() string { return fmt.Sprintf("%s has not said %q", p.cmd.Path, text) })
	return p
}

func (p *process) signal(s syscall.Signal) *process {
	_ = p.cmd.Process.Signal(s) // it may have ended
	return p
}

// longest only keeps a broken test from hanging.
const longest = 90 * time.Second

func (p *process) wait() {
	p.tb.Helper()
	select {
	case <-p.ended:
	case <-time.After(longest):
		p.tb.Fatalf("%s does not end", p.cmd.Path)
	}
}

func (p *process) wantExit(status int) *process {
	p.tb.Helper()
	if p.wait(); p.cmd.ProcessState.ExitCode() != status {
		p.tb.Fatalf("%s: %v, want exit status %d", p.cmd.Path, p.cmd.ProcessState, status)
	}
	return p
}

func eventually(tb testing.TB, holds func() bool, complaint func() string) {
	tb.Helper()
	for start := time.Now(); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > longest {
			tb.Fatal(complaint())
		}
	}
}

func mustDo(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
