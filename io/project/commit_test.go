package project

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"golang.org/x/sync/errgroup"
)

func TestCommitKeepsModeAndSymlink(t *testing.T) {
	path := newProject(t)
	must(t, os.Chmod(path, 0o660))
	link := filepath.Join(t.TempDir(), "link.h5")
	must(t, os.Symlink(path, link))
	before, w := reader(t, path), writer(t, link)
	_, err := OpenWriter(path)
	wantError(t, err, "being changed by")
	put(t, w, "a", nil)
	must(t, w.Commit(t.Context(), nil))
	must(t, w.Close())
	for name, want := range map[string]fs.FileMode{path: 0o660, link: fs.ModeSymlink | 0o777} {
		if info, err := os.Lstat(name); err != nil || info.Mode() != want {
			t.Errorf("%s: got %v, %v", name, info, err)
		}
		wantAlone(t, name)
	}
	wantNames(t, reader(t, path).Items(), "case", "a")
	wantNames(t, before.Items(), "case")
	must(t, before.Load(Ref{"case", "case"}, new(note)))
}

func TestCommitSwapsNamesAndGivesSpaceBack(t *testing.T) {
	path := newProject(t)
	w := writer(t, path)
	big := newRun(80, 20000)
	put(t, w, "a", big)
	put(t, w, "b", big)
	put(t, w, "small", note{"1"})
	must(t, w.Commit(t.Context(), nil))
	full := len(content(t, path))

	for _, move := range [][2]string{{"a", "x"}, {"small", "a"}, {"x", "small"}} {
		must(t, w.Rename(ref(move[0]), move[1]))
	}
	must(t, w.Commit(t.Context(), nil))
	put(t, w, "a", note{load[note](t, w.Project, "a").Text + "2"})
	must(t, w.Commit(t.Context(), nil))
	if w.saved.header.Unused == 0 {
		t.Error("a small replacement was not made on a clone")
	}
	must(t, w.Delete(ref("b")))
	var last, end int64
	must(t, w.Commit(t.Context(), func(done, total int64) {
		if done < last || done > total {
			t.Errorf("progress went from %d to %d of %d", last, done, total)
		}
		last, end = done, total
	}))
	if size := len(content(t, path)); size > full*51/100 || last != end || last == 0 {
		t.Errorf("%d bytes became %d; progress ended at %d of %d", full, size, last, end)
	}
	p := reader(t, path)
	if !reflect.DeepEqual(load[run](t, p, "small"), big) || load[note](t, p, "a").Text != "12" {
		t.Error("the content changed")
	}
}

func TestCommitKeepsWhatAColleagueAdded(t *testing.T) {
	for name, extra := range map[string][2]string{
		"compacted":  {"", "import os; assert os.path.getsize(sys.argv[1]) < 200000"},
		"references": {`f.attrs["ref"] = f["notes/x"].ref`, `assert f[f.attrs["ref"]][2] == 2`},
	} {
		t.Run(name, func(t *testing.T) {
			path := newProject(t)
			w := writer(t, path)
			put(t, w, "big", newRun(10, 20000))
			must(t, w.Commit(t.Context(), nil))
			must(t, w.Delete(ref("big")))
			put(t, w, "clash", note{"ours"})
			h5py(t, path, "r+", `
f.attrs["author"] = "Zoë"
f["runs"].attrs["tags"] = ["a", "bc"]
f["runs"].attrs["none"] = h5py.Empty("f")
f["runs/clash"] = [7]
f["case/case/extra"] = ["p", "q"]
g = f.create_group("notes", track_order=True)
g["type"] = np.dtype("i2")
g.create_dataset("x", data=np.arange(5), dtype=g["type"], compression="lzf")
for i in range(20): g["x"].attrs[f"a{i}"] = str(i)
g["loop"], g["twin"], g["soft"] = g, g["x"], h5py.SoftLink("/notes/x")
g["far"] = h5py.ExternalLink("absent.h5", "/y")
`+extra[0])
			must(t, w.Commit(t.Context(), nil))
			wantNames(t, w.Items(), "case", "clash")
			if len(w.Warnings()) != 1 {
				t.Errorf("got the warnings %q", w.Warnings())
			}
			h5py(t, path, "r", `
assert f.attrs["author"] == "Zoë" and list(f["runs"].attrs["tags"]) == ["a", "bc"]
ours, theirs = sorted(f["runs"])
assert f["runs"][ours].attrs["text"] == b"ours" and f["runs"][theirs][0] == 7
assert list(f["case/case/extra"].asstr()) == ["p", "q"]
g = f["notes"]
assert g["loop"] == g and g["twin"] == g["x"] and g["soft"][4] == 4 and g["x"].attrs["a19"] == "19"
assert g.get("far", getlink=True).filename == "absent.h5" and g["type"].dtype == "i2"
`+extra[1])
		})
	}
}

