// Package tecplot reads a solver's results from Tecplot's ASCII format:
// finite-element zones of triangles or quadrilaterals, or of solids, and ordered zones of two or three
// dimensions, with values at the nodes or on the cells. Zones of lines are left out.
//
// A zone may have 10 million nodes, and a file 1000 variables.
package tecplot

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"

	"rodas/io/internal/bounded"
	"rodas/io/internal/tecplot"
	"rodas/io/internal/text"
	"rodas/io/surface"
)

// maxPoints bounds an instant, whose zones may share their values and so take little room in the file.
const maxPoints = 2 * tecplot.MaxNodes

var (
	declaration = regexp.MustCompile(`(?im)^(?:[^#\n]*[\s,"])?variables\s*=`)
	elements    = regexp.MustCompile(`(?im)^(?:[^#\n]*[\s,"])?(?:(?:zonetype|f|datapacking)\s*=\s*"?fe|et\s*=)`)
)

// Recognise reports whether a file that starts with head is Tecplot's, and whether it has finite-element zones.
func Recognise(head []byte) (isTecplot, hasElements bool) {
	head, _ = text.Decode(head) // the lines before a fault will do
	isTecplot = declaration.Match(head)
	return isTecplot, isTecplot && elements.Match(head)
}

// Walk passes each instant in a file to visit. Zones that follow each other are
// pieces of one instant, until the time changes or the first piece's nodes come again.
// Cells with a volume must be one layer, which is cut through its middle.
func Walk(ctx context.Context, path string, visit func(*surface.Surface) error) error {
	return WalkSolid(ctx, path, func(solid *surface.Surface) error {
		s, err := solid.Slice(nil)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		return visit(s)
	})
}

// WalkSolid is Walk, but leaves cells with a volume as they are.
func WalkSolid(ctx context.Context, path string, visit func(*surface.Surface) error) error {
	f, err := bounded.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	var visitErr error
	err = walk(ctx, f, func(s *surface.Surface) bool { visitErr = visit(s); return visitErr == nil })
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return visitErr
}

func walk(ctx context.Context, in io.Reader, yield func(*surface.Surface) bool) error {
	r, err := tecplot.NewReader(in)
	if err != nil {
		return err
	}
	axes, err := findAxes(r.Variables)
	if err != nil {
		return err
	}
	instant, first := &surface.Surface{}, 0 // the number of points in its first piece
	for {
		zone, err := r.Next(ctx)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		piece, err := convert(zone, r.Variables, axes)
		if err != nil {
			return fmt.Errorf("the zone on line %d: %w", zone.Line, err)
		} else if piece == nil {
			continue
		}
		later := instant.Time != nil && piece.Time != nil && *instant.Time != *piece.Time
		firstTriangles := instant.Triangles[:min(len(piece.Triangles), len(instant.Triangles))]
		sameMesh := slices.Equal(piece.Points, instant.Points[:first]) && slices.Equal(piece.Triangles, firstTriangles)
		if later || sameMesh {
			if !yield(instant) {
				return nil
			}
			instant = &surface.Surface{}
		}
		if len(instant.Points) == 0 {
			first = len(piece.Points)
		} else if len(instant.Points)+len(piece.Points) > maxPoints {
			return fmt.Errorf("line %d: an instant may have at most %d nodes", zone.Line, maxPoints)
		}
		instant.Append(piece)
	}
	if err := instant.Check(); err != nil {
		return err
	}
	yield(instant)
	return nil
}

// findAxes returns the variables that are x, y and z, or −1 for one that is absent.
func findAxes(variables []string) (axes [3]int, err error) {
	found := 0
	for axis, letter := range []string{"x", "y", "z"} {
		names := []string{
			letter, "coordinate" + letter, letter + "coordinate",
			"coord" + letter, letter + "coord", fmt.Sprint("points", axis),
		}
		axes[axis] = slices.IndexFunc(variables, func(v string) bool {
			key, _ := surface.SplitName(v)
			return slices.Contains(names, key)
		})
		if axes[axis] >= 0 {
			found++
		}
	}
	if found < 2 {
		return axes, fmt.Errorf("no two of the variables %.20q are named X, Y or Z",
			variables[:min(len(variables), 12)])
	}
	return axes, nil
}

// convert returns nil for a zone without area.
func convert(z *tecplot.Zone, variables []string, axes [3]int) (*surface.Surface, error) {
	if z.Type == "lineseg" || z.Type == "ordered" && max(z.I, z.J, z.K) == z.Nodes {
		return nil, nil
	}
	s := &surface.Surface{Format: "Tecplot"}
	if z.Timed {
		s.Time = &z.Time
	}
	for v, values := range z.Values {
		axis := slices.Index(axes[:], v)
		switch {
		case values == nil:
		case axis < 0: // clipped, so that Append cannot write to what zones share
			field := surface.Field{
				Name: variables[v], Components: 1, OnCells: z.CellCentred[v], Values: slices.Clip(values),
			}
			s.Fields = append(s.Fields, field)
		case z.CellCentred[v]:
			return nil, errors.New("its coordinates are not at the nodes")
		default:
			if s.Points == nil {
				s.Points = make([][3]float64, len(values))
				_, s.Unit = surface.SplitName(variables[v])
			}
			for i, x := range values {
				s.Points[i][axis] = x
			}
		}
	}
	if z.Type == "ordered" {
		if err := s.AddLattice([3]int{z.I, z.J, z.K}); err != nil {
			return nil, err
		}
	}
	add, corners := s.AddPolygon, make([]int32, z.Corners)
	if z.Type == "tetrahedron" || z.Type == "brick" {
		add = s.AddSolid
	}
	for ; s.Cells < z.Cells; s.Cells++ {
		for k := range corners {
			corners[k] = int32(z.Connectivity[s.Cells*z.Corners+k])
		}
		if err := add(s.Cells, corners...); err != nil {
			return nil, err
		}
	}
	return s, s.Check()
}
