package whole

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Output is a place that the user has named for a result, and what may be replaced there.
type Output struct {
	Path    string
	Project string // the open project, which nothing replaces
	Force   bool   // the user has agreed to lose what is there
}

// Kind is a kind of file that we write.
type Kind struct {
	Noun string // such as "a table of forces"
	// whether a file's content is our output of this kind, in any release; nil for never
	Recognises func(io.Reader) bool
}

// ErrOccupied marks a refusal that Force would lift.
var ErrOccupied = errors.New("it is left as it is")

// Head returns the first bytes of a file's content, which are enough to recognise most kinds.
func Head(content io.Reader) []byte {
	head, _ := io.ReadAll(io.LimitReader(content, 4096)) // what cannot be read is not recognised
	return head
}

// In returns the output of that name in the folder o.
func (o Output) In(name string) Output {
	o.Path = filepath.Join(o.Path, name)
	return o
}

// Holds reports whether the path leads to a regular file of the kind.
func (o Output) Holds(kind Kind) bool {
	info, err := os.Stat(o.Path)
	if err != nil || !info.Mode().IsRegular() || kind.Recognises == nil { // a pipe would block
		return false
	}
	file, err := os.Open(o.Path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it was only read
	return kind.Recognises(file)
}

// Check says why a file of the kind may not take the path, or returns nil if it may:
// if nothing is there, or an empty file, or our earlier output of that kind. Links are followed.
func (o Output) Check(kind Kind) error {
	if err := o.spareProject(); err != nil {
		return err
	}
	info, err := os.Stat(o.Path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case info.IsDir():
		return fmt.Errorf("%s is a folder", o.Path)
	case o.Force, info.Mode().IsRegular() && info.Size() == 0, o.Holds(kind):
		return nil
	}
	return fmt.Errorf("%s exists, and is not %s that RODAS wrote; %w", o.Path, kind.Noun, ErrOccupied)
}

// CheckFile is Check for a file that stands alone. Its folder must exist, and it may be a stream.
func (o Output) CheckFile(kind Kind) error {
	info, err := os.Stat(o.Path)
	if errors.Is(err, fs.ErrNotExist) {
		folder, _ := filepath.Split(o.Path)
		if _, err := os.Stat(folder + "."); err != nil {
			return fmt.Errorf("%s cannot be written: there is no folder %s", o.Path, folder)
		}
	}
	if err == nil && (isStream(info) || standardStream(info) != nil) {
		return o.spareProject()
	}
	return o.Check(kind)
}

// Save writes a file that stands alone, if CheckFile allows it. A failure spares an older file.
// A symbolic link is followed. Other hard links keep the older content.
func (o Output) Save(kind Kind, write func(io.Writer) error) error {
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return err
	}
	if err := o.CheckFile(kind); err != nil {
		return err
	}
	info, err := os.Stat(o.Path)
	if err == nil && standardStream(info) != nil { // to open it anew would empty a log that is being added to
		_, err = standardStream(info).Write(content.Bytes())
		return err
	}
	descriptor := strings.HasPrefix(o.Path, "/dev/fd/") || strings.HasPrefix(o.Path, "/proc/")
	if err == nil && (descriptor || !info.Mode().IsRegular()) {
		return os.WriteFile(o.Path, content.Bytes(), 0o666)
	}
	return WriteFile(resolve(o.Path), content.Bytes())
}

func isStream(info fs.FileInfo) bool { return info.Mode()&(fs.ModeNamedPipe|fs.ModeCharDevice) != 0 }

// standardStream returns standard output or standard error if the file is one of them, and otherwise nil.
func standardStream(info fs.FileInfo) *os.File {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if own, err := stream.Stat(); err == nil && os.SameFile(own, info) {
			return stream
		}
	}
	return nil
}

// spareProject refuses the open project under any name, and what is kept beside it.
func (o Output) spareProject() error {
	if o.Project == "" {
		return nil
	}
	target, targetErr := os.Stat(o.Path)
	project, projectErr := os.Stat(o.Project)
	if targetErr == nil && projectErr == nil && os.SameFile(target, project) {
		return fmt.Errorf("%s is the open project, which no output replaces; choose another name", o.Path)
	}
	path, _ := filepath.Abs(resolve(o.Path)) // without a working folder, the write fails too
	own, _ := filepath.Abs(resolve(o.Project))
	for _, ending := range []string{"", ".lock", ".staging", ".slurm"} {
		if strings.HasPrefix(path+"/", own+ending+"/") {
			return fmt.Errorf("%s belongs to the open project; choose another name", o.Path)
		}
	}
	return nil
}

// resolve follows the links in a path, whose file need not exist.
func resolve(path string) string {
	const mostLinks = 40
	for range mostLinks {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			break
		}
		path = filepath.Join(folder, name)
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		path = target
		if !filepath.IsAbs(target) {
			path = folder + "/" + target
		}
	}
	return path
}
