package project

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// intercept puts a function before every file operation, until the result is called. Syncs are
// not carried out, as no test cuts the power.
func intercept(t *testing.T, with func(op operation, do func() error) error) (stop func()) {
	plain := perform
	perform = func(op operation, do func() error) error {
		if op.name == "sync" {
			do = func() error { return nil }
		}
		return with(op, do)
	}
	stop = func() { perform = plain }
	t.Cleanup(stop)
	return stop
}

// failure is a way for an operation to go wrong.
type failure struct {
	name    string
	moves   bool // it affects only renames and links
	lasting bool // all later operations fail too, as when the server has gone or the program is killed
	fail    func(op operation, do func() error) error
}

func refuse(operation, func() error) error { return syscall.EIO }

func removeTarget(op operation, _ func() error) error {
	_ = os.Remove(op.to)
	return syscall.ENOENT
}

func loseReply(_ operation, do func() error) error { return errors.Join(do(), syscall.ENOENT) }

var failures = []failure{
	{"refused", false, false, refuse},
	{"refused for good", false, true, refuse},
	{"target removed", true, false, removeTarget},
	{"target removed for good", true, true, removeTarget},
	{"reply lost", true, false, loseReply},
	{"reply lost for good", true, true, loseReply},
}

// failEach runs a trial for each failure of each operation. A trial passes its action to attempt.
func failEach(t *testing.T, trial func(t *testing.T, attempt func(action func() error) error)) {
	for _, f := range failures {
		t.Run(f.name, func(t *testing.T) {
			for n, reached := 1, true; reached && !t.Failed(); n++ {
				var failed operation
				quiet := intercept(t, func(_ operation, do func() error) error { return do() })
				trial(t, func(action func() error) error {
					count := 0
					defer intercept(t, func(op operation, do func() error) error {
						if f.lasting && count >= n {
							return syscall.EIO
						} else if f.moves && op.to == "" {
							return do()
						}
						count++
						if count != n {
							return do()
						}
						failed = op
						return f.fail(op, do)
					})()
					return action()
				})
				quiet()
				reached = failed.name != ""
				if t.Failed() || !reached && n == 1 {
					t.Errorf("at operation %d: %v", n, failed)
				}
			}
		})
	}
}

// projectFactory returns a function that makes a project with the runs "gone" and "old".
func projectFactory(t *testing.T) func(*testing.T) string {
	path := newProject(t)
	w := writer(t, path)
	put(t, w, "old", note{"old"})
	put(t, w, "gone", note{"gone"})
	must(t, w.Commit(t.Context(), nil))
	must(t, w.Close())
	// All trials start from links to one file, which then needs no screening.
	return func(t *testing.T) string {
		fresh := filepath.Join(t.TempDir(), "p.h5")
		must(t, os.Link(path, fresh))
		return fresh
	}
}

// wantRuns checks that a project has just these runs, each holding its name.
func wantRuns(t *testing.T, p *Project, want ...string) {
	t.Helper()
	wantNames(t, p.Items("runs"), want...)
	for _, name := range want {
		if got := load[note](t, p, name); got.Text != name {
			t.Errorf("%s holds %q", name, got.Text)
		}
	}
}

// wantSaved has a new writer save what is staged, and checks the outcome.
func wantSaved(t *testing.T, path string, want ...string) {
	t.Helper()
	w := writer(t, path)
	must(t, w.Commit(t.Context(), nil))
	wantRuns(t, w.Project, want...)
	must(t, w.Close())
	wantAlone(t, path)
}

func TestNoFailureOfASaveLosesAnything(t *testing.T) {
	freshProject := projectFactory(t)
	for name, want := range map[string][]string{"cloning": {"gone", "new", "old"}, "compacting": {"new", "old"}} {
		t.Run(name, func(t *testing.T) {
			failEach(t, func(t *testing.T, attempt func(func() error) error) {
				path := freshProject(t)
				w := writer(t, path)
				put(t, w, "new", note{"new"})
				if name == "compacting" {
					must(t, w.Delete(ref("gone")))
				}
				err := attempt(func() error { return w.Commit(t.Context(), nil) })
				wantRuns(t, w.Project, want...)
				must(t, w.Close())
				p := reader(t, path)
				if err == nil || len(p.Items("runs")) != 2 || p.Items("runs")[0].Name != "gone" {
					wantRuns(t, p, want...)
				} else {
					wantRuns(t, p, "gone", "old")
				}
				must(t, p.Close())
				wantSaved(t, path, want...)
			})
		})
	}
}

