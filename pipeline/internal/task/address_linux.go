package task

import "syscall"

// addressSpace returns the room for the heap under a limit on addresses, as ulimit -v sets it.
func addressSpace() (uint64, error) {
	const reserved = 1 << 30 // the addresses that the runtime and its threads take, but hardly use
	var limit syscall.Rlimit
	err := syscall.Getrlimit(syscall.RLIMIT_AS, &limit)
	return max(limit.Cur, reserved+leastLimit) - reserved, err
}
