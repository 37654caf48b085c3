package piv

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"rodas/io/internal/numbering"
)

// These bound an inbox's memory.
const (
	mostWaiting    = 2048 // files; any more are found again later
	mostAside      = 64   // that wait although they are unreadable
	mostRemembered = 2048 // that are done; a file that comes later than so many is not noticed
)

// inbox finds the files of a folder that are new.
type inbox struct {
	dir     string
	waiting []*arrival // by their numbers
	pattern string     // of the series' names, once it is known

	known map[string]bool  // the paths that wait, or are remembered as done
	done  []numbering.Name // the oldest first
	floor []int64          // names with these numbers, or lower ones, are done

	nextListing time.Time
	failing     bool
}

func newInbox(dir string) *inbox { return &inbox{dir: dir, known: map[string]bool{}} }

// look adds the file that is expected next, if it is there. Now and then, or if it must, it lists the whole folder:
// rarely enough that a large one costs little. It reports a failure only once.
func (in *inbox) look(expected string, must bool) error {
	const share, soonest = 30, 25 * time.Millisecond
	if expected != "" && !in.known[expected] {
		if _, err := os.Stat(expected); err == nil {
			in.add(expected)
			in.sort()
		}
	}
	began := time.Now()
	if !must && began.Before(in.nextListing) {
		return nil
	}
	err := in.list()
	in.nextListing = time.Now().Add(max(share*time.Since(began), soonest))
	failedBefore := in.failing
	in.failing = err != nil
	if failedBefore {
		return nil
	}
	return err
}

func (in *inbox) list() error {
	dir, err := os.Open(in.dir)
	if err != nil {
		return err
	}
	defer func() { _ = dir.Close() }()
	for {
		names, err := dir.Readdirnames(mostWaiting)
		for _, name := range names {
			if path := filepath.Join(in.dir, name); !in.known[path] && mayBeFrame(name) {
				in.add(path)
			}
		}
		in.sort()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// mayBeFrame leaves out hidden files, and those that will be renamed once they are whole.
func mayBeFrame(name string) bool {
	temporary := []string{".tmp", ".part", ".partial", ".lock", ".swp"}
	hidden := strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || strings.HasSuffix(name, "~")
	return !hidden && !slices.Contains(temporary, strings.ToLower(filepath.Ext(name)))
}

func (in *inbox) add(path string) {
	name := numbering.NameOf(path)
	wanted := name.Pattern == in.pattern || in.pattern == "" && !summary.MatchString(filepath.Base(path))
	if wanted && name.Numbers != nil && (in.floor == nil || slices.Compare(name.Numbers, in.floor) > 0) {
		in.waiting = append(in.waiting, &arrival{Name: name})
		in.known[path] = true
	}
}

// sort orders the waiting files, and keeps the first of very many.
func (in *inbox) sort() {
	slices.SortStableFunc(in.waiting, func(a, b *arrival) int { return slices.Compare(a.Numbers, b.Numbers) })
	for len(in.waiting) > mostWaiting {
		in.drop(len(in.waiting) - 1)
	}
}

// drop forgets a waiting file, which may be found again.
func (in *inbox) drop(i int) {
	delete(in.known, in.waiting[i].Path)
	in.waiting = slices.Delete(in.waiting, i, i+1)
}

// finish marks a waiting file as done.
func (in *inbox) finish(i int) {
	in.done = append(in.done, in.waiting[i].Name)
	in.waiting = slices.Delete(in.waiting, i, i+1)
	if len(in.done) > mostRemembered {
		if oldest := in.done[0]; slices.Compare(oldest.Numbers, in.floor) > 0 && in.pattern != "" {
			in.floor = oldest.Numbers
		}
		delete(in.known, in.done[0].Path)
		in.done = in.done[1:]
	}
}

// forgetSurplus gives up the oldest of very many files that were set aside.
func (in *inbox) forgetSurplus() {
	for len(in.waiting) > mostAside && in.waiting[mostAside].aside {
		in.finish(0)
	}
}

// admitOnly keeps to the names of one pattern.
func (in *inbox) admitOnly(pattern string) {
	in.pattern = pattern
	for i, a := range slices.Backward(in.waiting) {
		if a.Pattern != pattern {
			in.drop(i)
		}
	}
}
