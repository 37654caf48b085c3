package kernel

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// vectors returns zeroed memory that the kernels will range over, on huge pages if the
// system has them: the sweeps jump about in more memory than small pages can map at once.
func vectors(n int) []float32 {
	s := make([]float32, n) // so large a slice starts on a page
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), 4*n)
	_ = unix.Madvise(bytes, unix.MADV_HUGEPAGE) // only advice
	return s
}
