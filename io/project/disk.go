package project

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"

	"rodas/io/internal/h5"
)

// shareLike gives a path a mode and, as far as we may, the owner and the group
// of another file. A file system without modes is no error.
func shareLike(path string, mode fs.FileMode, like fs.FileInfo) error {
	if stat, ok := like.Sys().(*syscall.Stat_t); ok {
		err := os.Chown(path, int(stat.Uid), int(stat.Gid))
		if err != nil {
			_ = os.Chown(path, -1, int(stat.Gid))
		}
	}
	err := files.Chmod(path, mode)
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EPERM) {
		return nil
	}
	return err
}

// copyACL gives a file the access control list of another, if that has one.
func copyACL(path, like string) {
	const name = "system.posix_acl_access"
	list := make([]byte, 64<<10)
	if n, err := unix.Getxattr(like, name, list); err == nil {
		_ = unix.Setxattr(path, name, list[:n], 0)
	}
}

// replaceable says why this user must not, or cannot, rename a file over path.
func replaceable(path string, info fs.FileInfo) error {
	// A rename would get round the file's permissions.
	if err := unix.Access(path, unix.W_OK); err != nil {
		return fmt.Errorf("the file is read-only: %w", err)
	} else if info.Mode()&0o222 == 0 { // even for root
		return fmt.Errorf("the file is read-only: %w", fs.ErrPermission)
	}
	ours := func(info fs.FileInfo) bool {
		stat, ok := info.Sys().(*syscall.Stat_t)
		return !ok || os.Geteuid() == 0 || int(stat.Uid) == os.Geteuid()
	}
	folder, err := files.Stat(filepath.Dir(path))
	if err == nil && folder.Mode()&fs.ModeSticky != 0 && !ours(folder) && !ours(info) {
		return fmt.Errorf("its folder has the sticky bit, so only the file's owner can save it: %w", fs.ErrPermission)
	}
	return nil
}

// move renames a file. NFS can report a failure for a rename that it has made, when a reply is lost.
func move(from, to string) error {
	info, err := files.Stat(from)
	if err != nil {
		return err
	}
	err = files.Rename(from, to)
	if err != nil && present(to) && unchanged(to, info) {
		return nil
	}
	return err
}

// reserve makes sure that a file can grow to a size, as far as the file system
// can promise that. The file's length stays as it is.
func reserve(path string, size int64) error {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_FSIZE, &limit) == nil && limit.Cur < uint64(size) {
		return syscall.EFBIG
	}
	f, err := files.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	allocate := func() error { return unix.Fallocate(int(f.Fd()), unix.FALLOC_FL_KEEP_SIZE, 0, size) }
	for err = syscall.EINTR; errors.Is(err, syscall.EINTR); {
		err = perform(operation{name: "reserve", path: path}, allocate)
	}
	if err == nil || full(err) {
		return err
	}
	var disk unix.Statfs_t
	if unix.Fstatfs(int(f.Fd()), &disk) == nil && disk.Blocks > 0 && disk.Bavail*uint64(disk.Bsize) < uint64(size) {
		return syscall.ENOSPC
	}
	return nil
}

// unreserve frees what was reserved for a file and not used.
func unreserve(path string) error {
	info, err := files.Stat(path)
	if err != nil {
		return err
	}
	return files.Truncate(path, info.Size())
}

// full reports whether an error, ours or the library's, is a lack of space.
func full(err error) bool {
	return failedWith(err, syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG)
}

// failedWith reports whether an error has one of some causes. The library gives only their words.
func failedWith(err error, causes ...syscall.Errno) bool {
	return err != nil && slices.ContainsFunc(causes, func(e syscall.Errno) bool {
		return strings.Contains(strings.ToLower(err.Error()), e.Error())
	})
}

// flush makes a file's content or a folder's entries durable. The system call
// cannot be interrupted, so on cancellation it is left to end by itself.
func flush(ctx context.Context, path string) error {
	f, err := files.Open(path)
	if err != nil {
		return err
	}
	done := make(chan error, 1)
	go func() {
		err := perform(operation{name: "sync", path: path}, f.Sync)
		if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
			err = nil // some network file systems cannot sync a folder
		}
		done <- errors.Join(err, files.Close(f))
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// edit opens a draft with h5.Create or h5.Update, runs fill and closes it.
// After a failure the draft is empty: the library may keep a file that it could
// not close, and with it the space.
func edit(path string, open func(string) (*h5.File, error), fill func(*h5.File) error) error {
	f, err := obtain("edit", path, open)
	if err != nil {
		return err
	}
	defer f.Release()
	err = perform(operation{name: "write", path: path}, func() error { return fill(f) })
	if err == nil {
		err = perform(operation{name: "close", path: path}, f.Close)
	}
	if err != nil {
		f.Release()
		_ = files.Truncate(path, 0)
	}
	return err
}

// unchanged reports whether the file at path is still the one that info
// describes, with the same content as far as its size and time tell.
func unchanged(path string, info fs.FileInfo) bool {
	now, err := files.Stat(path)
	return err == nil && os.SameFile(now, info) && now.Size() == info.Size() && now.ModTime().Equal(info.ModTime())
}
