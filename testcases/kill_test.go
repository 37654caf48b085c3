package testcases_test

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// contents maps the path of each of a file's datasets to a digest of its values.
type contents map[string]string

const digestScript = `
import sys, json, hashlib, h5py
for line in sys.stdin:
    found = {}
    def visit(name, o):
        dict(o.attrs)
        if isinstance(o, h5py.Dataset):
            v = o[()]
            found[name] = hashlib.sha1(repr(v.tolist()).encode() if o.dtype == object else v.tobytes()).hexdigest()
    try:
        with h5py.File(json.loads(line), "r") as f:
            f.visititems(visit)
        print(json.dumps({"Found": found}), flush=True)
    except Exception as e:
        print(json.dumps({"Error": repr(e)}), flush=True)
`

// h5pyReader starts one h5py process, and returns a function that has it read every dataset of a file.
func h5pyReader(t *testing.T) func(*testing.T, string) contents {
	cmd := pythonCommand(digestScript)
	cmd.Stderr = os.Stderr
	in, err := cmd.StdinPipe()
	must(t, err)
	out, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() { must(t, errors.Join(in.Close(), cmd.Wait())) })
	var turn sync.Mutex
	answers := json.NewDecoder(bufio.NewReader(out))
	return func(t *testing.T, path string) contents {
		t.Helper()
		turn.Lock()
		defer turn.Unlock()
		var answer struct {
			Found contents
			Error string
		}
		must(t, json.NewEncoder(in).Encode(path))
		must(t, answers.Decode(&answer))
		if answer.Error != "" || len(answer.Found) == 0 {
			t.Fatalf("h5py cannot read %s: %s", path, answer.Error)
		}
		return answer.Found
	}
}

func (c contents) runs() (n int) {
	for name := range c {
		if strings.HasPrefix(name, "runs/") && strings.HasSuffix(name, "/velocity") {
			n++
		}
	}
	return n
}

// within reports whether other has all of c, unchanged.
func (c contents) within(other contents) bool {
	for name, digest := range c {
		if other[name] != digest {
			return false
		}
	}
	return true
}

func wantNoLitter(t *testing.T, path string) {
	t.Helper()
	if litter, _ := filepath.Glob(path + "?*"); litter != nil {
		t.Fatalf("left beside the project: %q", litter)
	}
}

// on returns a command's arguments with a project in its place.
func on(path string, command []string) []string {
	return slices.Insert(slices.Clone(command), 1, path)
}

// killedAfter runs the program, and kills it after a delay. That counts from its start or, if
// a path is given, from when that appears. It returns how long the program ran from then on.
func killedAfter(t *testing.T, delay time.Duration, path string, args []string) (ran time.Duration, killed bool) {
	cmd, ended := exec.Command(program(), args...), make(chan error, 1)
	must(t, cmd.Start())
	go func() { ended <- cmd.Wait() }()
	for ; path != "" && len(ended) == 0; time.Sleep(200 * time.Microsecond) {
		if _, err := os.Stat(path); err == nil {
			break
		}
	}
	began := time.Now()
	defer time.AfterFunc(delay, func() { _ = cmd.Process.Kill() }).Stop()
	err := <-ended
	killed = cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() == syscall.SIGKILL
	if !killed {
		must(t, err)
	}
	return time.Since(began), killed
}

func TestKillsLoseNothing(t *testing.T) {
	t.Parallel()
	killActions(t, 12)
}

func TestValidationOfFiftyKills(t *testing.T) {
	validating(t)
	killActions(t, mostKills)
}

const mostKills = 50

// killActions kills each of some actions so many times, or more until the kills have met two states.
func killActions(t *testing.T, kills int) {
	read, full := h5pyReader(t), tinyProject(t)
	partial := copyOf(t, full)
	rodas(t, "delete", partial, "train-002", "train-003", "test-001")
	for seed, c := range []struct {
		start   string
		command []string
	}{
		{partial, []string{"simulate", "--workers", "1"}},
		{full, []string{"import", probeTable(t), "--name", "probes"}},
		{full, []string{"assimilate", "window", "--name", "flow"}},
		{full, []string{"delete", "train-001", "train-003", "test-001", "window"}},
	} {
		t.Run(c.command[0], func(t *testing.T) {
			t.Parallel()
			done := copyOf(t, c.start)
			whole, _ := killedAfter(t, time.Hour, "", on(done, c.command))
			before, after := read(t, c.start), read(t, done)
			spans := [2]time.Duration{whole, whole / 2} // they follow the machine's load
			if maps.Equal(before, after) {
				t.Fatal("the action changed nothing")
			}
			random, outcomes := rand.New(rand.NewPCG(7, uint64(seed))), map[string]int{}
			for killed := 0; killed < kills || len(outcomes) < 2 && killed < mostKills; {
				// Every other kill comes after the writing has begun, which is a small part of the time.
				path, span, from := copyOf(t, c.start), &spans[killed%2], ""
				if killed%2 == 1 {
					from = path + ".staging"
				}
				delay := time.Duration(random.Float64() * float64(*span))
				if ran, hit := killedAfter(t, delay, from, on(path, c.command)); !hit {
					*span = ran
					continue
				}
				killed, *span = killed+1, *span+*span/10
				got := read(t, path)
				saved := maps.Equal(got, after)
				if !saved && !maps.Equal(got, before) {
					t.Fatalf("after a kill at %v the project is neither as before nor as after: %v", delay, got)
				}
				staged, _ := filepath.Glob(path + ".staging/change-*")
				drafts, _ := filepath.Glob(path + ".staging/*.part")
				outcomes[fmt.Sprintf("saved %t, staged %t, half written %t", saved, staged != nil, drafts != nil)]++
				if litter, _ := filepath.Glob(path + "?*"); litter == nil {
					continue
				}
				rodas(t, "save", path)
				wantNoLitter(t, path)
				got = read(t, path)
				switch {
				case !saved && c.command[0] == "simulate":
					if !before.within(got) || !got.within(after) || got.runs() != before.runs()+len(staged) {
						t.Fatalf("%d runs had finished at %v, and the next start has %v", len(staged), delay, got)
					}
				case saved || staged != nil:
					if !maps.Equal(got, after) {
						t.Fatalf("after a kill at %v the next start lost the result: %v", delay, got)
					}
				case !maps.Equal(got, before):
					t.Fatalf("after a kill at %v the next start saved half a result: %v", delay, got)
				}
			}
			t.Log(outcomes)
			if len(outcomes) < 2 {
				t.Error("every kill met the same state")
			}
		})
	}
}

