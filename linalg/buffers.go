package linalg

import (
	"math"
	"sync"
	"syscall"
)

// Each call that is inside OpenBLAS holds a buffer, and OpenBLAS waits for ever for one that it cannot map.
// So under ulimit -v or -d the callers take turns, however many cores there are.
const (
	bufferBytes = 128 << 20
	maxBuffers  = 8
)

// callers has a place for each buffer. It is nil if there is no limit.
var callers = sync.OnceValue(func() chan struct{} {
	if !limited(syscall.RLIMIT_AS) && !limited(syscall.RLIMIT_DATA) {
		return nil
	}
	if !canMap(bufferBytes) {
		panic("out of memory: ulimit -v or -d leaves less than the 128 MB that OpenBLAS needs")
	}
	buffers := maxBuffers
	for buffers > 1 && !canMap(2*buffers*bufferBytes) { // Half is left for data.
		buffers--
	}
	return make(chan struct{}, buffers)
})

// enter waits for a turn in OpenBLAS. Only C may be called until leave.
func enter() {
	if places := callers(); places != nil {
		places <- struct{}{}
	}
}

func leave() {
	if places := callers(); places != nil {
		<-places
	}
}

func limited(resource int) bool {
	var limit syscall.Rlimit
	return syscall.Getrlimit(resource, &limit) == nil && limit.Cur != math.MaxUint64
}

func canMap(bytes int) bool {
	const flags = syscall.MAP_PRIVATE | syscall.MAP_ANON | syscall.MAP_NORESERVE
	block, err := syscall.Mmap(-1, 0, bytes, syscall.PROT_READ|syscall.PROT_WRITE, flags)
	return err == nil && syscall.Munmap(block) == nil
}
