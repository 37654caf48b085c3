package project

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

const (
	// A holder touches its lock file every heartbeat. One that cannot be asked
	// counts as dead after silentAfter without that.
	heartbeat   = 5 * time.Second
	silentAfter = time.Minute
	// signingTime is how long the maker of an empty lock file gets to sign it.
	signingTime = 200 * time.Millisecond
)

// flock is a variable so that tests can stand in for other file systems.
var flock = syscall.Flock

var errLockLost = errors.New("its lock was removed or taken over, so another program may be writing; " +
	"open the project again")

// lock is the file P.h5.lock, made exclusively and signed by its holder.
//
// Where the file system has locks, the holder also keeps an flock on it, which
// the system drops when the holder dies. Elsewhere, and where a lock reaches
// only one machine, a holder's death is told by its process or its heartbeat.
type lock struct {
	file      *os.File
	signature []byte
	stop      chan struct{}
}

// acquire takes a project's lock without waiting for a holder. The lock file
// gets the access of like, unless that is nil.
func acquire(project string, like fs.FileInfo) (*lock, error) {
	path := project + ".lock"
	for range 100 {
		f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
		if errors.Is(err, fs.ErrExist) {
			if err := removeIfDead(project); err != nil {
				return nil, err
			}
			continue
		} else if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) {
			return nil, fmt.Errorf("its folder is read-only: %w", cause(err))
		} else if err != nil {
			return nil, fmt.Errorf("cannot write the lock file %s: %w", path, cause(err))
		}
		l := &lock{file: f, stop: make(chan struct{})}
		if err := l.sign(like); err != nil {
			if l.named() {
				_ = os.Remove(path)
			}
			_ = f.Close()
			return nil, fmt.Errorf("cannot write the lock file %s: %w", path, cause(err))
		}
		if l.held() { // unless we were so slow to sign that another took us for dead
			go l.beat()
			return l, nil
		}
		_ = f.Close()
	}
	return nil, new(LockedError)
}

// tryFlock locks a file without waiting. On a file system without locks it
// returns false and no error; a file in use is EWOULDBLOCK.
func tryFlock(f *os.File, how int) (bool, error) {
	err := flock(int(f.Fd()), how|syscall.LOCK_NB)
	if errors.Is(err, syscall.EACCES) { // as SMB has it
		return false, syscall.EWOULDBLOCK
	}
	if errors.Is(err, syscall.ENOLCK) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return false, nil
	}
	return err == nil, err
}

func (l *lock) sign(like fs.FileInfo) (err error) {
	if like != nil {
		if err := shareLike(l.file.Name(), like.Mode().Perm()|0o600, like); err != nil && l.named() {
			return err
		}
	}
	me := thisProcess()
	for range 100 { // another writer may be looking at the empty file
		me.Flock, err = tryFlock(l.file, syscall.LOCK_EX)
		if !errors.Is(err, syscall.EWOULDBLOCK) {
			break
		}
		time.Sleep(signingTime / 20)
	}
	if err != nil {
		return err
	}
	l.signature, err = json.Marshal(me)
	if err != nil {
		return err
	}
	if _, err := l.file.Write(l.signature); err != nil {
		return err
	}
	_ = l.file.Sync() // so that other machines see the name
	if lockBarsReading(l.file) {
		leaveCard(l.file.Name(), l.signature, like)
	}
	return nil
}

func (l *lock) beat() {
	ticker := time.NewTicker(heartbeat)
	defer ticker.Stop()
	for {
		select {
		case <-l.stop:
			return
		case <-ticker.C:
			if l.held() {
				_ = unix.Utimes(l.file.Name(), nil) // by the file server's clock
			}
		}
	}
}

// named reports whether the open file is still the one at the lock's path.
func (l *lock) named() bool {
	open, err := l.file.Stat()
	if err != nil {
		return false
	}
	named, err := files.Stat(l.file.Name())
	return err == nil && os.SameFile(open, named)
}

// held reports whether the lock is still ours.
func (l *lock) held() bool { return l.named() && bytes.Equal(signatureIn(l.file), l.signature) }

// release removes the file while it is still locked, then unlocks it.
func (l *lock) release() (err error) {
	close(l.stop)
	if l.held() {
		_ = os.Remove(l.file.Name() + cardSuffix) // there is seldom one
		err = os.Remove(l.file.Name())
	}
	return errors.Join(err, l.file.Close())
}

// removeIfDead clears a dead holder's lock file, or fails with a [*LockedError].
// It also returns nil if the file has changed hands, and is worth another look.
func removeIfDead(project string) error {
	path := project + ".lock"
	found, err := examineLock(path)
	for start := time.Now(); err == nil && found.PID == 0 && time.Since(start) < signingTime; {
		time.Sleep(signingTime / 20)
		found, err = examineLock(path)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return fmt.Errorf("cannot read the lock file %s: %w", path, cause(err))
	}
	now := stagingOf(project).clock
	if found.alive(now) {
		return &found.LockedError
	}
	// Only one writer at a time may look again and remove, or the slower would
	// remove the lock that the quicker has just made.
	turn := path + ".break"
	if err := os.Mkdir(turn, 0o777); errors.Is(err, fs.ErrExist) {
		if info, err := os.Lstat(turn); err == nil && now().Sub(info.ModTime()) > heartbeat {
			_ = os.Remove(turn) // its maker was killed
		}
		time.Sleep(heartbeat / 50)
		return nil
	} else if err != nil {
		return fmt.Errorf("its folder is read-only or full: %w", cause(err))
	}
	defer func() { _ = os.Remove(turn) }()
	if again, err := examineLock(path); err != nil || !again.same(found) {
		return nil
	}
	_ = os.Remove(path + cardSuffix) // there is seldom one
	if err := os.Remove(path); err != nil {
		return fmt.Errorf("cannot remove %s, which a dead program left: %w", path, cause(err))
	}
	return nil
}
