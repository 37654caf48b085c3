package project

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// Any sequence of changes, commits and restarts leaves what a map would hold.
func TestWriterFollowsAMap(t *testing.T) {
	root := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		path := filepath.Join(root, newID())
		must(t, Create(path))
		w, err := OpenWriter(path)
		must(t, err)
		defer func() { must(t, w.Close()) }()
		model := map[string]string{}
		name := rapid.SampledFrom([]string{".", "a/b", "é 50%"})
		for step := range rapid.IntRange(1, 16).Draw(t, "steps") {
			a, b := name.Draw(t, "a"), name.Draw(t, "b")
			text, exists := model[a]
			switch rapid.SampledFrom([]string{"put", "rename", "commit", "delete", "restart"}).Draw(t, "action") {
			case "put":
				model[a] = fmt.Sprint(step)
				put(t, w, a, note{model[a]})
			case "rename":
				_, taken := model[b]
				if err := w.Rename(ref(a), b); (err == nil) != (exists && (!taken || a == b)) {
					t.Fatalf("rename: %v", err)
				} else if err == nil {
					delete(model, a)
					model[b] = text
				}
			case "delete":
				if err := w.Delete(ref(a)); errors.Is(err, errNotFound) == exists {
					t.Fatalf("delete: %v", err)
				}
				delete(model, a)
			case "commit":
				must(t, w.Commit(t.Context(), nil))
			case "restart":
				must(t, w.Close())
				w, err = OpenWriter(path)
				must(t, err)
			}
			got := map[string]string{}
			for _, it := range w.Items() {
				got[it.Name] = load[note](t, w.Project, it.Name).Text
			}
			if !maps.Equal(got, model) {
				t.Fatalf("got %v, want %v", got, model)
			}
		}
	})
}

func TestStalenessFollowsIDs(t *testing.T) {
	path := newProject(t)
	w := writer(t, path)
	a := put(t, w, "a", nil)
	put(t, w, "b", nil, "a")
	put(t, w, "c", nil, "b")
	put(t, w, "d", nil)
	wantStale := func(name, why string) {
		t.Helper()
		must(t, w.Commit(t.Context(), nil))
		if it, ok := reader(t, path).Find(ref(name)); !ok || it.Stale != why {
			t.Errorf("%s: got %q, want %q", name, it.Stale, why)
		}
	}
	must(t, w.Rename(ref("a"), "z"))
	wantStale("c", "")
	if b, _ := w.Find(ref("b")); b.Sources[0] != (Source{ref("z"), a.ID}) {
		t.Errorf("got the source %#v", b.Sources[0])
	}
	wantNames(t, w.Dependents(ref("z")), "b", "c")
	must(t, w.Rename(ref("z"), "a"))
	put(t, w, "a", nil)
	wantStale("b", "runs/a was replaced")
	wantStale("c", "runs/b is stale")
	wantNames(t, w.Dependents(ref("a")))
	must(t, w.Delete(ref("b")))
	wantStale("c", "runs/b was deleted")
}

func TestFailedActionsLeaveNoTrace(t *testing.T) {
	path := newProject(t)
	before := content(t, path)
	w := writer(t, path)
	for words, record := range map[string]any{
		"row 1 has 1 values": run{Velocity: [][]float32{{1, 2}, {3}}},
		"needs a tag":        struct{ A int }{},
		"a record is":        7,
		"no exported field": struct {
			A time.Time `h5:"a"`
		}{},
		"reserved": struct {
			A string `h5:"created"`
		}{},
	} {
		_, err := w.Put(Meta{Ref: ref("x")}, record)
		wantError(t, err, words)
		wantError(t, Create(path+"2", Initial{Meta{Ref: ref("x")}, record}), words)
	}
	for words, name := range map[string]string{"empty": "", "control": "a\nb", "255": strings.Repeat("x", 256)} {
		_, err := w.Put(Meta{Ref: ref(name)}, nil)
		wantError(t, err, words)
	}
	_, err := w.Put(Meta{Ref: ref("x"), Sources: []Source{{Ref: ref("y")}}}, nil)
	wantError(t, err, "made from runs/y: no such item")
	if err := Create(path); !errors.Is(err, fs.ErrExist) {
		t.Errorf("got %v", err)
	}
	must(t, w.Commit(t.Context(), nil))
	must(t, w.Close())
	if err := w.Delete(Ref{"case", "case"}); !errors.Is(err, fs.ErrClosed) {
		t.Errorf("got %v", err)
	}
	if !bytes.Equal(before, content(t, path)) {
		t.Error("the project changed")
	}
	wantAlone(t, path)
}

