package project

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// A rename over a file is not atomic everywhere: on SMB it can remove the file and then fail.
// So a save's new file, once whole and durable, first takes a name that says so. This is the
// spare. It is never removed while the project is missing, and whoever comes next puts it in place.

// ErrMissing marks a failed save after which the project's file is not there. Any other
// failure leaves the file as it was.
var ErrMissing = errors.New("the project's file is missing")

const restoredWarning = "An interrupted save had left the project without its file. " +
	"It is back, with all that was being saved."

// spareName names the spare after the state that it is built from.
func spareName(base *snapshot) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%s %s %d", base.header.Project, base.header.LastChange, base.info.Size()))
	return fmt.Sprintf("%s%x.h5", sparePrefix, sum[:8])
}

// spareOf returns the spare of a project whose file is missing, or else "".
func spareOf(target string) (string, error) {
	if err := vacant(target); errors.Is(err, fs.ErrExist) {
		return "", nil
	} else if err != nil {
		return "", err
	}
	s := stagingOf(target)
	names, err := s.list(sparePrefix)
	if len(names) == 0 {
		return "", err
	}
	return s.path(names[0]), nil
}

// restore puts the spare in the place of a missing project. The caller holds the lock.
func restore(target string) (restored bool, err error) {
	spare, err := spareOf(target)
	if spare == "" {
		return false, err
	}
	if err := move(spare, target); err != nil {
		return false, err
	}
	_ = flush(context.Background(), filepath.Dir(target)) // if a power cut undoes the move, it is made again
	stagingOf(target).tidy()
	return true, nil
}

// recoverFile is restore for one who lacks the lock. It writes nothing unless there is a spare to restore.
func recoverFile(target string) (restored bool, err error) {
	spare, err := spareOf(target)
	if spare == "" {
		return false, err
	}
	info, err := files.Stat(spare)
	if errors.Is(err, fs.ErrNotExist) { // another was quicker
		return false, nil
	} else if err != nil {
		return false, err
	}
	held, err := acquire(target, info)
	if err == nil {
		restored, err = restore(target)
		err = errors.Join(err, held.release())
	}
	if err != nil && !restored {
		return false, missing(target, err)
	}
	return restored, err
}

// missing adds ErrMissing to an error if that is so, and says where the project is.
func missing(target string, err error) error {
	if vacant(target) != nil {
		return err
	}
	if spare, _ := spareOf(target); spare != "" {
		return fmt.Errorf("%w; %w, but all of it is in %s, which the next start puts back", err, ErrMissing, spare)
	}
	return fmt.Errorf("%w; %w", err, ErrMissing)
}

// present reports whether a file opens. Unlike a stat, that makes a network drive ask its server.
func present(path string) bool {
	f, err := files.Open(path)
	if err == nil {
		_ = f.Close()
	}
	return err == nil
}

// clearSpares removes a spare that the project and its staged changes can make again. One made
// from another state, as when a backup has been put in the project's place, is kept. The caller holds mu.
func (w *Writer) clearSpares() error {
	names, err := w.staging.list(sparePrefix)
	if err != nil {
		return err
	}
	for _, name := range names {
		if !present(w.target) {
			return errChanged
		}
		if name == spareName(w.saved) {
			w.staging.drop(w.staging.path(name))
			continue
		}
		kept := w.staging.path(keptPrefix + newID() + ".h5")
		if err := move(w.staging.path(name), kept); err != nil {
			return err
		}
		warning := fmt.Sprintf("An interrupted save left another state of the project. It is kept as %s.", kept)
		w.warnings = append(w.warnings, warning)
	}
	return nil
}

// locate is resolve for a file that may be missing, even at the end of a symlink.
func locate(path string) (string, error) {
	const mostLinks = 40
	for range mostLinks {
		target, err := resolve(path)
		if !errors.Is(err, fs.ErrNotExist) {
			return target, err
		}
		folder, name := filepath.Split(path)
		if folder, err = resolve(folder + "."); err != nil {
			return "", err
		}
		target = filepath.Join(folder, name)
		path, _ = os.Readlink(target)
		if path == "" {
			return target, nil
		}
		if !filepath.IsAbs(path) {
			path = folder + string(filepath.Separator) + path
		}
	}
	return "", fs.ErrNotExist
}
