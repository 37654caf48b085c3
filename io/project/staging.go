package project

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/sys/unix"

	"rodas/io/internal/h5"
	"rodas/io/internal/h5/codec"
)

// staging is the folder P.h5.staging. It exists only while it holds something:
//
//	change-<number>-<id>.h5   a change; they apply in the order of their numbers
//	incoming-<time>-<id>.h5   an item from Stage, which no writer has collected
//	writer-<id>.part          a file that the lock's holder is writing
//	job-<id>.part             a file that Stage is writing
//	next-<digest>.h5          a save's whole new file, about to become the project; see spare.go
//	kept-<id>.h5              such a file that does not follow from the project, kept for the user
//	unusable-…                a file that could not be read, kept for the user
type staging string

const (
	changePrefix   = "change-"
	incomingPrefix = "incoming-"
	writerPrefix   = "writer-"
	jobPrefix      = "job-"
	sparePrefix    = "next-"
	keptPrefix     = "kept-"
	unusablePrefix = "unusable-"
)

// What a change does.
const (
	actionPut    = "put"
	actionRename = "rename"
	actionDelete = "delete"
)

// change is the root's attributes in a staging file. That of a put also holds
// the item, laid out as in a project. The table also_delete (kind, name, ID)
// lists the items that go in the same step.
type change struct {
	marker
	Action  string `h5:"action,required"`
	Kind    string `h5:"kind,required"`
	Name    string `h5:"name,required"`
	Target  string `h5:"target_id"` // the item to rename or delete
	NewName string `h5:"new_name"`

	file string   // its name in the staging folder
	item Item     // of a put
	also []Source // to delete first
}

// steps returns the change as a sequence of simple ones, which share its file.
func (c change) steps() (steps []change) {
	for _, s := range c.also {
		steps = append(steps, change{Action: actionDelete, Kind: s.Kind, Name: s.Name, Target: s.ID, file: c.file})
	}
	return append(steps, c)
}

func putChange(it Item) change {
	return change{Action: actionPut, Kind: it.Kind, Name: it.Name, item: it}
}

func stagingOf(project string) staging { return staging(project + ".staging") }

func (s staging) path(name string) string { return filepath.Join(string(s), name) }

// list returns the sorted names that have a prefix.
func (s staging) list(prefix string) ([]string, error) {
	entries, err := files.ReadDir(string(s))
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) && files.Remove(string(s)) == nil {
		return nil, nil
	}
	var names []string
	for _, e := range entries {
		if strings.HasPrefix(e.Name(), prefix) {
			names = append(names, e.Name())
		}
	}
	return names, err
}

// tidy removes the folder if it is empty.
func (s staging) tidy() { _ = files.Remove(string(s)) }

// drop removes a file if it is still there, and then the folder if it is empty.
func (s staging) drop(path string) {
	_ = files.Remove(path)
	s.tidy()
}

