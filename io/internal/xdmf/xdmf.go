// Package xdmf reads XDMF as FEniCS, DOLFINx and meshio write it: unstructured grids in a series of times,
// with their numbers in the XML itself or in HDF5 files beside it.
//
// The XML may have 256 MiB, and an array 200 million numbers.
package xdmf

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rodas/io/internal/arrays"
	"rodas/io/internal/bounded"
	"rodas/io/surface"
)

const maxFileSize, maxNumbers = 256 << 20, 200_000_000

var start = regexp.MustCompile(`(?s)^(\x{feff})?\s*(<[?!].*)?<Xdmf[\s>]`)

// Recognise reports whether a file that starts with head is XDMF.
func Recognise(head []byte) bool { return start.Match(head) }

type grid struct {
	Name       string `xml:",attr"`
	Grids      []grid `xml:"Grid"`
	Topology   *part
	Geometry   *part
	Attributes []part `xml:"Attribute"`
	Time       *struct {
		Value string `xml:",attr"`
	}
	Includes []struct {
		Pointer string `xml:"xpointer,attr"`
	} `xml:"include"`
}

// part is a topology, a geometry or an attribute.
type part struct {
	Name         string `xml:",attr"`
	Type         string `xml:",attr"`
	TopologyType string `xml:",attr"`
	GeometryType string `xml:",attr"`
	ItemType     string `xml:",attr"`
	Center       string `xml:",attr"`
	Items        []item `xml:"DataItem"`
}

type item struct {
	Format string `xml:",attr"`
	Text   string `xml:",chardata"`
}

// reader keeps the HDF5 files open.
type reader struct {
	dir    string
	files  map[string]*arrays.File
	byName map[string]*grid // the first grid with a topology, in or below the one of each name; of all for no name
}

// Walk passes each instant in a file to visit. Series of the same times, one for each function, are joined.
func Walk(ctx context.Context, path string, visit func(*surface.Surface) error) error {
	data, err := bounded.ReadFile(path, maxFileSize, fmt.Errorf("%s: an XDMF file may have at most %d MiB", path,
		maxFileSize>>20))
	if err != nil {
		return err
	}
	var visitErr error
	err = walk(ctx, data, filepath.Dir(path), func(s *surface.Surface) bool {
		visitErr = visit(s)
		return visitErr == nil
	})
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return visitErr
}

func walk(ctx context.Context, data []byte, dir string, yield func(*surface.Surface) bool) error {
	var document struct{ Domain grid }
	if err := xml.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &document); err != nil {
		return err
	}
	r := &reader{dir: dir, files: map[string]*arrays.File{}, byName: map[string]*grid{}}
	defer func() {
		for _, f := range r.files {
			f.Close()
		}
	}()
	instants := map[float64][]*grid{}
	if err := r.gather(&document.Domain, nil, instants); err != nil {
		return err
	}
	if len(instants) == 0 {
		instants[untimed] = []*grid{r.byName[""]}
	}
	for _, time := range slices.Sorted(maps.Keys(instants)) {
		s, err := r.instant(instants[time])
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		if time != untimed {
			s.Time = &time
		}
		if !yield(s) {
			break
		}
	}
	return nil
}

const untimed = -math.MaxFloat64

// gather notes the meshes, and sorts the grids that have attributes by their times.
func (r *reader) gather(g *grid, parents []string, instants map[float64][]*grid) error {
	const maxDepth = 16
	parents = append(slices.Clip(parents), g.Name)
	if len(parents) > maxDepth {
		return errors.New("its grids are nested too deeply")
	}
	for _, name := range parents {
		if g.Topology != nil && g.Geometry != nil && r.byName[name] == nil {
			r.byName[name] = g
		}
	}
	if g.Attributes != nil {
		time := untimed
		if g.Time != nil {
			var err error
			time, err = strconv.ParseFloat(strings.TrimSpace(g.Time.Value), 64)
			if err != nil || math.IsNaN(time-time) {
				return fmt.Errorf("the time %.20q is not a number", g.Time.Value)
			}
		}
		instants[time] = append(instants[time], g)
	}
	for i := range g.Grids {
		if err := r.gather(&g.Grids[i], parents, instants); err != nil {
			return err
		}
	}
	return nil
}

var pointerName = regexp.MustCompile(`@Name=["']([^"']*)["']`)

// meshOf returns the grid whose topology and geometry another has or includes, or nil.
func (r *reader) meshOf(g *grid) *grid {
	if g == nil || g.Topology != nil && g.Geometry != nil {
		return g
	}
	for _, include := range g.Includes {
		if m := pointerName.FindStringSubmatch(include.Pointer); m != nil && r.byName[m[1]] != nil {
			return r.byName[m[1]]
		}
	}
	return r.byName[""]
}

