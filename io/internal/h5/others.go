package h5

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"
)

// Stale reports whether an error is NFS's ESTALE: another machine has replaced the file.
// The library and the screening child give only the system's words for it.
func Stale(err error) bool {
	return err != nil && strings.Contains(strings.ToLower(err.Error()), syscall.ESTALE.Error())
}

// InUse explains [ErrInUse] for a file that is flagged as open for writing.
//
// A lock on the file proves a live writer, but its absence proves no dead one: a writer may have
// locking off, be in SWMR mode or run on another machine. So only the user can clear the flag.
func InUse(path string) error {
	if locked(path) {
		return fmt.Errorf("%w; close it there", ErrInUse)
	}
	if strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	quoted := "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
	return fmt.Errorf("%w, or was killed while it had. If no program on any machine has it open, "+
		"keep a copy and clear the flag with HDF5's tool (in the package hdf5-tools): h5clear -s %s", ErrInUse, quoted)
}

func locked(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	err = syscall.Flock(int(f.Fd()), syscall.LOCK_SH|syscall.LOCK_NB)
	return errors.Is(err, syscall.EWOULDBLOCK) || errors.Is(err, syscall.EACCES) // the second on SMB
}
