package h5

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"time"
)

// The library can crash, spin or exhaust the memory on damaged metadata. So
// before this process reads a file, a child walks all of its metadata (see
// walk.go). An object on which the child fails in any way is barred: this
// process never lets the library near it, and the rest of the file stays usable.

const (
	// maxCrashes is how many children may die on a file before it is given up.
	maxCrashes = 4
	// screenTimeout ends a child that waits for ever. One that spins ends itself.
	screenTimeout = 10 * time.Minute
)

// ErrNotScreened is a failure to examine a file. It says nothing about the file.
var ErrNotScreened = errors.New("the file could not be examined")

// Fault is something wrong with an object.
type Fault struct {
	Path string // such as "a/b"; empty for the top group
	Err  error
}

// finding is a line from the child. One without Why names the object that it is about to inspect.
type finding struct {
	Address uint64
	Path    string
	Why     string
}

// rootAddress stands for the file as a whole. No object lies there.
const rootAddress = 0

// version tells one content of a file from another.
type version struct {
	device, inode  uint64
	size, modified int64
}

func versionOf(info fs.FileInfo) version {
	v := version{size: info.Size(), modified: info.ModTime().UnixNano()}
	if stat, ok := info.Sys().(*syscall.Stat_t); ok {
		v.device, v.inode = stat.Dev, stat.Ino
	}
	return v
}

// screenings remembers the files that need no child.
type screenings struct {
	mu      sync.Mutex
	barred  map[version][]finding
	tainted bool // some file had barred objects, which may have been cloned into ours
}

var screened = screenings{barred: map[version][]finding{}}

func (s *screenings) lookup(v version) (barred []finding, known bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	barred, known = s.barred[v]
	return barred, known
}

func (s *screenings) remember(v version, barred []finding) {
	const most = 1 << 16
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.barred) >= most {
		clear(s.barred)
	}
	s.barred[v], s.tainted = barred, s.tainted || len(barred) > 0
}

// vouch spares a file that this process has just written its screening.
func (s *screenings) vouch(path string) {
	s.mu.Lock()
	tainted := s.tainted
	s.mu.Unlock()
	if info, err := os.Stat(path); err == nil && !tainted {
		s.remember(versionOf(info), nil)
	}
}

// screen returns the objects to bar in the file that is now at path.
func screen(path string) ([]finding, error) {
	for range 20 {
		before, err := os.Stat(path)
		if err != nil {
			return nil, nil //nolint:nilerr // the library fails likewise, and names the cause
		}
		if !before.Mode().IsRegular() {
			return nil, ErrNotHDF5
		}
		if barred, known := screened.lookup(versionOf(before)); known {
			return barred, nil
		}
		barred, err := examine(path)
		if after, statErr := os.Stat(path); statErr != nil || versionOf(after) != versionOf(before) {
			continue // it was saved meanwhile
		}
		if Stale(err) || slices.ContainsFunc(barred, func(f finding) bool { return Stale(errors.New(f.Why)) }) {
			continue // likewise, though NFS's cache of attributes hides it
		}
		if err == nil {
			screened.remember(versionOf(before), barred)
		}
		return barred, err
	}
	return nil, fmt.Errorf("%w: it keeps changing", ErrNotScreened)
}

// examine sends children through a file until one comes out at the other end.
func examine(path string) ([]finding, error) {
	var fatal []finding
	for len(fatal) < maxCrashes {
		lines, death, err := runChild(path, fatal)
		if err != nil {
			return nil, err
		}
		last := lines[len(lines)-1]
		if death != "" {
			last.Why = death
		}
		switch {
		case last.Address == rootAddress && last.Why != "":
			for _, known := range []error{ErrNotHDF5, ErrTruncated, ErrInUse} {
				if last.Why == known.Error() {
					return nil, known
				}
			}
			return nil, errors.New(last.Why)
		case death == "":
			return append(slices.DeleteFunc(lines, func(f finding) bool { return f.Why == "" }), fatal...), nil
		}
		fatal = append(fatal, last)
	}
	return nil, fmt.Errorf("/%s and other parts: %s", fatal[0].Path, fatal[0].Why)
}

// runChild returns a child's lines, which are at least one, and what killed it, if anything.
func runChild(path string, skip []finding) (lines []finding, death string, err error) {
	self := "/proc/self/exe" // which outlasts an upgrade of the program
	if _, err = os.Stat(self); err != nil {
		self, err = os.Executable()
	}
	path, pathErr := filepath.Abs(path)
	input, inputErr := json.Marshal(skip)
	if err = errors.Join(err, pathErr, inputErr); err != nil {
		return nil, "", fmt.Errorf("%w: %w", ErrNotScreened, err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), screenTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, self)
	cmd.Env = append(os.Environ(), childVariable+"="+path, "OPENBLAS_NUM_THREADS=1", "GOMAXPROCS=2", "GOTRACEBACK=none")
	cmd.Stdin = bytes.NewReader(input)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // out of reach of Ctrl-C
	out, err := cmd.Output()
	for line := range bytes.Lines(out) {
		if f := (finding{}); json.Unmarshal(line, &f) == nil {
			lines = append(lines, f)
		}
	}
	if len(lines) == 0 {
		return nil, "", fmt.Errorf("%w: the process for that did not start: %w", ErrNotScreened, cmp.Or(err, io.EOF))
	}
	status, _ := cmd.ProcessState.Sys().(syscall.WaitStatus)
	switch {
	case err == nil:
		return lines, "", nil
	case slices.Contains([]syscall.Signal{syscall.SIGKILL, syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP},
		status.Signal()):
		return nil, "", fmt.Errorf("%w: %w", ErrNotScreened, err)
	case status.ExitStatus() == spinning:
		return lines, "the HDF5 library never finishes reading it", nil
	}
	return lines, "the HDF5 library crashes on it", nil
}
