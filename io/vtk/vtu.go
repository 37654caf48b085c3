package vtk

import (
	"cmp"
	"crypto/rand"
	"encoding/xml"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Field is a quantity at the points of a grid. NaN stands for no value.
type Field struct {
	Name       string
	Components int // 1 for a scalar; 2 for a plane vector, interleaved, which is written with 3
	Values     []float64
}

// Frame is the content of one file. ParaView first shows its first scalar and its first vector.
type Frame struct {
	Time   float64 // written as TimeValue
	Fields []Field
	// Numbers describe the frame as a whole, and are written as field data.
	Numbers map[string]float64
}

// WriteFile writes one VTU file.
func (g *Grid) WriteFile(path string, frame Frame) error { return g.write(&encoder{}, path, "", frame) }

func (g *Grid) write(e *encoder, path, source string, frame Frame) error {
	if err := g.check(frame); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	e.xml = append(e.xml[:0], xml.Header...)
	e.printf("%s%s", sourceComment(source), gridOpening)
	e.floats(`Name="TimeValue" NumberOfTuples="1"`, []float64{frame.Time}, 1)
	for _, name := range slices.Sorted(maps.Keys(frame.Numbers)) {
		e.floats(`Name="`+escape(name)+`" NumberOfTuples="1"`, []float64{frame.Numbers[name]}, 1)
	}
	e.printf("</FieldData>\n<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n<PointData", g.points, g.cells)
	active := func(role string, components ...int) {
		i := slices.IndexFunc(frame.Fields, func(f Field) bool { return slices.Contains(components, f.Components) })
		if i >= 0 {
			e.printf(` %s="%s"`, role, escape(frame.Fields[i].Name))
		}
	}
	active("Scalars", 1)
	active("Vectors", 2, 3)
	e.printf(">\n")
	for _, f := range frame.Fields {
		e.floats(`Name="`+escape(f.Name)+`"`, f.Values, f.Components)
	}
	e.printf("</PointData>\n")
	return writeWhole(path, e.xml, g.xml, []byte("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"))
}

func (g *Grid) check(frame Frame) error {
	if math.IsNaN(frame.Time) || math.IsInf(frame.Time, 0) {
		return fmt.Errorf("the time %g is not finite", frame.Time)
	}
	for i, f := range frame.Fields {
		switch {
		case f.Name == "":
			return fmt.Errorf("field %d has no name", i+1)
		case slices.ContainsFunc(frame.Fields[:i], func(other Field) bool { return other.Name == f.Name }):
			return fmt.Errorf("two fields are named %q", f.Name)
		case f.Components < 1 || len(f.Values) != f.Components*g.points:
			return fmt.Errorf("field %q has %d values, which is not %d components at each of %d points",
				f.Name, len(f.Values), f.Components, g.points)
		}
	}
	return nil
}

func escape(s string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(s)) // a Builder does not fail
	return b.String()
}

// writeWhole writes beside path and renames. It does not sync: an export can be made again.
func writeWhole(path string, parts ...[]byte) error {
	// os.CreateTemp would make a file that only its owner can read.
	temp := filepath.Join(filepath.Dir(path), "."+rand.Text()+".tmp")
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		for i := 0; err == nil && i < len(parts); i++ {
			_, err = f.Write(parts[i])
		}
		err = cmp.Or(err, f.Close())
		if err == nil {
			err = os.Rename(temp, path)
		}
		if err != nil {
			_ = os.Remove(temp)
		}
	}
	if err != nil { // name the user's file, not the temporary one
		return &fs.PathError{Op: "write", Path: path, Err: cmp.Or(errors.Unwrap(err), err)}
	}
	return nil
}
