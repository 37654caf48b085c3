//go:build !amd64

package kernel

// #include "kernel.h"
import "C"

func supported() []Kind {
	return []Kind{{"simd128", 4, &C.simd128, &Kind{"simd128", 1, &C.single, nil}}}
}
