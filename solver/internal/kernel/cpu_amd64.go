package kernel

// #include "kernel.h"
import "C"

import "golang.org/x/sys/cpu"

func supported() []Kind {
	kinds := []Kind{{"sse2", 4, &C.simd128, &Kind{"sse2", 1, &C.single, nil}}}
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return kinds
	}
	avx2 := Kind{"avx2", 8, &C.avx2, &Kind{"avx2", 1, &C.avx2_single, nil}}
	if !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ {
		return append([]Kind{avx2}, kinds...)
	}
	return append([]Kind{{"avx512", 16, &C.avx512, &avx2}, avx2}, kinds...)
}
