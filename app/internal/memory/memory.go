// Package memory refuses work that cannot fit, before it starts: Go cannot recover from a failed allocation.
package memory

import (
	"fmt"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"

	"rodas/app/internal/words"
)

const (
	small = 16e6 // bytes that are granted without a look at the system
	most  = 1e18 // within an int64
)

// Check returns an error if so many bytes, beyond those in use, cannot be had. The work is the subject of its
// sentence, as in "the DMD of 2000 frames", and the advice its end, as in "use fewer frames".
func Check(bytes float64, work, advice string) error {
	if bytes <= small {
		return nil
	}
	r := available()
	if bytes > r.bytes {
		debug.FreeOSMemory() // Garbage counts as in use until now.
		r = available()
	}
	if bytes > r.bytes {
		return fmt.Errorf("%s needs about %s of memory, and %s is free %s; %s",
			work, size(bytes), size(r.bytes), r.under, advice)
	}
	if limiting.Load() {
		limitHeap(r)
	}
	return nil
}

func size(bytes float64) string {
	if bytes == 0 {
		return "none"
	}
	return words.Size(int64(min(bytes, most)))
}

// limiting says that Go's soft memory limit is ours to set.
var limiting atomic.Bool

// LimitGarbage has Go collect garbage before memory runs out; by itself it waits until the heap has doubled.
// Each later [Check] renews the limit, as other programs come and go. A GOMEMLIMIT in the environment prevails.
func LimitGarbage() {
	if os.Getenv("GOGC") == "" { // The heap is mostly large arrays of numbers, which cost nothing to scan.
		debug.SetGCPercent(50)
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		limiting.Store(true)
		limitHeap(available())
	}
}

func limitHeap(r room) {
	const (
		share = 0.75 // The rest is for C libraries, and for what is allocated while a collection runs.
		least = 64e6 // Less would have the collector run without pause.
	)
	held, _ := heap()
	debug.SetMemoryLimit(int64(min(held+max(share*r.bytes, least), most)))
}

// heap returns the bytes that Go has in use, and those that it has mapped and can use again.
func heap() (held, idle float64) {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	idle = float64(samples[1].Value.Uint64() + samples[2].Value.Uint64())
	return float64(samples[0].Value.Uint64()) - idle, idle
}