func TestBadFilesGetClearErrors(t *testing.T) {
	whole := content(t, newProject(t))
	write := func(data []byte) func(*testing.T, string) {
		return func(t *testing.T, path string) { must(t, os.WriteFile(path, data, 0o600)) }
	}
	for words, c := range map[string]struct {
		want error
		make func(t *testing.T, path string)
	}{
		"no such file": {fs.ErrNotExist, func(*testing.T, string) {}},
		"is empty":     {ErrNotProject, write(nil)},
		"not an HDF5":  {ErrNotProject, write([]byte("t,x,y,u,v\n"))},
		"truncated":    {ErrDamaged, write(whole[:len(whole)-1])},
		"damaged":      {ErrDamaged, write(whole[:20])},
		"folder":       {ErrNotProject, func(t *testing.T, path string) { must(t, os.Mkdir(path, 0o700)) }},
		"another kind": {ErrNotProject, func(t *testing.T, path string) {
			h5py(t, path, "w", `f.attrs["format"] = 3`)
		}},
		"format 2": {errNewerFormat, func(t *testing.T, path string) {
			write(whole)(t, path)
			h5py(t, path, "r+", `f.attrs["format_version"] = 3`)
		}},
	} {
		t.Run(words, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "p.h5")
			c.make(t, path)
			_, reading := Open(path)
			_, writing := OpenWriter(path)
			for _, err := range []error{reading, writing} {
				if !errors.Is(err, c.want) {
					t.Fatalf("got %v, want %v", err, c.want)
				}
				if rest, named := strings.CutPrefix(err.Error(), path); !named || !strings.Contains(rest, words) {
					t.Errorf("got %v", err)
				}
			}
			wantAlone(t, path)
		})
	}
}

const childProject = "RODAS_TEST_CHILD_PROJECT"

// TestMain lets a test run this program as a writer that waits to be killed.
func TestMain(m *testing.M) {
	path := os.Getenv(childProject)
	if path == "" {
		os.Exit(m.Run())
	}
	w, err := OpenWriter(path)
	if err == nil {
		_, err = w.Put(Meta{Ref: ref("finished")}, note{"kept"})
	}
	if err == nil {
		_, err = w.staging.draft(writerPrefix, nil)
	}
	fmt.Println(err)
	_, _ = io.Copy(io.Discard, os.Stdin)
	_ = w.Close()
}

func TestSecondWriterWaitsThenResumesAfterAKill(t *testing.T) {
	path := newProject(t)
	child := exec.CommandContext(t.Context(), os.Args[0])
	child.Env = append(os.Environ(), childProject+"="+path)
	_, err := child.StdinPipe()
	must(t, err)
	out, err := child.StdoutPipe()
	must(t, err)
	must(t, child.Start())
	if line, _ := bufio.NewReader(out).ReadString('\n'); line != "<nil>\n" {
		t.Fatalf("the child said %q", line)
	}
	_, err = OpenWriter(path)
	if held, ok := errors.AsType[*LockedError](err); !ok || held.PID != child.Process.Pid || held.User == "" {
		t.Errorf("got %v", err)
	}
	wantNames(t, reader(t, path).Items("runs"))
	must(t, child.Process.Kill())
	wantError(t, child.Wait(), "killed")

	w := writer(t, path)
	_, err = OpenWriter(path)
	wantError(t, err, fmt.Sprint("process ", os.Getpid()))
	must(t, w.Commit(t.Context(), nil))
	must(t, w.Close())
	if got := load[note](t, reader(t, path), "finished"); got.Text != "kept" {
		t.Errorf("got %v", got)
	}
	wantAlone(t, path)
}

// A kill between a commit's rename and its clearing up must not apply the
// changes twice: here that would lose the item.
func TestCommittedChangesAreNotReplayed(t *testing.T) {
	path := newProject(t)
	w := writer(t, path)
	put(t, w, "a", note{"precious"})
	must(t, w.Commit(t.Context(), nil))
	put(t, w, "b", nil)
	must(t, w.Delete(ref("b")))
	must(t, w.Rename(ref("a"), "b"))
	backup := t.TempDir()
	must(t, os.CopyFS(backup, os.DirFS(string(w.staging))))
	must(t, w.Commit(t.Context(), nil))
	must(t, w.Close())
	must(t, os.CopyFS(string(w.staging), os.DirFS(backup)))

	w = writer(t, path)
	if got := load[note](t, w.Project, "b"); got.Text != "precious" || w.Pending() != 0 {
		t.Errorf("got %v with %d changes pending", got, w.Pending())
	}
	must(t, w.Close())
	wantAlone(t, path)
}

func TestJobsStageWithoutTheLock(t *testing.T) {
	path := newProject(t)
	w := writer(t, path)
	meta := Meta{ref("job 1"), []Source{{Ref: Ref{"case", "case"}}}, []Setting{{"seed", "1"}}}
	staged, err := Stage(path, meta, note{"one"})
	must(t, err)
	wantNames(t, w.Items("runs"))
	got, err := w.Collect()
	must(t, err)
	if len(got) != 1 || got[0].ID != staged.ID || got[0].Stale != "" || !slices.Equal(got[0].Settings, meta.Settings) {
		t.Errorf("got %#v", got)
	}
	must(t, w.Close())
	_, err = Stage(path, Meta{Ref: ref("job 2")}, nil)
	must(t, err)
	must(t, os.WriteFile(w.staging.path(incomingPrefix+"cut.h5"), []byte("cut"), 0o600))

	w = writer(t, path)
	must(t, w.Commit(t.Context(), nil))
	wantNames(t, reader(t, path).Items("runs"), "job 1", "job 2")
	if warnings := w.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "cut.h5") {
		t.Errorf("got the warnings %q", warnings)
	}
}

func TestANewProjectInheritsNothingStaged(t *testing.T) {
	path := newProject(t)
	w := writer(t, path)
	put(t, w, "old", nil)
	must(t, w.Close())
	must(t, os.Remove(path))
	must(t, Create(path))
	wantAlone(t, path)
}
