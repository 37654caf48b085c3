package piv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"rodas/io/internal/h5"
	"rodas/solver/mesh"
)

// isHDF5 looks for the format's signature, which follows a user's block of 0, 512, 1024, … bytes.
func isHDF5(f *os.File) (size int64, is bool) {
	const signature = "\x89HDF\r\n\x1a\n"
	info, err := f.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return 0, false // A pipe can be read only once.
	}
	var found [len(signature)]byte
	for at := int64(0); ; at = max(512, 2*at) {
		if _, err := f.ReadAt(found[:], at); err != nil || string(found[:]) == signature {
			return info.Size(), err == nil
		}
	}
}

// grid is the datasets of a gridded file, by quantity. Only that of the times may be nil.
type grid [colFrame]*dataset

// readGridded reads u and v as [time, y, x], with x, y and t.
func (rd *reader) readGridded(path string) ([]*record, error) {
	file, err := h5.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Release()
	var g grid
	defer func() {
		for _, d := range g {
			if d != nil {
				d.Release()
			}
		}
	}()
	if err := g.open(file); err != nil {
		return nil, err
	}
	if err := g.checkShapes(); err != nil {
		return nil, err
	}
	shape := g[colU].Shape()
	points := shape[1] * shape[2]
	if err := rd.meter.expect((storedVector*points+perFrame)*shape[0] + perPoint*points); err != nil {
		return nil, err
	}
	s := &record{Series: Series{Format: "hdf5"}, dialect: dialect{si: true}}
	var columns []*column
	for _, d := range g {
		if d != nil {
			columns = append(columns, d.column)
		}
	}
	if err := s.setDivisors(columns, rd.settings); err != nil {
		return nil, err
	}
	if g[colT] != nil {
		s.clock = timed
	}
	times, err := g.times()
	if err != nil {
		return nil, err
	}
	s.arrangement, err = g.arrange()
	if err != nil {
		return nil, err
	}
	frames, err := g.frames(rd.ctx, s.arrangement.sensorOf, rd.meter)
	if err != nil {
		return nil, err
	}
	order := make([]int, len(times))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(times[i], times[j]) })
	for k, i := range order {
		if k > 0 && times[i] == s.Times[k-1] {
			return nil, fmt.Errorf("frames %d and %d have the same time, %g s", order[k-1]+1, i+1, times[i])
		}
		s.Times, s.Values = append(s.Times, times[i]), append(s.Values, frames[i])
	}
	return []*record{s}, nil
}

// open finds the datasets by the names that a table's columns may have.
func (g *grid) open(file *h5.File) error {
	if format, _ := textAttribute(file, "format"); format == "rodas-project" {
		return foreign{errors.New("this is a RODAS project, not a file of measurements")}
	}
	names, err := file.Names()
	if err != nil {
		return err
	}
	wanted := layout{needed: []quantity{colU, colV, colX, colY}, optional: []quantity{colT}}
	found := findColumns(names)
	if missing := wanted.missing(&found); len(missing) > 0 {
		return foreign{fmt.Errorf("there is no dataset %s: gridded HDF5 has u and v as [time, y, x], with x, y and t, "+
			"at its root, and this root has %.40q", missing[0], names[:min(len(names), 12)])}
	}
	columns, err := wanted.choose(&found)
	if err != nil {
		return err
	}
	for _, c := range columns {
		g[c.quantity], err = openDataset(file, c)
		if err != nil {
			return err
		}
	}
	return nil
}

// checkShapes holds every shape to that of u, and that to the size limits.
func (g *grid) checkShapes() error {
	u, v := g[colU], g[colV]
	shape := u.Shape()
	if len(shape) != 3 || slices.Contains(shape, 0) {
		return fmt.Errorf("%s has the shape %v, not [time, y, x]", u.label, shape)
	}
	if !slices.Equal(v.Shape(), shape) {
		return fmt.Errorf("%s has the shape %v, but %s has %v", u.label, shape, v.label, v.Shape())
	}
	const maxExtent = maxPoints // Frames and points each cost more than their vectors.
	frames, points := float64(shape[0]), float64(shape[1])*float64(shape[2])
	if frames*points > maxVectors || max(frames, points) > maxExtent {
		const format = "%s has the shape %v, and a series may have at most %d vectors, and %d frames or points"
		return fmt.Errorf(format, u.label, shape, maxVectors, maxExtent)
	}
	for axis, q := range []quantity{colT, colY, colX} {
		d := g[q]
		if d == nil || d.isAxis(shape[axis]) {
			continue
		}
		if q == colT || !slices.Equal(d.Shape(), shape[1:]) {
			const format = "%s has the shape %v, but %s, as [time, y, x], has %v and needs %d values of it"
			return fmt.Errorf(format, d.label, d.Shape(), u.label, shape, shape[axis])
		}
	}
	return nil
}

// times returns the file's times, or else counts its frames.
func (g *grid) times() ([]float64, error) {
	if g[colT] != nil {
		return g[colT].coordinates()
	}
	times := make([]float64, g[colU].Shape()[0])
	for i := range times {
		times[i] = float64(i)
	}
	return times, nil
}

func (g *grid) arrange() (*arrangement, error) {
	x, err := g[colX].coordinates()
	if err != nil {
		return nil, err
	}
	y, err := g[colY].coordinates()
	if err != nil {
		return nil, err
	}
	shape := g[colU].Shape()
	listed := make([]mesh.Point, shape[1]*shape[2])
	for i := range listed {
		listed[i] = point(x[i%len(x)], y[i/(len(listed)/len(y))])
	}
	a := newLattice(listed, 0).arrange(listed, false)
	if len(a.points) < len(listed) {
		const format = "%s and %s give only %d distinct points for a grid of %d"
		return nil, fmt.Errorf(format, g[colX].label, g[colY].label, len(a.points), len(listed))
	}
	return a, nil
}

// frames reads the velocities in the file's order of time.
func (g *grid) frames(ctx context.Context, sensorOf []int, m *meter) ([][]float64, error) {
	const pieceValues = 1 << 20
	points, frames := len(sensorOf), make([][]float64, g[colU].Shape()[0])
	rows := min(len(frames), max(1, pieceValues/points))
	piece := make([]float64, rows*points)
	for first := 0; first < len(frames); first += rows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		n := min(rows, len(frames)-first)
		if err := m.take(usage{bytes: storedVector * n * points}); err != nil {
			return nil, err
		}
		for i := range n {
			frames[first+i] = make([]float64, 2*points)
		}
		for component, d := range []*dataset{g[colU], g[colV]} {
			if err := d.ReadNumbers(first, n, piece[:n*points]); err != nil {
				return nil, fmt.Errorf("%s: %w", d.label, err)
			}
			for k, stored := range piece[:n*points] {
				value := d.convert(stored)
				if math.IsInf(value, 0) {
					return nil, fmt.Errorf("%s is infinite in frame %d; mark a missing value with NaN", d.label, first+k/points+1)
				}
				frames[first+k/points][2*sensorOf[k%points]+component] = value
			}
		}
	}
	return frames, nil
}