func TestCommitNeverOverwritesAChangeItMissed(t *testing.T) {
	path := newProject(t)
	w := writer(t, path)
	put(t, w, "a", nil)
	edited := false
	wantError(t, w.Commit(t.Context(), func(done, _ int64) {
		if done > 0 && !edited {
			h5py(t, path, "r+", `f["late"] = [1]`)
			edited = true
		}
	}), "try again")
	must(t, w.Commit(t.Context(), nil))
	h5py(t, path, "r", `assert f["late"][0] == 1 and "a" in f["runs"]`)
}

func TestCancelledCommitChangesNothing(t *testing.T) {
	path := newProject(t)
	before, w := content(t, path), writer(t, path)
	put(t, w, "a", newRun(80, 20000))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var copied int64
	err := w.Commit(ctx, func(done, _ int64) {
		copied = done
		if done > 1e6 {
			cancel()
		}
	})
	staged, _ := w.staging.list("")
	if !errors.Is(err, context.Canceled) || copied > 2e6 || len(staged) != 1 || !bytes.Equal(before, content(t, path)) {
		t.Errorf("got %v after %d bytes, leaving %q", err, copied, staged)
	}
	must(t, w.Commit(t.Context(), nil))
	wantNames(t, reader(t, path).Items("runs"), "a")
}

func TestChangesDuringACommitWaitForTheNext(t *testing.T) {
	path := newProject(t)
	w := writer(t, path)
	put(t, w, "a", note{"first"})
	must(t, w.Commit(t.Context(), func(int64, int64) {
		if w.Pending() == 1 {
			must(t, w.Rename(ref("a"), "b"))
			put(t, w, "a", note{"second"})
		}
	}))
	wantNames(t, reader(t, path).Items("runs"), "a")
	if a, b := load[note](t, w.Project, "a"), load[note](t, w.Project, "b"); a.Text != "second" || b.Text != "first" {
		t.Errorf("got %v and %v", a, b)
	}
}

func TestGoroutinesShareAWriter(t *testing.T) {
	path := newProject(t)
	w := writer(t, path)
	var group errgroup.Group
	for worker := range 4 {
		group.Go(func() error {
			for i := range 15 {
				item := ref(fmt.Sprint(worker, "-", i))
				var got note
				_, err := w.Put(Meta{Ref: item}, note{item.Name})
				err = errors.Join(err, w.Load(item, &got))
				if i%4 == worker {
					err = errors.Join(err, w.Commit(t.Context(), nil))
				}
				if err != nil || got.Text != item.Name {
					return errors.Join(fmt.Errorf("%v holds %q", item, got.Text), err)
				}
			}
			return nil
		})
	}
	must(t, group.Wait())
	must(t, w.Commit(t.Context(), nil))
	must(t, w.Close())
	if n := len(reader(t, path).Items("runs")); n != 60 {
		t.Errorf("got %d items", n)
	}
	wantAlone(t, path)
}

// BenchmarkStore works on a project of 200 runs and 400 MB.
func BenchmarkStore(b *testing.B) {
	path := newProject(b)
	w, record := writer(b, path), newRun(50, 10000)
	for i := range 200 {
		put(b, w, fmt.Sprint(i), record)
	}
	must(b, w.Commit(b.Context(), nil))
	for _, c := range []struct {
		name string
		do   func(b *testing.B)
	}{
		{"OpenAndList", func(b *testing.B) {
			p, err := Open(path)
			must(b, err)
			p.Items()
			must(b, p.Close())
		}},
		{"Load2MB", func(b *testing.B) { load[run](b, w.Project, "7") }},
		{"CommitSmallChange", func(b *testing.B) {
			put(b, w, "note", note{"x"})
			must(b, w.Commit(b.Context(), nil))
		}},
		{"CommitCompacting", func(b *testing.B) {
			for i := range 3 {
				put(b, w, fmt.Sprint(i), record)
			}
			must(b, w.Commit(b.Context(), nil))
		}},
		{"Put2MB", func(b *testing.B) { put(b, w, "0", record) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				c.do(b)
			}
		})
	}
}
