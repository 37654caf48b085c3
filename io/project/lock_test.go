package project

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"
)

// withFlock makes every flock end as given: an error stands for a file system
// without locks, and nil for one whose locks reach only one machine.
func withFlock(t *testing.T, result error) {
	flock = func(int, int) error { return result }
	t.Cleanup(func() { flock = syscall.Flock })
}

func leaveLock(t *testing.T, path string, h holder, age time.Duration) {
	t.Helper()
	text, err := json.Marshal(h)
	must(t, err)
	must(t, os.WriteFile(path+".lock", text, 0o666))
	must(t, os.Chtimes(path+".lock", time.Time{}, time.Now().Add(-age)))
}

func deadProcess(t *testing.T) holder {
	cmd, h := exec.Command("true"), thisProcess()
	must(t, cmd.Run())
	h.PID = cmd.Process.Pid
	return h
}

var colleague = holder{
	LockedError: LockedError{User: "zoë", Host: "far", PID: 1, Since: time.Now()},
	Machine:     "another",
	Flock:       true,
}

func TestOneWriterWithoutFileLocks(t *testing.T) {
	for _, errno := range []syscall.Errno{syscall.ENOLCK, syscall.ENOTSUP, syscall.ENOSYS} {
		withFlock(t, errno)
		path := newProject(t)
		w := writer(t, path)
		_, err := OpenWriter(path)
		wantError(t, err, fmt.Sprint("process ", os.Getpid()))
		wantError(t, err, "no file lock")
		put(t, w, "a", nil)
		must(t, errors.Join(w.Commit(t.Context(), nil), w.Close()))
		leaveLock(t, path, deadProcess(t), 0)
		must(t, writer(t, path).Close())
		wantAlone(t, path)
	}
}

func TestAHolderElsewhereIsJudgedByItsHeartbeat(t *testing.T) {
	for _, result := range []error{nil, syscall.ENOLCK} {
		withFlock(t, result)
		path := newProject(t)
		leaveLock(t, path, colleague, silentAfter/2)
		_, err := OpenWriter(path)
		wantError(t, err, "zoë on far")
		if !reader(t, path).Locked() {
			t.Error("a reader sees no lock")
		}
		leaveLock(t, path, colleague, 2*silentAfter)
		if reader(t, path).Locked() {
			t.Error("a reader reports a stale lock as held")
		}
		must(t, writer(t, path).Close())
		wantAlone(t, path)
	}
}

func TestExactlyOneWriterTakesOverAStaleLock(t *testing.T) {
	path, dead := newProject(t), deadProcess(t)
	for round := range 10 {
		if round == 5 {
			withFlock(t, syscall.ENOLCK)
		}
		leaveLock(t, path, dead, 0)
		var writers sync.WaitGroup
		var winners atomic.Int32
		var locks [6]*lock
		for i := range locks {
			writers.Go(func() {
				var err error
				locks[i], err = acquire(path, nil)
				if err == nil {
					winners.Add(1)
				} else if _, locked := errors.AsType[*LockedError](err); !locked {
					t.Error(err)
				}
			})
		}
		writers.Wait()
		if winners.Load() != 1 {
			t.Fatalf("%d writers got the lock", winners.Load())
		}
		for _, l := range locks {
			if l != nil {
				must(t, l.release())
			}
		}
	}
	wantAlone(t, path)
}

// A laptop that wakes after its lock was taken must not undo the new holder's work, nor lose its own.
func TestAWriterThatLostItsLockStagesItsResult(t *testing.T) {
	withFlock(t, syscall.ENOLCK)
	path := newProject(t)
	sleeper := writer(t, path)
	put(t, sleeper, "early", nil)
	must(t, os.Chtimes(path+".lock", time.Time{}, time.Now().Add(-2*silentAfter)))
	next := writer(t, path)
	_, err := sleeper.Put(Meta{Ref: ref("late")}, nil)
	wantError(t, err, "taken over")
	wantError(t, sleeper.Commit(t.Context(), nil), "taken over")
	must(t, sleeper.Close())
	_, err = next.Collect()
	must(t, errors.Join(err, next.Commit(t.Context(), nil)))
	wantNames(t, reader(t, path).Items("runs"), "early", "late")
}
