package project

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"rodas/io/internal/h5"
	"rodas/io/internal/h5/codec"
)

// The root's format marker, and the newest version that we read.
const (
	projectFormat = "rodas-project"
	changeFormat  = "rodas-change"
	formatVersion = 2
)

// marker is the root's attributes in both a project and a staging file.
type marker struct {
	Format  string `h5:"format,required"`
	Version int    `h5:"format_version,required"`
	Project string `h5:"project_id"`
}

// header is the root's attributes in a project.
type header struct {
	marker
	// LastChange names the last staging file that the project includes.
	LastChange string `h5:"last_change"`
	// Unused estimates the bytes that removed items still take.
	Unused int64 `h5:"unused_bytes"`
}

// checkFormat fails unless f has the given format in a version that we know.
func checkFormat(f *h5.File, format string) error {
	var found struct {
		Format string `h5:"format,required"`
	}
	if err := codec.Read(&f.Group, &found); err != nil || found.Format != format {
		if _, err := f.Names(); err != nil {
			return fmt.Errorf("%w: %w", ErrDamaged, err)
		}
		return fmt.Errorf("%w: it is an HDF5 file of another kind", ErrNotProject)
	}
	var version struct {
		Number int `h5:"format_version,required"`
	}
	switch err := codec.Read(&f.Group, &version); {
	case err != nil:
		return fmt.Errorf("%w: %w", ErrDamaged, err)
	case version.Number < 1:
		return fmt.Errorf("%w: its format version is %d", ErrDamaged, version.Number)
	case version.Number > formatVersion:
		return fmt.Errorf("%w (format %d; this program reads format %d): update RODAS",
			errNewerFormat, version.Number, formatVersion)
	}
	return nil
}

// identity is the scalar attributes of an item. A group without item_id is
// someone else's. Beside them stand two tables of text: sources (kind, name,
// ID) and settings (key, value).
type identity struct {
	ID      string `h5:"item_id,required"`
	Created string `h5:"created,required"`
}

// openItem opens an item's group.
func openItem(f *h5.File, ref Ref) (*h5.Group, error) {
	kind, err := f.OpenGroup(escape(ref.Kind))
	if err != nil {
		return nil, err
	}
	defer kind.Release()
	return kind.OpenGroup(escape(ref.Name))
}

// ensureKind opens the group of a kind, making it if need be.
func ensureKind(f *h5.File, kind string) (*h5.Group, error) {
	g, err := f.OpenGroup(escape(kind))
	if errors.Is(err, h5.ErrAbsent) {
		return f.CreateGroup(escape(kind))
	}
	return g, err
}

// writeItem stores an item and its record, which may be nil.
func writeItem(f *h5.File, it Item, record any) error {
	kind, err := ensureKind(f, it.Kind)
	if err != nil {
		return err
	}
	defer kind.Release()
	g, err := kind.CreateGroup(escape(it.Name))
	if err != nil {
		return err
	}
	defer g.Release()
	var sources, settings []string
	for _, s := range it.Sources {
		sources = append(sources, s.Kind, s.Name, s.ID)
	}
	for _, s := range it.Settings {
		settings = append(settings, s.Key, s.Value)
	}
	if err := codec.Write(g, identity{it.ID, it.Created.Format(time.RFC3339Nano)}); err != nil {
		return err
	}
	if err := writeTable(g, "sources", 3, sources); err != nil {
		return err
	}
	if err := writeTable(g, "settings", 2, settings); err != nil || record == nil {
		return err
	}
	return codec.Write(g, record, "item_id", "created", "sources", "settings")
}

func writeTable(g *h5.Group, name string, columns int, cells []string) error {
	if len(cells) == 0 {
		return nil
	}
	return g.SetStrings(name, []int{len(cells) / columns, columns}, cells...)
}

func readTable(g *h5.Group, name string, columns int) ([]string, error) {
	a, err := g.OpenAttribute(name)
	if errors.Is(err, h5.ErrAbsent) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer a.Release()
	if shape := a.Shape(); len(shape) != 2 || shape[1] != columns {
		return nil, fmt.Errorf("%s has the shape %v, not %d columns", name, shape, columns)
	}
	return a.Strings()
}

var errNoItem = errors.New("the group is no item")

// readItem reads an item's metadata, or fails with errNoItem.
func readItem(f *h5.File, ref Ref) (Item, error) {
	g, err := openItem(f, ref)
	if err != nil {
		return Item{}, err
	}
	defer g.Release()
	mark, err := g.OpenAttribute("item_id")
	if errors.Is(err, h5.ErrAbsent) {
		return Item{}, errNoItem
	} else if err != nil {
		return Item{}, err
	}
	mark.Release()
	var id identity
	if err := codec.Read(g, &id); err != nil {
		return Item{}, err
	}
	if id.ID == "" {
		return Item{}, errors.New("item_id is empty")
	}
	it := Item{Meta: Meta{Ref: ref}, ID: id.ID}
	it.Created, err = time.Parse(time.RFC3339Nano, id.Created)
	if err != nil {
		return Item{}, fmt.Errorf("created is %.40q, which is no time", id.Created)
	}
	cells, err := readTable(g, "sources", 3)
	if err != nil {
		return Item{}, err
	}
	for ; len(cells) > 0; cells = cells[3:] {
		it.Sources = append(it.Sources, Source{Ref{cells[0], cells[1]}, cells[2]})
	}
	cells, err = readTable(g, "settings", 2)
	for ; len(cells) > 0; cells = cells[2:] {
		it.Settings = append(it.Settings, Setting{cells[0], cells[1]})
	}
	return it, err
}

// subgroups returns the unescaped names of the groups in g that can be ours,
// and of the members that are too damaged to tell.
func subgroups(g *h5.Group) ([]string, error) {
	links, err := g.Names()
	if err != nil {
		return nil, err
	}
	var names []string
	for _, link := range links {
		member, err := g.Member(link)
		if name, ok := unescape(link); ok && (err != nil || member == h5.GroupMember) {
			names = append(names, name)
		}
	}
	return names, nil
}

// namesOfKind lists what may be the items of a kind.
func namesOfKind(f *h5.File, kind string) ([]string, error) {
	g, err := f.OpenGroup(escape(kind))
	if err != nil {
		return nil, err
	}
	defer g.Release()
	return subgroups(g)
}

// readCatalog lists a file's items without opening any dataset. A kind
// whose items cannot be listed gets one damaged item that stands for them all.
func readCatalog(f *h5.File) (catalog, error) {
	kinds, err := subgroups(&f.Group)
	if err != nil {
		return nil, err
	}
	items := catalog{}
	for _, kind := range kinds {
		names, err := namesOfKind(f, kind)
		if err != nil {
			e := damagedEntry(Ref{kind, wholeKind}, strings.TrimPrefix(err.Error(), escape(kind)+": "))
			e.whole = true
			items[e.Ref] = e
		}
		for _, name := range names {
			ref := Ref{kind, name}
			if it, err := readItem(f, ref); err == nil {
				items[ref] = entry{Item: it, stored: ref}
			} else if !errors.Is(err, errNoItem) {
				items[ref] = damagedEntry(ref, strings.TrimPrefix(err.Error(), escape(name)+": "))
			}
		}
	}
	return items, nil
}

// damagedEntry stands for an item that cannot be read. Its ID is the same at
// every opening, so that a staged deletion finds it again.
func damagedEntry(ref Ref, why string) entry {
	return entry{Item: Item{Meta: Meta{Ref: ref}, ID: "damaged " + ref.String(), Damaged: why}, stored: ref}
}