func (r *reader) instant(grids []*grid) (*surface.Surface, error) {
	mesh := r.meshOf(grids[0])
	if mesh == nil {
		return nil, errors.New("no grid has a topology and a geometry")
	}
	s := &surface.Surface{Format: "XDMF"}
	if err := r.readPoints(s, mesh.Geometry); err != nil {
		return nil, err
	} else if err := r.readCells(s, mesh.Topology); err != nil {
		return nil, err
	}
	for _, g := range grids {
		for _, a := range g.Attributes {
			if a.ItemType == "FiniteElementFunction" {
				return nil, errors.New("it is a checkpoint, which holds degrees of freedom; " +
					"write it with XDMFFile.write instead")
			}
			f, count := surface.Field{Name: a.Name, OnCells: a.Center == "Cell"}, len(s.Points)
			if f.OnCells {
				count = s.Cells
			}
			var err error
			if f.Values, err = r.values(&a); err != nil {
				return nil, fmt.Errorf("the attribute %.40q: %w", a.Name, err)
			}
			f.Components = len(f.Values) / max(count, 1)
			if f.Components > 0 && f.Components*count == len(f.Values) {
				s.Fields = append(s.Fields, f) // any other lies on another mesh
			}
		}
	}
	return s, s.Check()
}

func (r *reader) readPoints(s *surface.Surface, geometry *part) error {
	kind := strings.ToUpper(cmp.Or(geometry.GeometryType, geometry.Type, "XYZ"))
	if kind != "XY" && kind != "XYZ" {
		return fmt.Errorf("the geometry %.20q is not read; open it in ParaView, and save it as VTU", kind)
	}
	values, err := r.values(geometry)
	s.Points = make([][3]float64, len(values)/len(kind))
	for i := range s.Points {
		copy(s.Points[i][:], values[i*len(kind):][:len(kind)])
	}
	return err
}

// cellKinds gives each topology's points, and how many of the first are corners.
var cellKinds = map[string]struct {
	points, corners int
	solid           bool
}{
	"triangle": {3, 3, false}, "triangle_6": {6, 3, false}, "tri_6": {6, 3, false},
	"quadrilateral": {4, 4, false}, "quadrilateral_8": {8, 4, false}, "quadrilateral_9": {9, 4, false},
	"tetrahedron": {4, 4, true}, "tetrahedron_10": {10, 4, true}, "tet_10": {10, 4, true}, "pyramid": {5, 5, true},
	"wedge": {6, 6, true}, "hexahedron": {8, 8, true}, "hexahedron_20": {20, 8, true}, "hexahedron_27": {27, 8, true},
}

func (r *reader) readCells(s *surface.Surface, topology *part) error {
	name := cmp.Or(topology.TopologyType, topology.Type)
	kind, known := cellKinds[strings.ToLower(name)]
	if !known {
		return fmt.Errorf("the topology %.20q is not read; open it in ParaView, and save it as VTU", name)
	}
	values, err := r.values(topology)
	add, corners := s.AddPolygon, make([]int32, kind.corners)
	if kind.solid {
		add = s.AddSolid
	}
	for ; err == nil && (s.Cells+1)*kind.points <= len(values); s.Cells++ {
		for k := range corners {
			corners[k] = int32(min(max(values[s.Cells*kind.points+k], -1), math.MaxInt32))
		}
		err = add(s.Cells, corners...)
	}
	return err
}

// values reads a part's one data item.
func (r *reader) values(p *part) (values []float64, err error) {
	if len(p.Items) != 1 {
		return nil, fmt.Errorf("it has %d data items, where one is read", len(p.Items))
	}
	item := p.Items[0]
	switch cmp.Or(strings.ToUpper(item.Format), "XML") {
	case "HDF":
		return r.dataset(strings.TrimSpace(item.Text))
	case "XML":
		for word := range strings.FieldsSeq(item.Text) {
			x, err := strconv.ParseFloat(word, 64)
			if err != nil {
				return nil, fmt.Errorf("%.30q is not a number", word)
			}
			values = append(values, x)
		}
		return values, nil
	default:
		return nil, fmt.Errorf("its data are in the format %.20q; write them as HDF or XML", item.Format)
	}
}

// dataset reads one such as "flow.h5:/Mesh/0".
func (r *reader) dataset(place string) ([]float64, error) {
	colon := strings.LastIndex(place, ":/")
	if colon < 0 {
		colon = strings.Index(place, ":")
	}
	if colon < 0 {
		return nil, fmt.Errorf("%.60q names no file and dataset", place)
	}
	name, inside := place[:colon], strings.TrimPrefix(place[colon+1:], "/")
	if r.files[name] == nil {
		path := name
		if !filepath.IsAbs(name) {
			path = filepath.Join(r.dir, name)
		}
		f, err := arrays.OpenHDF5(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		r.files[name] = f
	}
	v := r.files[name].Named(inside)
	if v == nil || v.Size() > maxNumbers {
		return nil, fmt.Errorf("%s has no dataset %.60q of at most %d numbers", name, inside, maxNumbers)
	}
	return v.Read()
}