// ensure makes the folder. It is open to those who can open the file like or,
// if that is nil, to those who can open its parent.
func (s staging) ensure(like fs.FileInfo) error {
	if err := files.Mkdir(string(s), 0o777); errors.Is(err, fs.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	parent := filepath.Dir(string(s))
	info, err := files.Stat(parent)
	if err != nil {
		return err
	}
	mode := info.Mode()
	if like != nil {
		info, mode = like, like.Mode().Perm()|like.Mode()&0o444>>2|0o700|fs.ModeSetgid
	}
	if err := shareLike(string(s), mode, info); err != nil {
		return err
	}
	return flush(context.Background(), parent)
}

// draft makes an empty file and returns its path. The file is open to those
// who can open like, or follows the umask if that is nil.
func (s staging) draft(prefix string, like fs.FileInfo) (string, error) {
	path, mode := s.path(prefix+newID()+".part"), fs.FileMode(0o666)
	if like != nil {
		mode = like.Mode().Perm() | 0o600
	}
	// A colleague killed between making the folder and sharing it left it empty.
	if errors.Is(unix.Access(string(s), unix.W_OK), fs.ErrPermission) {
		s.tidy()
	}
	// Another goroutine or program may tidy the folder away at any moment.
	err := fs.ErrNotExist
	for try := 0; try < 100 && errors.Is(err, fs.ErrNotExist); try++ {
		var f *os.File
		err = s.ensure(like)
		if err == nil {
			f, err = files.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
			if err == nil {
				err = files.Close(f)
			}
		}
	}
	if err == nil && like != nil {
		err = shareLike(path, mode, like)
	}
	if err != nil {
		s.drop(path)
		return "", err
	}
	return path, nil
}

// write makes a whole, durable draft of a change to a project.
func (s staging) write(prefix string, project *snapshot, c change, record any) (string, error) {
	path, err := s.draft(prefix, project.info)
	if err != nil {
		return "", err
	}
	c.marker = marker{changeFormat, formatVersion, project.header.Project}
	err = edit(path, h5.Create, func(f *h5.File) error {
		var cells []string
		for _, gone := range c.also {
			cells = append(cells, gone.Kind, gone.Name, gone.ID)
		}
		if err := writeTable(&f.Group, "also_delete", 3, cells); err != nil {
			return err
		}
		if err := codec.Write(&f.Group, c); err != nil || c.Action != actionPut {
			return err
		}
		return writeItem(f, c.item, record)
	})
	if err == nil {
		err = flush(context.Background(), path)
	}
	if err != nil {
		s.drop(path)
		return "", err
	}
	return path, nil
}

// flush makes a rename within the folder durable. A folder that is gone was
// emptied by a commit, which is durable too.
func (s staging) flush() error {
	if err := flush(context.Background(), string(s)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// read loads a change, which must belong to the project with the given ID.
func (s staging) read(name, project string) (change, error) {
	c := change{file: name}
	f, _, err := openFile(s.path(name), changeFormat)
	if err != nil {
		return c, err
	}
	defer f.Release()
	if err := codec.Read(&f.Group, &c); err != nil {
		return c, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	if c.Project != project {
		return c, errOtherProject
	}
	cells, err := readTable(&f.Group, "also_delete", 3)
	if err != nil {
		return c, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	for ; len(cells) >= 3; cells = cells[3:] {
		c.also = append(c.also, Source{Ref{cells[0], cells[1]}, cells[2]})
	}
	ref := Ref{c.Kind, c.Name}
	err = ref.check()
	switch {
	case err != nil, c.Action == actionDelete:
	case c.Action == actionRename:
		err = CheckName(c.NewName)
	case c.Action == actionPut:
		c.item, err = readItem(f, ref)
		if err == nil {
			err = firstFault(f) // it may be about to replace a sound item
		}
	default:
		err = fmt.Errorf("unknown action %q", c.Action)
	}
	if err != nil {
		return c, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	return c, nil
}

var errOtherProject = errors.New("it belongs to another project")

// openItem opens the group of a staged item.
func (s staging) openItem(e entry) (*h5.Group, error) {
	f, err := obtain("read", s.path(e.staged), h5.Open)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.path(e.staged), err)
	}
	defer f.Release()
	return openItem(f, e.stored)
}

// Stage stores an item for the project at path without taking its lock, as a
// job on a cluster does. The item joins the project when a writer opens it or
// calls [Writer.Collect]. Any number of programs may stage at once.
func Stage(path string, meta Meta, record any) (Item, error) {
	p, err := Open(path)
	if err != nil {
		return Item{}, err
	}
	defer p.saved.file.Release()
	it, err := newItem(meta, p.items)
	if err != nil {
		return Item{}, p.fail(err)
	}
	draft, err := p.staging.write(jobPrefix, p.saved, putChange(it), record)
	if err != nil {
		return Item{}, p.fail(fmt.Errorf("%v: %w", it.Ref, err))
	}
	defer p.staging.drop(draft)
	if err := p.staging.handIn(draft, it); err != nil {
		return Item{}, p.fail(err)
	}
	return it, nil
}

// handIn leaves the draft of an item for a writer to collect.
func (s staging) handIn(draft string, it Item) error {
	err := move(draft, s.path(fmt.Sprintf("%s%020d-%s.h5", incomingPrefix, it.Created.UnixNano(), it.ID)))
	if err != nil {
		return err
	}
	return s.flush()
}