// smallDisk returns a folder, and a function that runs the program with only so many bytes to write there.
func smallDisk(t *testing.T) (dir string, run func(free int64, args []string) *exec.Cmd, relieve func()) {
	// The namespace belongs to this thread and its children. The thread stays locked, and so ends with the test.
	runtime.LockOSThread()
	dir = t.TempDir()
	err := syscall.Unshare(syscall.CLONE_NEWNS)
	if err == nil {
		err = syscall.Mount("", "/", "", syscall.MS_REC|syscall.MS_PRIVATE, "")
	}
	if err == nil {
		err = syscall.Mount("none", dir, "tmpfs", 0, "size=8m")
	}
	if err != nil {
		t.Logf("No disk can be mounted (%v), so a limit on the size of files stands in for a full one.", err)
		return dir, func(free int64, args []string) *exec.Cmd {
			limited := fmt.Sprintf(`ulimit -f %d && exec "$@"`, free/512)
			return exec.Command("sh", append([]string{"-c", limited, "sh", program()}, args...)...)
		}, func() {}
	}
	t.Cleanup(func() { must(t, syscall.Unmount(dir, syscall.MNT_DETACH)) })
	ballast := filepath.Join(dir, "ballast")
	return dir, func(free int64, args []string) *exec.Cmd {
		var disk syscall.Statfs_t
		must(t, syscall.Statfs(dir, &disk))
		must(t, os.WriteFile(ballast, make([]byte, int64(disk.Bavail)*disk.Bsize-free), 0o600))
		return exec.Command(program(), args...)
	}, func() { must(t, os.Remove(ballast)) }
}

func TestAFullDiskLosesNothing(t *testing.T) {
	t.Parallel()
	start, table := tinyProject(t), probeTable(t)
	// The library's own copy serves for datasets like these.
	output(t, pythonCommand(`import sys, h5py, numpy as np
with h5py.File(sys.argv[1], "r+") as f:
    f["notes/plain"], f["notes/texts"] = np.arange(30000.0), ["note %d" % i for i in range(3000)]`, start))
	original, err := os.ReadFile(start)
	must(t, err)
	dir, run, relieve := smallDisk(t)
	read, path := h5pyReader(t), filepath.Join(dir, "p.h5")
	before := read(t, start)
	for _, command := range [][]string{{"import", table, "--name", "probes"}, {"delete", "train-001", "train-002"}} {
		done := copyOf(t, start)
		rodas(t, on(done, command)...)
		after, failures := read(t, done), 0
		for free := int64(0); ; free += 4096 + free/2 {
			must(t, os.WriteFile(path, original, 0o600))
			cmd := run(free, on(path, command))
			out, err := cmd.CombinedOutput()
			relieve()
			if err == nil {
				break
			}
			failures++
			said := strings.ToLower(string(out))
			saysFull := strings.Contains(said, "no space left") || strings.Contains(said, "too large")
			if cmd.ProcessState.ExitCode() != 1 || !saysFull {
				t.Fatalf("%s with %d bytes free: %v\n%s", command[0], free, err, out)
			}
			if !maps.Equal(read(t, path), before) {
				t.Fatalf("%s with %d bytes free changed the project", command[0], free)
			}
			want := before
			if strings.Contains(said, "is kept") {
				want = after
				rodas(t, "save", path)
			}
			wantNoLitter(t, path)
			if !maps.Equal(read(t, path), want) {
				t.Fatalf("%s with %d bytes free did not do as it said:\n%s", command[0], free, out)
			}
		}
		wantNoLitter(t, path)
		if failures < 8 || !maps.Equal(read(t, path), after) {
			t.Errorf("%s failed %d times, or then gave another result", command[0], failures)
		}
	}
}
