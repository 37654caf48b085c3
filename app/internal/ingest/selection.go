package ingest

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/app/internal/option"
	"rodas/io/piv"
	"rodas/solver/mesh"
)

// Selection keeps a part of the placed vectors. The zero Selection keeps all.
type Selection struct {
	Mask string   // the path of a polygon or an image, whose vectors become missing
	Crop mesh.Box // in the mesh's axes; zero for none
	Bin  int      // so many vectors each way are averaged; zero for one
}

func (s *Selection) options() []option.Option {
	const mostBin = 1000
	crop := option.Box{X0: &s.Crop.Min.X, X1: &s.Crop.Max.X, Y0: &s.Crop.Min.Y, Y1: &s.Crop.Max.Y}
	return []option.Option{
		{
			Key: KeyCrop, Label: "Crop", Help: "keep only this part of the mesh, in metres",
			Unit: "m", Value: crop, Unset: "all",
		},
		{
			Key: KeyBin, Label: "Bin", Help: "average so many vectors each way", Unset: "none",
			Value: option.Count{To: &s.Bin, Least: 1, Most: mostBin},
		},
		{
			Key: KeyMask, Label: "Mask", Unset: "none", Value: option.Text{To: &s.Mask},
			Help: "leave out a polygon (a table of x and y in the mesh) or the bright part of an image",
		},
	}
}

// groups lists, for each sensor, the points whose mean it reads. A masked point is −1.
type groups [][]int

// average returns a frame's means.
// A component is missing unless half of a group has it, as the mean would be another place's.
func (g groups) average(frame []float64) []float64 {
	means := make([]float64, 2*len(g))
	for i := range means {
		var m mean
		for _, point := range g[i/2] {
			if point >= 0 {
				m.add(frame[2*point+i%2])
			}
		}
		means[i] = m.value()
		if 2*m.count < float64(len(g[i/2])) {
			means[i] = math.NaN()
		}
	}
	return means
}

// selectFrom narrows placed sensors, which are still a series' points, to the selection.
func (o Measurements) selectFrom(s *piv.Series, p *placed) (err error) {
	chosen, size := o.Selection, max(o.Selection.Bin, 1)
	if chosen.Mask == "" && chosen.Crop == (mesh.Box{}) && size == 1 {
		return nil
	}
	kept := chosen.within(p.Points)
	if size > 1 && s.NX == 0 {
		return fmt.Errorf("%s: the points lie on no grid, so %s cannot average them", o.Files[0], o.nameOf(KeyBin))
	} else if size > 1 {
		p.groups = blocks(kept, s.NX, size)
	} else {
		p.groups = slices.Collect(slices.Chunk(kept, 1))
	}
	if len(p.groups) == 0 {
		const text = "%s: %s and %s leave no vector; they lie at %s"
		return fmt.Errorf(text, o.Files[0], o.nameOf(KeyCrop), o.nameOf(KeyBin), spanOf(p.Points))
	}
	all := p.Points
	p.Points = make([]mesh.Point, len(p.groups))
	for i, group := range p.groups {
		for _, point := range group {
			p.Points[i].X += all[point].X / float64(len(group))
			p.Points[i].Y += all[point].Y / float64(len(group))
		}
	}
	for _, edge := range []*mesh.Point{&p.Cell.A, &p.Cell.B} {
		edge.X, edge.Y = float64(size)*edge.X, float64(size)*edge.Y
	}
	if chosen.Mask == "" {
		return nil
	}
	if o.known != nil && o.known.masked != nil {
		p.masked = o.known.masked
	} else if p.masked, err = o.masked(s, all); err != nil {
		return fmt.Errorf("the mask: %w", err)
	}
	return p.mask(p.masked)
}

// within returns the points in the crop, with those on its edges.
func (s Selection) within(points []mesh.Point) (kept []int) {
	box := s.Crop
	margin := 1e-9 * max(box.Size())
	box.Min.X, box.Min.Y, box.Max.X, box.Max.Y = box.Min.X-margin, box.Min.Y-margin, box.Max.X+margin, box.Max.Y+margin
	for i, p := range points {
		if s.Crop == (mesh.Box{}) || box.Contains(p) {
			kept = append(kept, i)
		}
	}
	return kept
}

// blocks groups some nodes of a grid into whole squares of some size, from the first row and column that have any.
func blocks(nodes []int, nx, size int) (whole groups) {
	if nodes == nil {
		return nil
	}
	left, bottom := nx, nodes[0]/nx
	for _, node := range nodes {
		left = min(left, node%nx)
	}
	all := make(groups, (nodes[len(nodes)-1]/nx/size+1)*nx)
	for _, node := range nodes {
		block := (node/nx-bottom)/size*nx + (node%nx-left)/size
		all[block] = append(all[block], node)
	}
	return slices.DeleteFunc(all, func(block []int) bool { return len(block) < size*size })
}

// mask takes points out of the groups, and warns if that leaves most of them out, or none.
func (p *placed) mask(masked []bool) error {
	count, total := 0, 0
	for _, group := range p.groups {
		for k, point := range group {
			total++
			if masked[point] {
				group[k], count = -1, count+1
			}
		}
	}
	switch {
	case count == total:
		return errors.New("the mask covers every vector; in an image, the bright part is what is left out")
	case count == 0:
		p.warnings = append(p.warnings, "The mask covers no vector. A polygon is in the mesh's axes, in metres.")
	case 2*count > total:
		const text = "The mask covers %d of the %d vectors. What lies in the polygon, or is bright in the image, " +
			"is left out."
		p.warnings = append(p.warnings, fmt.Sprintf(text, count, total))
	}
	return nil
}
