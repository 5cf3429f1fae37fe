//go:build unix

package locate

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"
)

var (
	peerTable      = flag.String("table", "", "the file to which BenchmarkPeers writes its table")
	peerDemand     = flag.Int("demand", 200, "the rows of that table")
	peerCandidates = flag.Int("candidates", 500, "its columns")
	peerNew        = flag.Int("new", 5, "how many of them to open")
)

// BenchmarkPeers solves a table, and leaves it for scripts/bench/median.py.
func BenchmarkPeers(b *testing.B) {
	if *peerTable == "" {
		b.Skip("scripts/bench.sh runs this, in its rows spopt and highs")
	}
	p := countryside(1, *peerDemand, *peerCandidates)
	p.New = *peerNew
	var text []byte
	for i, costs := range p.Cost {
		text = fmt.Appendln(text, p.Amount[i], strings.Trim(fmt.Sprint(costs), "[]"))
	}
	if err := os.WriteFile(*peerTable, text, 0o666); err != nil {
		b.Fatal(err)
	}
	var plan Plan
	start := cpuNanoseconds(b)
	for b.Loop() {
		plan = mustSolve(b, p, proved)
	}
	b.ReportMetric(float64(cpuNanoseconds(b)-start)/float64(b.N), "cpu-ns/op")
	b.ReportMetric(plan.Total, "total")
}

func cpuNanoseconds(b *testing.B) int64 {
	b.Helper()
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return usage.Utime.Nano() + usage.Stime.Nano()
}
