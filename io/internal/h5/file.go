package h5

/*
#include <fcntl.h>
#include <hdf5.h>

static herr_t close_on_exec(hid_t file) {
	void *fd;
	if (H5Fget_vfd_handle(file, H5P_DEFAULT, &fd) < 0) return -1;
	return fcntl(*(int *)fd, F_SETFD, FD_CLOEXEC);
}

enum mode { READ, UPDATE, CREATE, CREATE_OLD };

static hid_t open_file(const char *path, enum mode m, hid_t access) {
	if (m >= CREATE) return H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access);
	return H5Fopen(path, m == READ ? H5F_ACC_RDONLY : H5F_ACC_RDWR, access);
}
*/
import "C"

import (
	"errors"
	"fmt"
	"os"
	"syscall"
)

// File is an open file, seen as its root group. Groups and datasets opened
// from it stay usable after it is closed, renamed over or removed; what was
// written is whole only once all of them and the file are closed.
//
// No file is locked: the caller writes only to files that no one else knows.
type File struct {
	Group
	written string // the path, if the file is open for writing
}

const readMode = C.READ

// Open opens a file for reading. Unless this process has written or screened the
// file as it is now, a child process screens it first. Objects that fail there
// fail here with [ErrBarred].
func Open(path string) (*File, error) {
	f, err := openScreened(path)
	if errors.Is(err, ErrInUse) {
		return nil, InUse(path)
	}
	return f, err
}

func openScreened(path string) (*File, error) {
	faults, err := screen(path)
	if err != nil {
		return nil, err
	}
	f, err := open(path, C.READ)
	if err != nil {
		return nil, err
	}
	err = call(func(s *session) {
		for _, fault := range faults {
			barred[s.place(f.id, fault.Address)] = fault.Why
		}
	})
	if err != nil {
		f.Release()
		return nil, err
	}
	return f, nil
}

// Close closes the file. If it was written, it is then trusted as it stands.
func (f *File) Close() error {
	err := f.Group.Close()
	if err == nil && f.written != "" {
		screened.vouch(f.written)
	}
	f.written = ""
	return err
}

// Update opens a file for changes in place, which a kill can leave damaged.
func Update(path string) (*File, error) { return open(path, C.UPDATE) }

// Create makes a file in the HDF5 1.10 format, whose metadata carry checksums.
// The path must be free or hold an empty file: no data are ever truncated.
func Create(path string) (*File, error) { return create(path, C.CREATE) }

// CreateForOthers is Create in the earliest format, which programs with an old library read too.
func CreateForOthers(path string) (*File, error) { return create(path, C.CREATE_OLD) }

func create(path string, mode C.enum_mode) (*File, error) {
	if info, err := os.Stat(path); err == nil && info.Size() > 0 {
		return nil, fmt.Errorf("%s: %w", path, os.ErrExist)
	}
	return open(path, mode)
}

func open(path string, mode C.enum_mode) (*File, error) {
	// No child may be forked before the descriptor is marked close-on-exec.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	f := new(File)
	if mode != C.READ {
		f.written = path
	}
	err := call(func(s *session) {
		access := s.temp(C.H5Pcreate(C.H5P_CLS_FILE_ACCESS_ID_g))
		s.ok(C.H5Pset_fapl_sec2(access))
		s.ok(C.H5Pset_file_locking(access, false, true))
		if mode != C.READ && mode != C.CREATE_OLD {
			s.ok(C.H5Pset_libver_bounds(access, C.H5F_LIBVER_V110, C.H5F_LIBVER_V110))
		}
		if s.err != nil {
			return
		}
		id := s.temp(C.open_file(text(path), mode, access))
		s.ok(C.close_on_exec(id))
		f.id = s.keep(id)
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Shared reports whether the file is also open elsewhere in this process. The
// library then serves every user from one cache, which is out of date if
// another program has changed the file in place.
func (f *File) Shared() (shared bool, err error) {
	err = call(func(s *session) {
		if f.id < 0 {
			return
		}
		n := C.H5Fget_obj_count(f.id, C.H5F_OBJ_ALL)
		shared = s.ok(C.int(n)) && n > 1
	})
	return shared, err
}

// fileSize returns the size in bytes of the file that holds an object.
func (s *session) fileSize(id C.hid_t) int64 {
	var size C.hsize_t
	s.ok(C.H5Fget_filesize(s.temp(C.H5Iget_file_id(id)), &size))
	return int64(size)
}
