package lu

/*
#cgo LDFLAGS: -lmetis
#include <metis.h>

int dissect(idx_t *n, idx_t *start, idx_t *neighbours, idx_t *options, idx_t *from, idx_t *to);
*/
import "C"

import (
	"fmt"
	"sync"
	"unsafe"

	"rodas/linalg"
)

// METIS keeps its random numbers in a global.
var metis sync.Mutex

// Order numbers the unknowns of a matrix with a symmetric pattern by nested
// dissection, which keeps its factors sparse. Unknown i goes to place[i].
func Order(pattern *linalg.CSR) (place []int32, err error) {
	start := make([]C.idx_t, 1, pattern.Rows+1)
	neighbours := make([]C.idx_t, 0, len(pattern.Col)+1)
	for i := range pattern.Rows {
		cols, _ := pattern.Row(i)
		for _, j := range cols {
			if int(j) != i {
				neighbours = append(neighbours, C.idx_t(j))
			}
		}
		start = append(start, C.idx_t(len(neighbours)))
	}
	n := C.idx_t(pattern.Rows)
	from, to := make([]C.idx_t, n), make([]C.idx_t, n)
	var options [C.METIS_NOPTIONS]C.idx_t

	metis.Lock()
	defer metis.Unlock()
	C.METIS_SetDefaultOptions(&options[0])
	options[C.METIS_OPTION_NSEPS] = 3
	status := C.dissect(&n, &start[0], unsafe.SliceData(neighbours), &options[0], &from[0], &to[0])
	if status != C.METIS_OK {
		return nil, fmt.Errorf("ordering the unknowns: METIS failed with status %d", int(status))
	}
	place = make([]int32, n)
	for i, p := range to {
		place[i] = int32(p)
	}
	return place, nil
}
