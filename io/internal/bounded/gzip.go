package bounded

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
)

// MaxUnpacked is the most that a gzipped file may hold, in bytes.
const MaxUnpacked = 16 << 30

// Unpacked returns r's content: unpacked, if it is gzipped.
func Unpacked(r io.Reader) (content *bufio.Reader, gzipped bool, err error) {
	content = bufio.NewReader(r)
	if start, _ := content.Peek(3); string(start) != "\x1f\x8b\x08" {
		return content, false, nil
	}
	z, err := gzip.NewReader(content)
	if err != nil {
		return nil, true, damaged(err)
	}
	return bufio.NewReader(&unpacker{z: z}), true, nil
}

// unpacker keeps its error, which a buffer above it may swallow once.
type unpacker struct {
	z     *gzip.Reader
	count int64
	err   error
}

func (u *unpacker) Read(p []byte) (n int, err error) {
	if u.err != nil {
		return 0, u.err
	}
	n, u.err = u.z.Read(p)
	u.count += int64(n)
	if u.count > MaxUnpacked {
		u.err = fmt.Errorf("a gzipped file may hold at most %d GiB", MaxUnpacked>>30)
	} else if u.err != nil && !errors.Is(u.err, io.EOF) {
		u.err = damaged(u.err)
	}
	return n, u.err
}

// damaged does not wrap its cause, so that an early end is not taken for the end.
func damaged(cause error) error {
	return errors.New("its gzip data are cut short or damaged: " + cause.Error())
}

// Open opens a file for its content, which is unpacked if it is gzipped.
func Open(path string) (io.ReadCloser, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	content, _, err := Unpacked(f)
	if err != nil {
		_ = f.Close() // it was only read
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return struct {
		io.Reader
		io.Closer
	}{content, f}, nil
}

// Head returns up to so many bytes from the start of a regular file's content, and none if that cannot be read.
func Head(path string, size int64) []byte {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	f, err := Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = f.Close() }()
	head, _ := io.ReadAll(io.LimitReader(f, size)) // what came before a fault will do
	return head
}
