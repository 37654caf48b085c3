package project

import (
	"bufio"
	"context"
	"errors"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestSeveralChangesAreOneStep(t *testing.T) {
	path := newProject(t)
	w := writer(t, path)
	for _, name := range []string{"a", "b", "c", "d"} {
		put(t, w, name, nil)
	}
	must(t, w.Commit(t.Context(), nil))
	if err := w.Delete(ref("a"), ref("absent"), ref("b")); !errors.Is(err, errNotFound) || w.Pending() != 0 {
		t.Errorf("got %v, with %d changes", err, w.Pending())
	}
	must(t, w.Delete(ref("a"), ref("b")))
	_, err := w.Replace([]Ref{ref("c")}, Meta{Ref: ref("e")}, nil)
	must(t, errors.Join(err, w.Close()))
	if n := reader(t, path).Staged(); n != 2 {
		t.Errorf("two actions left %d files", n)
	}
	must(t, writer(t, path).Commit(t.Context(), nil))
	wantNames(t, reader(t, path).Items("runs"), "d", "e")
}

func TestReferencesSurviveShrinking(t *testing.T) {
	path := newProject(t)
	w := writer(t, path)
	put(t, w, "big", newRun(10, 20000))
	put(t, w, "kept", newRun(3, 4))
	must(t, w.Commit(t.Context(), nil))
	h5py(t, path, "r+", `
f["notes/x"], f["notes/y"] = np.arange(5), np.arange(5) * 10
x, y = f["notes/x"], f["notes/y"]
x.make_scale("x")
y.dims[0].attach_scale(x)
f.attrs["region"] = y.regionref[1:3]
for name, options in (("plain", {}), ("packed", {"compression": "gzip"})):
    f.create_dataset(name, (4,), h5py.ref_dtype, **options)[:3] = [f["runs/kept"].ref, f["runs/big"].ref, f.ref]`)
	must(t, errors.Join(w.Delete(ref("big")), w.Rename(ref("kept"), "moved"), w.Commit(t.Context(), nil)))
	if size := len(content(t, path)); size > 100000 {
		t.Errorf("the file still has %d bytes", size)
	}
	h5py(t, path, "r", `
x, y, region = f["notes/x"], f["notes/y"], f.attrs["region"]
assert y.dims[0][0] == x and f[x.attrs["REFERENCE_LIST"][0][0]] == y
assert list(f[region][region]) == [10, 20]
for name in "plain", "packed":
    kept, deleted, root, null = f[name][()]
    assert f[kept] == f["runs/moved"] and f[root] == f["/"] and not deleted and not null`)
}

func TestOthersChangesAreNoticed(t *testing.T) {
	path := newProject(t)
	w := writer(t, path)
	put(t, w, "a", nil)
	p := reader(t, path)
	must(t, w.Commit(t.Context(), nil))
	if w.Changed() || !p.Changed() {
		t.Error("a commit is news to its writer, or none to a reader")
	}
	must(t, p.Reload())
	wantNames(t, p.Items("runs"), "a")
	must(t, p.Close())
	put(t, w, "b", nil)
	h5py(t, path, "r+", `del f["runs/a"]`)
	if !w.Changed() {
		t.Error("a change in place went unnoticed")
	}
	must(t, w.Reload())
	wantNames(t, w.Items("runs"), "b")
}

func TestSavingWaitsForAColleagueWhoIsWriting(t *testing.T) {
	path := newProject(t)
	h5py(t, path, "r", "pass")
	w := writer(t, path)
	put(t, w, "a", nil)
	colleague := exec.CommandContext(t.Context(), "/usr/bin/python3", "-c",
		"import sys, h5py\nwith h5py.File(sys.argv[1], 'r+') as f:\n print(flush=True); sys.stdin.read(); "+
			"f['late'] = [1]", path)
	in, err := colleague.StdinPipe()
	must(t, err)
	out, err := colleague.StdoutPipe()
	must(t, errors.Join(err, colleague.Start()))
	_, err = bufio.NewReader(out).ReadString('\n')
	must(t, err)
	wantError(t, w.Commit(t.Context(), nil), "open for writing")
	must(t, w.Load(Ref{"case", "case"}, new(note)))
	must(t, errors.Join(in.Close(), colleague.Wait(), w.Commit(t.Context(), nil)))
	h5py(t, path, "r", `assert f["late"][0] == 1 and "a" in f["runs"]`)
}

func TestCopyTakesStagedChangesOrLeavesNothing(t *testing.T) {
	path := newProject(t)
	w := writer(t, path)
	put(t, w, "a", newRun(10, 20000))
	_, err := w.Put(Meta{Ref: Ref{"bases", "b"}, Sources: []Source{{Ref: ref("a")}}}, note{"modes"})
	must(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := w.Copy(ctx, path+"2",
		CopyOptions{Progress: func(int64, int64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if litter, _ := filepath.Glob(path + "2*"); litter != nil {
		t.Errorf("%q is left", litter)
	}
	must(t, w.Copy(t.Context(), path+"2", CopyOptions{Hollow: map[string]string{"runs": "absent"}}))
	p := reader(t, path+"2")
	b, ok := p.Find(Ref{"bases", "b"})
	if !ok || b.Stale != "" || len(p.Items("runs")) != 0 || len(content(t, path+"2")) > 50000 {
		t.Errorf("got %v", p.Items())
	}
}
