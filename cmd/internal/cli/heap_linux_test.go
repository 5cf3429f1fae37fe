package cli

import (
	"fmt"
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"
)

// used keeps the compiler from dropping an allocation.
var used []byte

func TestLaterAllocationsMayUseHugePages(t *testing.T) {
	if mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled"); !strings.Contains(string(mode), "[madvise]") {
		t.Skip("this system does not give huge pages on request")
	}
	if os.Getenv("FRESH_HEAP") == "" {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.timeout", "1m", "-test.run", "^"+t.Name()+"$")
		child.Env = append(os.Environ(), "FRESH_HEAP=1", "GODEBUG=")
		if out, err := child.CombinedOutput(); err != nil {
			t.Errorf("%v: %s", err, out)
		}
		return
	}
	used = make([]byte, 16<<20)
	used = nil
	runtime.GC()
	useHugePages(256 << 20)
	status, err := os.ReadFile("/proc/self/status")
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes int
	if _, _ = fmt.Sscan(peak, &kilobytes); kilobytes == 0 || kilobytes >= 256<<10 {
		t.Errorf("the blocks were touched: the peak is %d kB (%v)", kilobytes, err)
	}
	if flags := flagsOf(t, make([]byte, 64<<20)); !strings.Contains(flags, " hg") {
		t.Errorf("the block's range has %q", flags)
	}
	// The request reaches the rest of the heap a moment later. The test's own timeout ends the wait.
	for beyond := make([]byte, 1<<30); !strings.Contains(flagsOf(t, beyond), " hg"); {
		time.Sleep(10 * time.Millisecond)
	}
	useHugePages(1) // as under a tiny GOMEMLIMIT
}

// flagsOf returns the system's flags for the addresses in the middle of a block.
func flagsOf(t *testing.T, block []byte) string {
	t.Helper()
	defer runtime.KeepAlive(block)
	address := reflect.ValueOf(&block[len(block)/2]).Pointer()
	ranges, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		t.Fatal(err)
	}
	inside, flags := false, ""
	for line := range strings.Lines(string(ranges)) {
		var from, to uintptr
		if n, _ := fmt.Sscanf(line, "%x-%x", &from, &to); n == 2 {
			inside = from <= address && address < to
		} else if inside && strings.HasPrefix(line, "VmFlags:") {
			flags = line
		}
	}
	return flags
}
