package cli

import (
	"bytes"
	"os"
	"reflect"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"syscall"
	"time"
)

// useHugePages asks for huge pages under the next size bytes of the heap, and under the rest as it grows,
// on a system that gives them only on request. Go never asks, and page faults and TLB misses can then take
// a third of a run.
//
// The request sticks to a range of addresses, and the heap reuses its lowest free ones first. So it is
// made for blocks that are freed at once. Untouched, they take no memory.
func useHugePages(size int) {
	mode, err := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if err != nil || !bytes.Contains(mode, []byte("[madvise]")) || strings.Contains(os.Getenv("GODEBUG"), "disablethp=1") {
		return
	}
	// The runtime would end the process if it were refused the addresses, as under ulimit -v.
	trial, err := syscall.Mmap(-1, 0, size+size/2, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil || syscall.Munmap(trial) != nil {
		return
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	// The runtime clears, and so touches, all of a block that begins in used memory. Small ones bound that.
	const blockSize = 8 << 20
	blocks := make([][]byte, max(1, size/blockSize))
	for i := range blocks {
		blocks[i] = make([]byte, blockSize)
		_ = syscall.Madvise(blocks[i], syscall.MADV_HUGEPAGE) // a refusal only costs time
	}
	go followHeap(reflect.ValueOf(blocks[0]).Pointer())
	runtime.KeepAlive(blocks)
	debug.FreeOSMemory()
}

// followHeap extends the request for huge pages whenever the heap, which lies after start, has grown. It
// watches the heap until the process ends.
func followHeap(start uintptr) {
	mapped, covered := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}, uint64(0)
	for range time.Tick(20 * time.Millisecond) {
		if metrics.Read(mapped); mapped[0].Value.Uint64() > covered {
			covered = mapped[0].Value.Uint64()
			// The range may end in addresses that are not in use. The system then refuses only those.
			_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, uintptr(covered), syscall.MADV_HUGEPAGE)
		}
	}
}
