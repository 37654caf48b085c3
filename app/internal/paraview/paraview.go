// Package paraview finds an item's series a place in a folder, among the user's files and other exports.
package paraview

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rodas/app/internal/whole"
	"rodas/io/project"
	"rodas/io/vtk"
)

// AnyLength stands for a number of frames that is not known yet.
const AnyLength = math.MaxInt

// Place is where a series may be written.
type Place struct {
	Stem string // of its files

	folder whole.Output
	source string
	older  []string // the paths of our earlier frames, all but the first
}

// member is a file that is named like a part of a series.
type member struct {
	name, stem string
	frame      int // −1 for the collection
}

var memberName = regexp.MustCompile(`(?s)^(.+?)(?:_(\d{4}|[1-9]\d{4,8})\.vtu|\.pvd)$`)

// Find returns the place for so many frames of an item, and changes nothing. Its stem is the item's name,
// with a number after it if another item's export has that. It refuses to replace files that are not ours.
func Find(folder whole.Output, item project.Ref, frames int) (Place, error) {
	members, err := list(folder.Path)
	if err != nil {
		return Place{}, err
	}
	p := Place{folder: folder, source: item.String()}
	p.Stem = p.chooseStem(vtk.Stem(item.Name), members)
	ours := p.kind(vtk.NoSource, vtk.SameSource)
	if err := folder.In(p.Stem + ".pvd").Check(ours); err != nil {
		return Place{}, err
	}
	for _, m := range members {
		if !strings.EqualFold(m.stem, p.Stem) || m.frame < 0 {
			continue
		}
		file := folder.In(fmt.Sprintf("%s_%04d.vtu", p.Stem, m.frame)) // it is m, if the file system ignores case
		if m.frame < frames {
			if err := file.Check(ours); err != nil {
				return Place{}, err
			}
		}
		if m.frame > 0 && file.Holds(ours) {
			p.older = append(p.older, file.Path)
		}
	}
	return p, nil
}

func list(folder string) (members []member, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		if match := memberName.FindStringSubmatch(entry.Name()); match != nil {
			frame, err := strconv.Atoi(match[2])
			if err != nil {
				frame = -1
			}
			members = append(members, member{entry.Name(), match[1], frame})
		}
	}
	return members, nil
}

// chooseStem returns the stem that the item has in the folder, or else the first that no other item has.
// Case is ignored on every file system, as the folder may be copied to one that ignores it.
func (p Place) chooseStem(name string, members []member) string {
	holds := func(file string, origin vtk.Origin) bool { return p.folder.In(file).Holds(p.kind(origin)) }
	members = slices.DeleteFunc(slices.Clone(members), func(m member) bool { return m.frame > 0 })
	numbered := regexp.MustCompile(`^` + regexp.QuoteMeta(name) + `(-\d+)?$`)
	for _, m := range members {
		if numbered.MatchString(m.stem) && holds(m.name, vtk.SameSource) {
			return m.stem
		}
	}
	taken := func(stem string) bool {
		return holds(stem+"_0000.vtu", vtk.OtherSource) || slices.ContainsFunc(members, func(m member) bool {
			if !strings.EqualFold(m.stem, stem) {
				return false
			}
			return holds(m.name, vtk.OtherSource) || m.stem != stem && holds(m.name, vtk.NoSource)
		})
	}
	stem := name
	for n := 2; taken(stem); n++ {
		stem = fmt.Sprintf("%s-%d", name, n)
	}
	return stem
}

func (p Place) kind(origins ...vtk.Origin) whole.Kind {
	return whole.Kind{Noun: "an export of this item", Recognises: func(content io.Reader) bool {
		return slices.Contains(origins, vtk.OriginOf(whole.Head(content), p.source))
	}}
}

// Begin starts the series. It removes the frames of the earlier export, which ParaView
// would show after the new ones if those are fewer or are cut short.
func (p Place) Begin(grid *vtk.Grid) (*vtk.Series, error) {
	series, err := vtk.NewSeries(p.folder.Path, p.Stem, grid)
	if err != nil {
		return nil, err
	}
	series.Source = p.source
	for _, path := range p.older {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return series, nil
}
