package project

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Ref names an item. Names are unique within a kind.
type Ref struct{ Kind, Name string }

// String returns kind/name.
func (r Ref) String() string { return r.Kind + "/" + r.Name }

// Source is an item that another was made from.
type Source struct {
	Ref
	// ID tells the item from any that later takes its name. When an item is
	// stored, an empty ID stands for whatever has the name at that moment.
	ID string
}

// Setting is one option that an item was made with.
type Setting struct{ Key, Value string }

// Meta is what the maker of an item says about it.
type Meta struct {
	Ref
	Sources  []Source
	Settings []Setting
}

// Item describes a stored item. Its sources bear their present names.
type Item struct {
	Meta
	ID      string // unique; kept by a rename, new after a replacement
	Created time.Time
	// Stale is empty while the item is up to date. Otherwise it says which
	// source was deleted, was replaced or is itself stale.
	Stale string
	// Damaged is empty unless the item's own attributes cannot be read, and then
	// says why. Such an item is stale, has only its name, and can be deleted or
	// replaced. Damage to an item's content shows when that is read.
	Damaged string
}

// AsSource returns the item as a source of another.
func (it Item) AsSource() Source { return Source{it.Ref, it.ID} }

// Setting returns the value of a setting, and whether the item has it.
func (m Meta) Setting(key string) (string, bool) {
	for _, s := range m.Settings {
		if s.Key == key {
			return s.Value, true
		}
	}
	return "", false
}

// maxNameLength is the most characters that a name may have.
const maxNameLength = 255

// CheckName says why text cannot name an item, or returns nil if it can. Call
// it before long work whose result is to get that name.
func CheckName(name string) error {
	n := utf8.RuneCountInString(name)
	switch {
	case n == 0:
		return errors.New("a name cannot be empty")
	case n > maxNameLength:
		return fmt.Errorf("a name can have %d characters, not %d", maxNameLength, n)
	case strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("the name %q holds a control character", name)
	}
	return nil
}

func (r Ref) check() error {
	if err := CheckName(r.Kind); err != nil {
		return fmt.Errorf("the item's kind: %w", err)
	}
	return CheckName(r.Name)
}

// escape turns a name into an HDF5 link: a slash, a percent sign, a leading
// dot and bytes that are not UTF-8 become %XX.
func escape(name string) string {
	var link strings.Builder
	for i := 0; i < len(name); {
		r, size := utf8.DecodeRuneInString(name[i:])
		if r == '/' || r == '%' || r == '.' && i == 0 || r == utf8.RuneError && size == 1 {
			fmt.Fprintf(&link, "%%%02X", name[i])
		} else {
			link.WriteString(name[i : i+size])
		}
		i += size
	}
	return link.String()
}

// unescape is the inverse of escape. It refuses a link that escape cannot have
// made, so that no two links give one name.
func unescape(link string) (string, bool) {
	name, err := url.PathUnescape(link)
	return name, err == nil && escape(name) == link && CheckName(name) == nil
}

// newID returns 128 random bits as text.
func newID() string { return rand.Text() }

// newItem gives meta an identity, and looks up the sources that have no ID.
func newItem(meta Meta, known catalog) (Item, error) {
	if err := meta.check(); err != nil {
		return Item{}, err
	}
	meta.Sources = slices.Clone(meta.Sources)
	meta.Settings = slices.Clone(meta.Settings)
	for i, source := range meta.Sources {
		if source.ID != "" {
			continue
		}
		e, ok := known[source.Ref]
		if !ok {
			return Item{}, fmt.Errorf("%v is made from %v: %w", meta.Ref, source.Ref, errNotFound)
		}
		meta.Sources[i].ID = e.ID
	}
	return Item{Meta: meta, ID: newID(), Created: time.Now().UTC()}, nil
}
