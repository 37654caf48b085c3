package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// room is how much more memory can be had, and what sets that.
type room struct {
	bytes float64
	under string
}

// lower takes another limit into account. One that is NaN, for want of a figure, has no effect.
func (r *room) lower(bytes float64, under string) {
	if bytes < r.bytes {
		*r = room{max(bytes, 0), under}
	}
}

func available() room {
	_, idle := heap()
	return system{os.DirFS("/")}.room(idle - addressReserve())
}

// addressReserve is the address space that work maps beside its data: Go's heap grows in steps, each thread gets a
// stack, and each that is inside OpenBLAS a buffer. OpenBLAS waits for ever for a buffer that it cannot map.
// Nested products keep two threads a core busy; under a ulimit, linalg lets at most eight in at once.
func addressReserve() float64 {
	const step, buffer, maxBuffers = 64 << 20, 128 << 20, 8
	threads := 2 * runtime.GOMAXPROCS(0)
	return float64(step + threads*stackBytes + min(threads, maxBuffers)*buffer)
}

// system reads Linux's figures from a root folder.
type system struct{ root fs.FS }

// room returns the tightest limit, or infinity if none is known. Those on address space are moved by spare.
func (s system) room(spare float64) room {
	const kB = 1024
	r := room{bytes: math.Inf(1)}
	r.lower(kB*(s.number("proc/meminfo", "MemAvailable:")+s.number("proc/meminfo", "SwapFree:")), "on this computer")
	for _, g := range s.controlGroups() {
		r.lower(s.groupRoom(g), "within the limit of this job or container")
	}
	for _, l := range []struct{ limit, use, under string }{
		{"Max address space", "VmSize:", "under ulimit -v"},
		{"Max data size", "VmData:", "under ulimit -d"},
	} {
		r.lower(s.number("proc/self/limits", l.limit)-kB*s.number("proc/self/status", l.use)+spare, l.under)
	}
	return r
}

// lines returns those of a file, or none if it cannot be read.
func (s system) lines(file string) []string {
	text, _ := fs.ReadFile(s.root, file)
	return strings.Split(string(text), "\n")
}

// number returns the number after a label that starts a line. It is NaN if there is none, as for "unlimited" or "max".
func (s system) number(file, label string) float64 {
	for _, line := range s.lines(file) {
		rest, labelled := strings.CutPrefix(line, label)
		if fields := strings.Fields(rest); labelled && len(fields) > 0 {
			if x, err := strconv.ParseFloat(fields[0], 64); err == nil {
				return x
			}
		}
	}
	return math.NaN()
}

// controlGroup is a cgroup's folder, with the names that its version gives to the figures.
type controlGroup struct {
	folder, limit, use string
	statPrefix         string
}

// controlGroups lists this process's groups and their ancestors, whose limits hold too.
// In a container, only the topmost folder may exist.
func (s system) controlGroups() (groups []controlGroup) {
	for _, line := range s.lines("proc/self/cgroup") {
		var g controlGroup
		fields := strings.SplitN(line, ":", 3) // number, controllers, path
		switch {
		case len(fields) < 3:
			continue
		case fields[1] == "":
			g = controlGroup{"sys/fs/cgroup", "memory.max", "memory.current", ""}
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			g = controlGroup{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"}
		default:
			continue
		}
		for name := range strings.SplitSeq(strings.TrimSuffix(fields[2], "/"), "/") {
			g.folder = path.Join(g.folder, name)
			groups = append(groups, g)
		}
	}
	return groups
}

// groupRoom is a group's limit less its use, not counting cached files, which the kernel gives up on demand.
func (s system) groupRoom(g controlGroup) float64 {
	free := s.number(path.Join(g.folder, g.limit), "") - s.number(path.Join(g.folder, g.use), "")
	for _, cache := range []string{"active_file", "inactive_file"} {
		if bytes := s.number(path.Join(g.folder, "memory.stat"), g.statPrefix+cache); bytes > 0 {
			free += bytes
		}
	}
	return free
}
