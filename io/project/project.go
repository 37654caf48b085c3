package project

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"

	"rodas/io/internal/h5"
	"rodas/io/internal/h5/codec"
)

// Errors to test for with [errors.Is]. Beside them, a missing file is
// [fs.ErrNotExist], a name or path that is taken is [fs.ErrExist], and a closed
// project is [fs.ErrClosed].
var (
	ErrNotProject = errors.New("not a RODAS project")
	ErrDamaged    = errors.New("the project is damaged")
)

var (
	errNewerFormat = errors.New("saved by a newer version of RODAS")
	errNotFound    = errors.New("no such item")
)

// Project reads a project. It is safe for concurrent use.
type Project struct {
	path    string // as the user gave it, for messages
	target  string // absolute, with symlinks resolved
	staging staging

	mu    sync.RWMutex
	saved *snapshot // nil once closed
	items catalog   // the saved items with any staged changes

	pending  []change // a writer's staged changes
	warnings []string
}

// snapshot is one saved state of a project, held open.
type snapshot struct {
	file   *h5.File
	info   fs.FileInfo
	header header
	items  catalog

	released bool // the file is closed for now; guarded by Project.mu
}

func (s *snapshot) release() {
	s.file.Release()
	s.released = true
}

// Open opens a project for reading. It needs no lock, and writes nothing but to
// put back a file that an interrupted save left missing. It sees the project as
// last committed, and goes on seeing that state while a writer commits others.
func Open(path string) (*Project, error) {
	p, err := projectAt(path)
	if err != nil {
		return nil, err
	}
	if err := p.recoverFile(); errors.Is(err, ErrMissing) { // the spare is read where it lies
		p.warn(fmt.Sprintf("A save was interrupted, and cannot be completed now: %v.", err))
	}
	if err := p.open(); err != nil {
		return nil, p.fail(err)
	}
	return p, nil
}

// projectAt returns a project that is not yet open.
func projectAt(path string) (p *Project, err error) {
	p = &Project{path: path}
	p.target, err = locate(path)
	if err != nil {
		return nil, p.fail(err)
	}
	p.staging = stagingOf(p.target)
	return p, nil
}

func (p *Project) recoverFile() error {
	restored, err := recoverFile(p.target)
	if restored {
		p.warn(restoredWarning)
	}
	return err
}

func (p *Project) open() error {
	s, err := openSaved(p.target)
	if err == nil {
		p.adopt(s)
	}
	return err
}

// adopt takes a snapshot as the saved state, and lays over it the staged
// changes that it lacks. The caller holds mu.
func (p *Project) adopt(s *snapshot) {
	for i, c := range slices.Backward(p.pending) {
		if c.file == s.header.LastChange {
			p.pending = slices.Clone(p.pending[i+1:])
			break
		}
	}
	p.saved, p.items = s, s.items.with(p.pending...)
}

// Warnings returns a sentence for each thing that had to be recovered or set aside.
func (p *Project) Warnings() []string {
	p.mu.RLock()
	defer p.mu.RUnlock()
	return slices.Clone(p.warnings)
}

func (p *Project) warn(sentences ...string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.warnings = append(p.warnings, sentences...)
}

// resolve returns the absolute path of an existing file, without symlinks.
func resolve(path string) (string, error) {
	path, err := filepath.EvalSymlinks(path)
	if err != nil || filepath.IsAbs(path) {
		return path, cause(err)
	}
	// The working directory may itself be reached through a symlink.
	dir, err := os.Getwd()
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	return filepath.Join(dir, path), err
}

// cause strips the system call and the path from a file system's error.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}

// fail puts the project's name before an error, if there is one.
func (p *Project) fail(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", p.path, err)
}

