// Package h5 is a thin binding of libhdf5: files, groups, attributes,
// checksummed datasets and copies between files.
//
// Calls into the library are serialised, so any goroutine may make them, and
// long transfers are cut into pieces between which other calls get their turn.
// Only hard links are followed, external storage is refused and no plug-in is
// loaded: reading one file never opens another. A child process walks a file's
// metadata before this one does, as the library can crash on them.
package h5

/*
// either.pc finds hdf5-serial, or else hdf5. A pkg-config that is not pkgconf needs the build tag for the second.
#cgo !hdf5 pkg-config: pkgconfig/either.pc
#cgo hdf5 pkg-config: hdf5
#cgo CFLAGS: -DH5_USE_110_API
#include <stdio.h>
#include <hdf5.h>

typedef struct { char outer[256], inner[1024]; } report;

static herr_t note(unsigned n, const H5E_error2_t *e, void *data) {
	report *r = data;
	if (e->desc == NULL) return 0;
	if (n == 0) snprintf(r->outer, sizeof r->outer, "%s", e->desc);
	else snprintf(r->inner, sizeof r->inner, "%s", e->desc);
	return 0;
}

static void take_stack(report *r) {
	H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, note, r);
	H5Eclear2(H5E_DEFAULT);
}
*/
import "C"

import (
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"unsafe"
)

// Errors that callers tell apart with [errors.Is].
var (
	ErrNotHDF5   = errors.New("not an HDF5 file")
	ErrTruncated = errors.New("the file is truncated")
	ErrAbsent    = errors.New("is missing")
	ErrBarred    = errors.New("cannot be read")
	ErrInUse     = errors.New("another program has the file open for writing")
)

var (
	library sync.Mutex
	start   sync.Once
)

// session is one turn at the library. It keeps the first failure, and the
// identifiers to release when the turn ends.
type session struct {
	err       error
	temporary []C.hid_t
}

// call runs f alone and on one OS thread, as the library keeps both its error
// stack and the switch that prints it per thread. Calls do not nest.
func call(f func(s *session)) error {
	library.Lock()
	defer library.Unlock()
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	start.Do(func() {
		C.H5dont_atexit()
		C.H5open()
		C.H5PLset_loading_state(0)
	})
	C.H5Eset_auto2(C.H5E_DEFAULT, nil, nil)
	var s session
	f(&s)
	for i := len(s.temporary) - 1; i >= 0; i-- {
		s.ok(C.H5Idec_ref(s.temporary[i]))
	}
	return s.err
}

// systemCause finds the operating system's words in a driver's long message.
var systemCause = regexp.MustCompile(`error message = '([^']*)'`)

// ok takes a function's status and reports whether the session is free of
// failures. It must see the status before the next call clears the stack.
func (s *session) ok(status C.int) bool {
	if status >= 0 || s.err != nil {
		return s.err == nil
	}
	var r C.report
	C.take_stack(&r)
	outer, inner := C.GoString(&r.outer[0]), C.GoString(&r.inner[0])
	if m := systemCause.FindStringSubmatch(inner); m != nil {
		inner = m[1]
	}
	switch {
	case strings.HasPrefix(inner, "file signature not found"):
		s.err = ErrNotHDF5
	case strings.HasPrefix(inner, "truncated file"):
		s.err = ErrTruncated
	case strings.HasPrefix(inner, "file is already open for write"):
		s.err = ErrInUse
	case strings.Contains(inner, "checksum"):
		s.err = errChecksum
	case inner == "":
		s.err = fmt.Errorf("HDF5: %s", outer)
	default:
		s.err = fmt.Errorf("HDF5: %s: %s", outer, inner)
	}
	return false
}

// failf records a failure of our own, unless one came before.
func (s *session) failf(format string, args ...any) {
	if s.err == nil {
		s.err = fmt.Errorf(format, args...)
	}
}

// temp checks a new identifier and releases it when the session ends.
func (s *session) temp(id C.hid_t) C.hid_t {
	if id < 0 {
		s.ok(-1)
	} else {
		s.temporary = append(s.temporary, id)
	}
	return id
}

// keep lets a temporary identifier outlive a session that has not failed.
func (s *session) keep(id C.hid_t) C.hid_t {
	if s.err == nil {
		s.ok(C.H5Iinc_ref(id))
	}
	return id
}

// text returns a C string in Go memory, good for the length of a call.
func text(s string) *C.char {
	return (*C.char)(unsafe.Pointer(&append([]byte(s), 0)[0]))
}

// pointer returns the address of b, which is never nil.
func pointer(b []byte) unsafe.Pointer {
	if len(b) == 0 {
		b = make([]byte, 1)
	}
	return unsafe.Pointer(&b[0])
}

// object is an open group, dataset or attribute.
type object struct{ id C.hid_t }

// Close releases the object and writes what it had cached. A second Close does
// nothing.
func (o *object) Close() error {
	return call(func(s *session) {
		if o.id > 0 {
			s.ok(C.H5Idec_ref(o.id))
			o.id = -1
		}
	})
}

// Release closes an object whose closing cannot lose data: one that was only
// read, or a group, which is written when its file is closed.
func (o *object) Release() { _ = o.Close() }
