// Package bounded reads whole files, gzipped or not, but never more than a limit.
package bounded

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

// Read returns all of r, or the error tooLarge if that is more than limit bytes.
func Read(r io.Reader, limit int64, tooLarge error) ([]byte, error) {
	return read(r, 0, limit, tooLarge)
}

// ReadFile is Read for the content of the file at path, unpacked if it is gzipped.
// The file is not read at all if its size is over the limit.
func ReadFile(path string, limit int64, tooLarge error) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	} else if info.Size() > limit {
		return nil, tooLarge
	}
	content, _, err := Unpacked(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	data, err := read(content, info.Size(), limit, tooLarge)
	if err != nil && !errors.Is(err, tooLarge) && !errors.As(err, new(*fs.PathError)) {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return data, err
}

func read(r io.Reader, expected, limit int64, tooLarge error) ([]byte, error) {
	data := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	if n, err := data.ReadFrom(io.LimitReader(r, limit+1)); err != nil {
		return nil, err
	} else if n > limit {
		return nil, tooLarge
	}
	return data.Bytes(), nil
}
