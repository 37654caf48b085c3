package store

import (
	"errors"
	"fmt"
	"slices"

	"rodas/io/project"
	"rodas/io/project/record"
)

// Put stages an item. If that replaces another, it can be undone.
func (f *File) Put(meta project.Meta, content any) (project.Item, error) {
	return f.Replace(nil, meta, content)
}

// Replace deletes some items and stages another, in one step that can be undone.
func (f *File) Replace(old []project.Ref, meta project.Meta, content any) (made project.Item, err error) {
	lost := old
	if _, taken := f.Find(meta.Ref); taken {
		lost = append(slices.Clone(old), meta.Ref)
	}
	err = f.remember(step{Title: "the replacement of " + meta.String(), Lost: lost}, func(s *step) (err error) {
		made, err = f.Writer().Replace(old, meta, content)
		s.Made = made.ID
		return err
	})
	return made, err
}

// Delete removes items, all or none.
func (f *File) Delete(refs ...project.Ref) error {
	title := fmt.Sprintf("the deletion of %d items", len(refs))
	if len(refs) == 1 {
		title = "the deletion of " + refs[0].String()
	}
	return f.remember(step{Title: title, Lost: refs}, func(*step) error { return f.Writer().Delete(refs...) })
}

// Rename gives an item a new name.
func (f *File) Rename(ref project.Ref, name string) error {
	s := step{Title: fmt.Sprintf("the renaming of %v to %s", ref, name)}
	if it, exists := f.Find(ref); exists && name != ref.Name {
		s.Renamed = new(it.AsSource())
	}
	return f.remember(s, func(*step) error { return f.Writer().Rename(ref, name) })
}

// remember makes a change, and adds it to the history. A history that cannot be written hinders no change.
func (f *File) remember(s step, change func(*step) error) error {
	if err := f.Lock(); err != nil {
		return err
	}
	if s.Lost == nil && s.Renamed == nil {
		return change(&s)
	}
	h := f.history()
	folder, keepErr := h.begin()
	for i, ref := range s.Lost {
		if keepErr == nil {
			keepErr = f.Keep(ref, keptFile(folder, i), mostBytes-sizeOf(folder))
		}
	}
	if err := change(&s); err != nil {
		discard(folder)
		return err
	}
	if keepErr != nil || s.write(folder) != nil {
		discard(string(h)) // or an undo would take back an earlier change than the user means
	}
	h.prune()
	return nil
}

// Undoable names the change that Undo would take back, as "the deletion of dmd/piv". It is empty if there is none.
func (f *File) Undoable() string {
	s, _, _ := f.history().last()
	return s.Title
}

// Undone tells what an undo did.
type Undone struct {
	Change   string   `json:"undone"`
	Restored []string `json:"restored"` // as KIND/NAME
	Warnings []string `json:"warnings"`

	First project.Ref `json:"-"` // of the restored
}

// Undo takes back this user's last deletion, renaming or replacement. An item that has taken a name meanwhile
// is renamed, not lost.
func (f *File) Undo() (Undone, error) {
	s, folder, found := f.history().last()
	if !found {
		const text = "%s: there is nothing to undo; your last %d deletions, renamings and replacements " +
			"on this computer are kept for %d days, up to %d GB"
		return Undone{}, fmt.Errorf(text, f.Path(), mostSteps, keptDays, mostBytes>>30)
	}
	if err := f.Lock(); err != nil {
		return Undone{}, err
	}
	u := Undone{Change: s.Title}
	err := f.takeBack(s, folder, &u)
	if err == nil || errors.Is(err, errOvertaken) {
		discard(folder)
	}
	if err != nil {
		return u, fmt.Errorf("%s cannot be undone: %w", s.Title, err)
	}
	return u, nil
}

var errOvertaken = errors.New("someone has since deleted or replaced what it left")

func (f *File) takeBack(s step, folder string, u *Undone) error {
	restored := func(ref project.Ref) {
		u.Restored = append(u.Restored, ref.String())
		if len(u.Restored) == 1 {
			u.First = ref
		}
	}
	if was := s.Renamed; was != nil {
		it, exists := f.withID(was.ID)
		if !exists {
			return errOvertaken
		} else if err := f.vacate(was.Ref, was.ID, u); err != nil {
			return err
		}
		restored(was.Ref)
		return f.Writer().Rename(it.Ref, was.Name)
	}
	made, exists := f.withID(s.Made)
	if s.Made != "" && !exists {
		return errOvertaken
	}
	for i, ref := range s.Lost {
		if err := f.vacate(ref, s.Made, u); err != nil {
			return err
		} else if _, err := f.Writer().Restore(keptFile(folder, i)); err != nil {
			return err
		}
		restored(ref)
	}
	if _, remains := f.withID(s.Made); remains {
		return f.Writer().Delete(made.Ref)
	}
	return nil
}

func (f *File) withID(id string) (project.Item, bool) {
	items := f.Items()
	i := slices.IndexFunc(items, func(it project.Item) bool { return it.ID == id })
	if i >= 0 && id != "" {
		return items[i], true
	}
	return project.Item{}, false
}

// vacate renames the item that has a name, unless that is the expected one.
func (f *File) vacate(ref project.Ref, expected string, u *Undone) error {
	holder, taken := f.Find(ref)
	if !taken || holder.ID == expected {
		return nil
	}
	free := ref
	for n := 2; taken; n++ {
		free.Name = fmt.Sprintf("%s-%d", ref.Name, n)
		_, taken = f.Find(free)
	}
	u.Warnings = append(u.Warnings, fmt.Sprintf("A newer item had the name %v, and is now %v.", ref, free))
	return f.Writer().Rename(ref, free.Name)
}

// history returns the project's. The mesh's ID tells it from an earlier project at the same path.
func (f *File) history() history {
	identity := ""
	for _, mesh := range f.Items(record.Meshes) {
		identity += mesh.ID
	}
	return historyOf(f.Path(), identity)
}
