package workflow

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"rodas/app/internal/store"
	"rodas/app/internal/words"
	"rodas/io/project"
	"rodas/solver/forces"
)

// Project is an open project. It is safe for concurrent use.
type Project struct {
	store *store.File

	telling sync.Mutex
	opening []string // notices from opening the project, until they are told
	told    int      // of the store's warnings

	definition cache[Case]
	domain     cache[Domain]
	basis      cache[Basis]
	gauge      cache[forces.Gauge]
	barometer  cache[forces.Barometer]
}

// Open opens a project for reading.
func Open(path string) (*Project, error) { return opened(store.Open(path)) }

// Edit opens a project for changes, and holds its lock until it is closed.
func Edit(path string) (*Project, error) { return opened(store.Edit(path)) }

// Browse opens a project for changes, but takes its lock only at the first.
func Browse(path string) (*Project, error) { return opened(store.Browse(path)) }

func opened(file *store.File, err error) (*Project, error) {
	if err != nil {
		return nil, err
	}
	p := &Project{store: file}
	if file.Writer() != nil {
		_ = ClusterOf(p).nameArrivals() // runs from a cluster are as good under the names that they came with
	} else if file.Staged() > 0 && !file.Locked() {
		p.opening = []string{fmt.Sprintf("%s lacks finished work that an interrupted program left beside it. "+
			"Run 'rodas save' to bring that in.", p.Path())}
	}
	if changes := p.UnsavedChanges(); len(changes) > 0 {
		p.opening = []string{
			fmt.Sprintf("Picked up what was finished earlier and not yet saved: %s.", words.Abridge(changes)),
		}
	}
	p.opening = append(p.opening, damageNotices(file.Faults())...)
	return p, nil
}

// IsLocked reports whether Edit failed because another writer has the project.
func IsLocked(err error) bool {
	_, locked := errors.AsType[*project.LockedError](err)
	return locked
}

// Locked reports whether a writer seems to have the project.
func (p *Project) Locked() bool { return p.store.Locked() }

// Changed reports whether another program has changed the file since it was read.
func (p *Project) Changed() bool { return p.store.Changed() }

// Reload reads the file again if it has changed. Staged changes stay.
func (p *Project) Reload() error { return p.store.Reload() }

// UnsavedChanges describes what Save has yet to write.
func (p *Project) UnsavedChanges() []string { return plainArrivals(p.store.Unsaved()) }

// Path returns the project's file.
func (p *Project) Path() string { return p.store.Path() }

// Notices returns sentences on what was picked up or set aside in opening and
// saving the project. It returns each one once.
func (p *Project) Notices() (notices []string) {
	p.telling.Lock()
	defer p.telling.Unlock()
	all := p.store.Warnings()
	notices = slices.Concat(p.opening, all[p.told:])
	p.opening, p.told = nil, len(all)
	return notices
}

// Save writes the staged changes to the project file.
func (p *Project) Save(ctx context.Context, progress Progress) error {
	if p.store.Writer() == nil {
		return nil
	}
	stage := progress.Stage("Saving")
	return p.store.Commit(ctx, func(done, total int64) { stage.At(float64(done) / float64(max(total, 1))) })
}

// AfterFailedSave returns a sentence on the state in which an error of Save has left the project.
func AfterFailedSave(err error) string {
	if errors.Is(err, project.ErrMissing) {
		return "The project's file is missing, so do not delete its staging folder."
	}
	return "The project is as it was."
}

// Close releases the project. Changes not saved stay staged for the next writer.
func (p *Project) Close() error { return p.store.Close() }

// writable takes the lock if need be, or says why the project cannot be changed.
func (p *Project) writable() error { return p.store.Lock() }

// canStore says why nothing can be stored under a name, before work is spent on it.
func (p *Project) canStore(name string) error {
	if err := p.writable(); err != nil {
		return err
	}
	return project.CheckName(name)
}

// damaged wraps a fault in a loaded item.
func (p *Project) damaged(ref Ref, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", p.Path(), &project.Fault{Ref: ref, Err: err})
}

// cache keeps what was loaded from one item, for as long as that item is asked for.
type cache[T Case | Domain | Basis | forces.Gauge | forces.Barometer] struct {
	mu    sync.Mutex
	id    string
	value *T
}

func (c *cache[T]) get(item Item, load func() (*T, error)) (*T, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.id != item.ID {
		value, err := load()
		if err != nil {
			return nil, err
		}
		c.id, c.value = item.ID, value
	}
	return c.value, nil
}
