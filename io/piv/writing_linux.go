package piv

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// openForWriting reports whether a program on this machine is known to have a file open for writing.
// A lease for reading is refused just then. Only the file's owner may ask for one.
func openForWriting(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }() // which ends the lease
	var system unix.Statfs_t
	if unix.Fstatfs(int(f.Fd()), &system) != nil || isRemote(uint32(system.Type)) {
		return false
	}
	_, err = unix.FcntlInt(f.Fd(), unix.F_SETLEASE, unix.F_RDLCK)
	return errors.Is(err, unix.EAGAIN)
}

// isRemote tells the file systems that refuse leases for reasons of their own.
func isRemote(magic uint32) bool {
	return magic == unix.NFS_SUPER_MAGIC || magic == unix.CIFS_SUPER_MAGIC || magic == unix.SMB2_SUPER_MAGIC
}
