package project

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"rodas/io/internal/h5"
)

// saveElsewhere saves a change, after which the former file cannot be read, as over NFS.
func saveElsewhere(t *testing.T, path string, change func(*Writer)) {
	old, err := os.OpenFile(path, os.O_WRONLY, 0)
	must(t, err)
	w := writer(t, path)
	change(w)
	must(t, errors.Join(w.Commit(t.Context(), nil), w.Close(), old.Truncate(0), old.Close()))
}

func TestASaveFromAnotherMachineIsNoDamage(t *testing.T) {
	path, record := newProject(t), newRun(8, 20000)
	saveElsewhere(t, path, func(w *Writer) {
		put(t, w, "kept", record)
		put(t, w, "replaced", record)
	})
	p := reader(t, path)
	rows, err := OpenRows[float32](p, ref("kept"), "velocity")
	must(t, err)
	saveElsewhere(t, path, func(w *Writer) {
		must(t, w.Rename(ref("kept"), "renamed"))
		put(t, w, "replaced", newRun(1, 1))
	})
	row := make([]float32, rows.Width())
	must(t, errors.Join(rows.Read(row, 7), rows.Close()))
	if !slices.Equal(row, record.Velocity[7]) ||
		!slices.Equal(load[run](t, p, "kept").Velocity[3], record.Velocity[3]) {
		t.Error("other values were read")
	}
	err = p.Load(ref("replaced"), new(run))
	wantError(t, err, "replaced or deleted")
	if errors.Is(err, ErrDamaged) {
		t.Errorf("got %v", err)
	}
	if v, err := p.Verify(t.Context(), nil); err != nil || len(v.Faults) > 0 || !p.Changed() {
		t.Errorf("got %v, %v; changed: %t", v.Faults, err, p.Changed())
	}
	copied := filepath.Join(t.TempDir(), "copy.h5")
	stale := true // the library takes the emptied file for zeros, where NFS would fail
	intercept(t, func(op operation, do func() error) error {
		if op.name == "write" && stale {
			stale = false
			return syscall.ESTALE
		}
		return do()
	})
	must(t, p.Copy(t.Context(), copied, CopyOptions{}))
	if stale {
		t.Error("ESTALE was never injected")
	}
	wantNames(t, reader(t, copied).Items("runs"), "renamed", "replaced")
}

func TestOpeningStartsOverAfterESTALE(t *testing.T) {
	path, stale := newProject(t), 0
	intercept(t, func(op operation, do func() error) error {
		if op.name == "read" && stale > 0 {
			stale--
			return errors.New("HDF5: unable to read superblock: Stale file handle")
		}
		return do()
	})
	stale = 2
	reader(t, path)
	stale = 2
	writer(t, path)
	stale = 1000
	if _, err := Open(path); !errors.Is(err, errSavedElsewhere) || errors.Is(err, ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

func TestALockOnSMBNamesItsHolder(t *testing.T) {
	plain := lockBarsReading
	lockBarsReading = func(*os.File) bool { return true }
	flock = func(fd, how int) error {
		if syscall.Flock(fd, how) != nil {
			return syscall.EACCES
		}
		return nil
	}
	t.Cleanup(func() { lockBarsReading, flock = plain, syscall.Flock })
	path := newProject(t)
	w := writer(t, path)
	wantHolder := func() {
		_, err := OpenWriter(path)
		locked, ok := errors.AsType[*LockedError](err)
		if !ok || locked.PID != os.Getpid() || !reader(t, path).Locked() {
			t.Errorf("got %v", err)
		}
	}
	wantHolder()
	must(t, os.Truncate(path+".lock", 0)) // others can read nothing of it
	wantHolder()
	must(t, os.WriteFile(path+".lock", w.lock.signature, 0o666))
	must(t, w.Close())
	wantAlone(t, path)
}

func TestAKilledH5pyIsToldFromALiveOne(t *testing.T) {
	path := newProject(t)
	h5py(t, path, "r", "pass")
	p := reader(t, path)
	colleague := exec.CommandContext(t.Context(), "/usr/bin/python3", "-c",
		"import sys, h5py\nf = h5py.File(sys.argv[1], 'r+'); f['x'] = [1]; f.flush(); print(flush=True); "+
			"sys.stdin.read()", path)
	_, inErr := colleague.StdinPipe()
	out, outErr := colleague.StdoutPipe()
	must(t, errors.Join(inErr, outErr, colleague.Start()))
	_, err := out.Read(make([]byte, 1))
	must(t, err)
	wantRefusals := func(words string) {
		t.Helper()
		_, readErr := Open(path)
		_, writeErr := OpenWriter(path)
		_, measurementErr := h5.Open(path)
		for _, err := range []error{readErr, writeErr, measurementErr, p.Reload()} {
			wantError(t, err, words)
		}
	}
	wantRefusals("close it there")
	must(t, colleague.Process.Kill())
	_ = colleague.Wait() // it was killed
	wantRefusals(fmt.Sprintf("h5clear -s '%s'", path))
}
