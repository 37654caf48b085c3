package workflow

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/sys/unix"

	"rodas/app/internal/store"
	"rodas/io/casefile"
	"rodas/io/project/record"
)

// NewCase checks a case that was put together in memory.
func NewCase(c *casefile.Case) (*Case, error) {
	text, err := c.Marshal()
	if err != nil {
		return nil, err
	}
	return parseCase(c.Name, text)
}

// Copy returns the case as one that may be changed.
func (c *Case) Copy() (*casefile.Case, error) { return casefile.Parse(c.Name, c.Text) }

// SetCase replaces the project's case. Runs that it no longer asks for become stale.
// It refuses a case of another geometry.
func (p *Project) SetCase(c *Case) error {
	c, _, err := fitCase(p, c)
	if err != nil {
		return err
	}
	old, err := p.only(record.Cases)
	if err == nil {
		var renamed []Ref
		if old.Name != c.Name {
			renamed = []Ref{old.Ref}
		}
		var settings []string
		if c.Training.Drawn > 0 {
			settings = []string{drawnKey, strconv.Itoa(c.Training.Drawn)}
		}
		_, err = p.store.Replace(renamed, meta(record.Cases, c.Name, nil, settings...),
			record.Case{TOML: string(c.Text)})
	}
	return err
}

// Rename gives an item a new name. What was made from it stays up to date.
func (p *Project) Rename(item Item, name string) error {
	if err := p.canStore(name); err != nil {
		return err
	}
	return p.store.Rename(item.Ref, name)
}

// Dependents lists what deleting an item would leave stale.
func (p *Project) Dependents(item Item) []Item { return p.store.Dependents(item.Ref) }

// CanDelete says why an item cannot be deleted, or returns nil if it can.
func (p *Project) CanDelete(item Item) error {
	if item.Kind == record.Cases || item.Kind == record.Meshes {
		return fmt.Errorf("a project cannot do without its %s", KindOf(item.Kind).Noun)
	} else if p.ReadOnly() {
		return p.writable()
	}
	return nil
}

// Delete removes items, all or none. Their dependents stay, and are stale.
func (p *Project) Delete(items ...Item) error {
	var refs []Ref
	for _, item := range items {
		if err := p.CanDelete(item); err != nil {
			return err
		}
		refs = append(refs, item.Ref)
	}
	return p.store.Delete(refs...)
}

// Undo takes back the user's last deletion, renaming or replacement.
func Undo(p *Project) (store.Undone, error) { return p.store.Undo() }

// Undoable names the change that Undo would take back. It is empty if there is none.
func Undoable(p *Project) string { return p.store.Undoable() }

// FreeName returns the name, with a number after it if an item of the kind has it.
func (p *Project) FreeName(kind, name string) string {
	return unusedName(name, func(name string) bool {
		_, taken := p.store.Find(Ref{Kind: kind, Name: name})
		return taken
	})
}

// Unsaved reports whether there are staged changes that Save has yet to write.
func (p *Project) Unsaved() bool { return len(p.store.Unsaved()) > 0 }

// ReadOnly reports whether the project was opened only for reading.
func (p *Project) ReadOnly() bool { return p.store.ReadOnly() }

// WantsWriter reports whether a project has work beside it for a writer to pick up, or is one that we could not change.
// Edit then does the one, or says why the other is so.
func WantsWriter(p *Project) bool {
	_, err := os.Stat(p.Path() + ".staging")

	return err == nil || p.store.Staged() > 0 || p.Locked() ||
		unix.Access(p.Path(), unix.W_OK) != nil || unix.Access(filepath.Dir(p.Path()), unix.W_OK) != nil
}