// openFile opens a project or a staging file and checks its format.
func openFile(path, format string) (*h5.File, fs.FileInfo, error) {
	info, err := files.Stat(path)
	switch {
	case err != nil:
		return nil, nil, cause(err)
	case !info.Mode().IsRegular():
		return nil, nil, fmt.Errorf("%w: it is a folder or a device", ErrNotProject)
	case info.Size() == 0:
		return nil, nil, fmt.Errorf("%w: the file is empty", ErrNotProject)
	}
	// The system's refusal is plainer than the library's account of it.
	probe, err := files.Open(path)
	if err != nil {
		return nil, nil, cause(err)
	}
	_ = probe.Close()
	f, err := obtain("read", path, h5.Open)
	if errors.Is(err, h5.ErrNotHDF5) {
		return nil, nil, fmt.Errorf("%w: %w", ErrNotProject, err)
	} else if errors.Is(err, h5.ErrInUse) || harmless(err) || failedWith(err, syscall.EIO) {
		return nil, nil, err
	} else if err != nil {
		return nil, nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	if err := checkFormat(f, format); err != nil {
		f.Release()
		return nil, nil, err
	}
	return f, info, nil
}

func openSnapshot(path string) (*snapshot, error) {
	f, info, err := openFile(path, projectFormat)
	if err != nil {
		return nil, err
	}
	s := &snapshot{file: f, info: info}
	err = codec.Read(&f.Group, &s.header)
	if err == nil {
		s.items, err = readCatalog(f)
	}
	if err != nil {
		f.Release()
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return s, nil
}

// Path returns the path that the project was opened by.
func (p *Project) Path() string { return p.path }

// Close releases the file. Open [Rows] stay usable.
func (p *Project) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.saved == nil {
		return nil
	}
	f := p.saved.file
	p.saved = nil
	return p.fail(f.Close())
}

func (p *Project) catalog() catalog {
	p.mu.RLock()
	defer p.mu.RUnlock()
	return p.items
}

// Items lists the items of the given kinds, or of all kinds if none is given,
// by kind and then by name. It reads nothing from disk.
func (p *Project) Items(kinds ...string) []Item {
	return p.catalog().lineage().list(func(ref Ref) bool {
		return len(kinds) == 0 || slices.Contains(kinds, ref.Kind)
	})
}

// Find returns an item, and whether it exists.
func (p *Project) Find(ref Ref) (Item, bool) {
	items := p.catalog()
	if _, ok := items[ref]; !ok {
		return Item{}, false
	}
	return items.lineage().describe(ref), true
}

// Dependents lists the items made from an item, directly or through others:
// those that deleting or replacing it would leave stale.
func (p *Project) Dependents(ref Ref) []Item {
	l := p.catalog().lineage()
	found := l.dependents(ref)
	return l.list(func(r Ref) bool { return found[r] })
}

// group opens an item's group, which stays readable whatever is staged or
// committed later on this machine.
func (p *Project) group(ref Ref) (*h5.Group, origin, error) {
	p.mu.RLock()
	defer p.mu.RUnlock()
	e, ok := p.items[ref]
	switch {
	case p.saved == nil:
		return nil, origin{}, fs.ErrClosed
	case !ok:
		return nil, origin{}, errNotFound
	case e.Damaged != "":
		return nil, origin{}, damage(e.Damaged)
	case e.staged != "":
		g, err := p.staging.openItem(e)
		return g, origin{}, err
	}
	from := origin{p.target, p.saved.info, e.Item}
	if p.saved.released {
		return nil, from, errReleased
	}
	g, err := openItem(p.saved.file, e.stored)
	return g, from, err
}

// read calls a function with an item's group, and again if a save elsewhere made it fail.
func (p *Project) read(ref Ref, read func(*h5.Group) error) (origin, error) {
	g, from, err := p.group(ref)
	if err == nil {
		err = read(g)
		g.Release()
	}
	return from, from.again(err, read)
}

// Load reads an item's content into the struct that record points to. Only
// that struct's fields are read. If it has the method Check() error, that has
// the last word. After a failure the struct is as it was.
func (p *Project) Load(ref Ref, record any) error {
	_, err := p.read(ref, func(g *h5.Group) error { return codec.Read(g, record) })
	if err != nil {
		return p.unreadable(ref, err)
	}
	return nil
}

// unreadable words a failure to read an item.
func (p *Project) unreadable(ref Ref, err error) error {
	if errors.Is(err, errNotFound) || errors.Is(err, fs.ErrClosed) || harmless(err) {
		return p.fail(fmt.Errorf("%v: %w", ref, err))
	}
	return p.fail(&Fault{ref, err})
}
