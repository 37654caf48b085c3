package memory

import (
	"math"
	"regexp"
	"runtime/debug"
	"testing"
	"testing/fstest"
)

func TestRoom(t *testing.T) {
	const computer, group = "on this computer", "within the limit of this job or container"
	for name, test := range map[string]struct {
		files map[string]string
		want  room
	}{
		"no limits": {nil, room{1024 * 9000, computer}},
		"unknown":   {map[string]string{"proc/meminfo": ""}, room{bytes: math.Inf(1)}},
		"address space": {map[string]string{"proc/self/limits": "Max address space  2048000  unlimited  bytes\n"},
			room{1024*(2000-500) + 7, "under ulimit -v"}},
		"data": {
			map[string]string{"proc/self/limits": "Max data size  1024  unlimited  bytes\n"},
			room{0, "under ulimit -d"},
		},
		"version 2, limited above": {map[string]string{
			"proc/self/cgroup":                      "0::/job/step\n",
			"sys/fs/cgroup/job/step/memory.max":     "max\n",
			"sys/fs/cgroup/job/step/memory.current": "100\n",
			"sys/fs/cgroup/job/memory.max":          "5000\n",
			"sys/fs/cgroup/job/memory.current":      "4000\n",
			"sys/fs/cgroup/job/memory.stat":         "file 900\ninactive_file 300\nactive_file 20\n",
		}, room{1320, group}},
		"version 1, in a container": {map[string]string{
			"proc/self/cgroup":                           "5:cpu:/\n4:memory:/docker/abc\n0::/\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "5000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "4000\n",
			"sys/fs/cgroup/memory/memory.stat":           "inactive_file 1\ntotal_inactive_file 300\n",
		}, room{1300, group}},
	} {
		root := fstest.MapFS{
			"proc/meminfo":     {Data: []byte("MemFree: 1 kB\nMemAvailable:   8000 kB\nSwapFree: 1000 kB\n")},
			"proc/self/status": {Data: []byte("VmSize:\t 500 kB\nVmData:\t 200 kB\n")},
			"proc/self/limits": {Data: []byte("Max address space  unlimited  unlimited  bytes\n")},
		}
		for file, text := range test.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := (system{root}).room(7); got != test.want {
			t.Errorf("%s: the room is %v, not %v", name, got, test.want)
		}
	}
}

func TestCheck(t *testing.T) {
	if err := Check(2*small, "a little", "none"); err != nil {
		t.Error(err)
	}
	want := regexp.MustCompile(`^the work needs about 1000000\.0 GB of memory, and [\d.]+ [MG]B is free .+; do less$`)
	if err := Check(1e15, "the work", "do less"); err == nil || !want.MatchString(err.Error()) {
		t.Errorf("the refusal is %v", err)
	}
}

func TestLimitGarbage(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(math.MaxInt64))
	defer limiting.Store(false)
	for _, given := range []string{"off", ""} {
		t.Setenv("GOMEMLIMIT", given)
		LimitGarbage()
		if limit := debug.SetMemoryLimit(-1); (limit < 1e15) != (given == "") {
			t.Errorf("with GOMEMLIMIT=%s the limit is %d", given, limit)
		}
	}
}
