package project

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"strconv"
	"strings"
	"syscall"
	"time"
	"unicode"

	"golang.org/x/sys/unix"
)

// LockedError says that another writer has the project. What is not known of
// the holder is zero.
type LockedError struct {
	User  string    `json:"user"`
	Host  string    `json:"host"`
	PID   int       `json:"pid"`
	Since time.Time `json:"since"`

	note string
}

// Error names the holder.
func (e *LockedError) Error() string {
	who := "another program"
	if e.Host != "" {
		who = fmt.Sprintf("%s on %s (process %d, since %s)",
			e.User, e.Host, e.PID, e.Since.Local().Format(time.DateTime))
	} else if e.PID != 0 {
		who = fmt.Sprintf("%s (process %d)", e.User, e.PID)
	}
	return "the project is being changed by " + strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return -1
		}
		return r
	}, who) + e.note
}

// holder is what a lock file says.
type holder struct {
	LockedError
	Machine string `json:"machine"` // in which PID means this process
	Flock   bool   `json:"flock"`
}

func thisProcess() holder {
	host, _ := os.Hostname()
	who := LockedError{User: userName(os.Getuid()), Host: host, PID: os.Getpid(), Since: time.Now()}
	return holder{LockedError: who, Machine: thisMachine()}
}

func userName(uid int) string {
	if u, err := user.LookupId(strconv.Itoa(uid)); err == nil {
		return u.Username
	}
	return "user " + strconv.Itoa(uid)
}

// thisMachine names this boot and this container. It is empty if they are unknown.
func thisMachine() string {
	boot, err := os.ReadFile("/proc/sys/kernel/random/boot_id")
	processes, _ := os.Readlink("/proc/self/ns/pid")
	if err != nil {
		return ""
	}
	return strings.TrimSpace(string(boot)) + " " + processes
}

func signatureIn(f *os.File) []byte {
	text := make([]byte, 4096)
	n, _ := f.ReadAt(text, 0)
	return text[:n]
}

// On SMB a lock keeps others from reading the lock file. There its holder
// leaves a copy of the signature in a card, P.h5.lock.holder.
const cardSuffix = ".holder"

// lockBarsReading is a variable so that tests can stand in for SMB.
var lockBarsReading = func(f *os.File) bool {
	var disk unix.Statfs_t
	if unix.Fstatfs(int(f.Fd()), &disk) != nil {
		return false
	}
	kind := uint32(disk.Type)
	return kind == unix.CIFS_SUPER_MAGIC || kind == unix.SMB2_SUPER_MAGIC
}

// leaveCard does its best: without a card the lock holds all the same.
func leaveCard(lockPath string, signature []byte, like fs.FileInfo) {
	path := lockPath + cardSuffix
	_ = os.Remove(path)
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return
	}
	_, _ = f.Write(signature)
	_ = f.Close()
	if like != nil {
		_ = shareLike(path, like.Mode().Perm()|0o600, like)
	}
}

// readCard returns the holder that a lock's card names, if there is one.
func readCard(lockPath string) (h holder) {
	f, err := os.OpenFile(lockPath+cardSuffix, os.O_RDONLY|syscall.O_NOFOLLOW|syscall.O_NONBLOCK, 0)
	if err != nil {
		return holder{}
	}
	defer func() { _ = f.Close() }()
	if json.Unmarshal(signatureIn(f), &h) != nil {
		return holder{}
	}
	return h
}

// sighting is a look at someone else's lock file.
type sighting struct {
	holder
	info fs.FileInfo
	// What an flock said. Neither is set if none could be tried.
	inUse, unlocked bool
}

func examineLock(path string) (s sighting, err error) {
	s.info, err = os.Lstat(path)
	if err != nil {
		return s, err
	} else if !s.info.Mode().IsRegular() {
		return s, errors.New("it is not a plain file")
	}
	f, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NOFOLLOW|syscall.O_NONBLOCK, 0)
	if errors.Is(err, fs.ErrPermission) {
		return s, nil // its age is all there is to go by
	} else if err != nil {
		return s, err
	}
	defer func() { _ = f.Close() }()
	// A holder locks before it signs, so the signature is read first.
	if json.Unmarshal(signatureIn(f), &s.holder) != nil {
		s.holder = holder{}
	}
	s.unlocked, err = tryFlock(f, syscall.LOCK_SH)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		s.inUse = true
		if s.PID == 0 {
			s.holder = readCard(path)
		}
	} else if err != nil {
		return s, err
	}
	s.info, err = f.Stat()
	return s, err
}

func (s sighting) same(other sighting) bool {
	sameFile := os.SameFile(s.info, other.info) && s.info.ModTime().Equal(other.info.ModTime())
	return sameFile && s.PID == other.PID && s.inUse == other.inUse
}

// alive reports whether the holder may still be at work. If only its heartbeat
// says so, the error's text says that too.
func (s *sighting) alive(now func() time.Time) bool {
	host, _ := os.Hostname()
	here := s.Machine != "" && s.Machine == thisMachine()
	switch {
	case s.inUse:
		return true
	case s.unlocked && (s.PID == 0 || s.Flock && (here || s.Host == host)):
		return false
	case here && s.PID > 0 && errors.Is(syscall.Kill(s.PID, 0), syscall.ESRCH):
		return false
	}
	s.note = "; no file lock confirms that here, so if that program has died, the project is free a minute later"
	return now().Sub(s.info.ModTime()).Abs() < silentAfter
}

// clock returns the time by the file server, whose clock may differ from ours.
func (s staging) clock() time.Time {
	if path, err := s.draft(writerPrefix, nil); err == nil {
		defer s.drop(path)
		if info, err := os.Stat(path); err == nil {
			return info.ModTime()
		}
	}
	return time.Now()
}

// Hard links have no common place for a lock file. Their writers mark the file
// itself, with a shared lock on a range far past its end whose start and length
// hold the process and the user. A file of one name is left unmarked: over NFS
// the mark would keep h5py from opening it for changes.
const (
	markStart  = 1 << 62
	markStride = 1 << 33
)

func links(info fs.FileInfo) int {
	if stat, ok := info.Sys().(*syscall.Stat_t); ok {
		return int(stat.Nlink)
	}
	return 1
}

// markLinked marks a file of several names until the result, which may be nil, is closed.
func markLinked(path string, info fs.FileInfo) (*os.File, error) {
	if links(info) < 2 {
		return nil, nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, cause(err)
	}
	start := markStart + int64(os.Getpid())*markStride
	mark := unix.Flock_t{Type: unix.F_RDLCK, Start: start, Len: int64(os.Getuid()) + 1}
	// Without locks there is no mark, and each name is saved as a file of its own.
	_ = unix.FcntlFlock(f.Fd(), unix.F_OFD_SETLK, &mark)
	if other := otherMark(f); other != nil {
		_ = f.Close()
		return nil, other
	}
	return f, nil
}

func otherMark(f *os.File) *LockedError {
	found := unix.Flock_t{Type: unix.F_WRLCK, Start: markStart}
	asked := unix.FcntlFlock(f.Fd(), unix.F_OFD_GETLK, &found) == nil
	if !asked || found.Type == unix.F_UNLCK || found.Start < markStart {
		return nil
	}
	pid := int((found.Start - markStart) / markStride)
	return &LockedError{User: userName(int(found.Len - 1)), PID: pid, note: ", under another name of the same file"}
}