func TestNoFailureOfStagingLosesAnything(t *testing.T) {
	freshProject := projectFactory(t)
	failEach(t, func(t *testing.T, attempt func(func() error) error) {
		path := freshProject(t)
		w := writer(t, path)
		_, err := Stage(path, Meta{Ref: ref("job")}, note{"job"})
		must(t, err)
		err = attempt(func() error {
			_, _ = w.Collect() // what it misses must be there for the next writer
			_, err := w.Put(Meta{Ref: ref("new")}, note{"new"})
			return err
		})
		put(t, w, "later", note{"later"})
		must(t, errors.Join(w.Commit(t.Context(), nil), w.Close()))
		want := []string{"gone", "job", "later", "new", "old"}
		if err != nil && !strings.Contains(err.Error(), "it will have this result") {
			want = slices.Delete(want, 3, 4)
		}
		wantSaved(t, path, want...)
	})
}

func TestAFailedCopyLeavesAWholeProjectOrNone(t *testing.T) {
	p := reader(t, projectFactory(t)(t))
	failEach(t, func(t *testing.T, attempt func(func() error) error) {
		path := filepath.Join(t.TempDir(), "copy.h5")
		err := attempt(func() error { return p.Copy(t.Context(), path, CopyOptions{}) })
		if err != nil && vacant(path) == nil {
			must(t, p.Copy(t.Context(), path, CopyOptions{}))
		}
		wantSaved(t, path, "gone", "old")
	})
}

// likeSMB makes a rename over a project remove it and fail, and every later one fail too.
func likeSMB(t *testing.T, path string) (stop func()) {
	return intercept(t, func(op operation, do func() error) error {
		if op.name == "rename" && filepath.Base(op.to) == filepath.Base(path) {
			return removeTarget(op, do)
		}
		return do()
	})
}

// loseFile returns a writer whose save of the run "new" has removed the project's file.
func loseFile(t *testing.T) (string, *Writer) {
	path := newProject(t)
	w := writer(t, path)
	put(t, w, "new", note{"new"})
	defer likeSMB(t, path)()
	err := w.Commit(t.Context(), nil)
	wantError(t, err, sparePrefix)
	if !errors.Is(err, ErrMissing) || vacant(path) != nil {
		t.Fatalf("got %v", err)
	}
	return path, w
}

func TestEveryStartRecoversAMissingFile(t *testing.T) {
	for name, start := range map[string]func(t *testing.T, path string){
		"reader": func(t *testing.T, path string) {
			if got := reader(t, path).Warnings(); !slices.Equal(got, []string{restoredWarning}) {
				t.Errorf("got the warnings %q", got)
			}
		},
		"writer": func(t *testing.T, path string) { must(t, writer(t, path).Close()) },
		"symlink": func(t *testing.T, path string) {
			link := filepath.Join(t.TempDir(), "link.h5")
			must(t, os.Symlink(path, link))
			reader(t, link)
		},
		"create": func(t *testing.T, path string) {
			if err := Create(path); !errors.Is(err, fs.ErrExist) {
				t.Errorf("got %v", err)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			path, w := loseFile(t)
			must(t, w.Close())
			start(t, path)
			content(t, path)
			wantSaved(t, path, "new")
		})
	}
}

func TestWorkGoesOnWhileTheFileIsMissing(t *testing.T) {
	path, w := loseFile(t)
	wantRuns(t, reader(t, path), "new")
	must(t, w.Load(Ref{"case", "case"}, new(note)))
	put(t, w, "more", note{"more"})
	must(t, errors.Join(w.Commit(t.Context(), nil), w.Close()))
	wantAlone(t, path)
	wantRuns(t, reader(t, path), "more", "new")
}

func TestTheSpareIsKeptWhenAnotherFileReplacesTheProject(t *testing.T) {
	path, w := loseFile(t)
	must(t, w.Close())
	must(t, os.WriteFile(path, content(t, newProject(t)), 0o666))
	next := writer(t, path)
	kept, err := next.staging.list(keptPrefix)
	must(t, err)
	if len(kept) != 1 || !strings.Contains(fmt.Sprint(next.Warnings()), kept[0]) {
		t.Fatalf("kept %q, with the warnings %q", kept, next.Warnings())
	}
	wantRuns(t, reader(t, next.staging.path(kept[0])), "new")
}

func TestASaveClosesBothFilesBeforeItRenames(t *testing.T) {
	path := newProject(t)
	w, renames := writer(t, path), 0
	put(t, w, "a", nil)
	intercept(t, func(op operation, do func() error) error {
		if op.name != "rename" {
			return do()
		}
		renames++
		descriptors, _ := filepath.Glob("/proc/self/fd/*")
		for _, fd := range descriptors {
			name, _ := os.Readlink(fd)
			link, err := os.Lstat(fd) // the link of an O_PATH descriptor has no permissions
			if err == nil && link.Mode().Perm() != 0 && (name == op.path || name == op.to) {
				t.Errorf("%s is open", name)
			}
		}
		return do()
	})
	must(t, w.Commit(t.Context(), nil))
	if renames == 0 {
		t.Error("nothing was renamed")
	}
}
