package piv

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"regexp"
	"slices"

	"rodas/io/internal/arrays"
	"rodas/io/internal/vc7"
	"rodas/io/vtk"
)

// startSize is how much of a file tells whether it is binary, and of which format.
const startSize = 1024

// openArrays returns a file of arrays, or nil for any other. It leaves the content unread if it is text.
// A workbook comes back as its bytes.
func (rd *reader) openArrays(content *bufio.Reader) (file *arrays.File, workbook []byte, err error) {
	start, _ := content.Peek(startSize)
	reserve := func(bytes int) error { return rd.meter.take(usage{bytes: bytes}) }
	var parse func([]byte) (*arrays.File, error)
	switch {
	case arrays.IsHDF5(bytes.NewReader(start)):
		file, err = openPackedHDF5(content)
		return file, nil, err
	case vtk.Recognise(start) && rd.path != "":
		file, err = openVTK(rd.path, start)
		return file, nil, err
	case arrays.IsMATLAB(start):
		parse = func(data []byte) (*arrays.File, error) { return arrays.ParseMATLAB(data, reserve) }
	case arrays.IsNetCDF(start):
		parse = arrays.ParseNetCDF
	case vc7.Recognise(start):
		parse = func(data []byte) (*arrays.File, error) { return parseVC7(data, reserve) }
	case bytes.HasPrefix(start, []byte(zipSignature)) || arrays.IsNumPy(start):
		parse = func(data []byte) (*arrays.File, error) {
			if !arrays.IsNumPy(data) {
				workbook = data
				return nil, nil
			}
			return arrays.ParseNumPy(data, reserve)
		}
	default:
		return nil, nil, nil
	}
	data, err := arrays.ReadAll(content, func(bytes int) error { return rd.meter.expect(bytes) })
	if err != nil {
		return nil, nil, err
	}
	file, err = parse(data)
	return file, workbook, err
}

// openPackedHDF5 opens one that came gzipped or through a pipe. The library needs it on a disk.
func openPackedHDF5(content io.Reader) (*arrays.File, error) {
	f, err := os.CreateTemp("", "rodas-*.h5")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.Remove(f.Name()) }() // it stays readable while it is open
	_, err = io.Copy(f, content)
	if err = errors.Join(err, f.Close()); err != nil {
		return nil, err
	}
	return arrays.OpenHDF5(f.Name())
}

// Attributes by which a file of arrays tells more than its variables do.
const (
	pulseGapAttribute = "rodas:pulse_gap"
	yDownAttribute    = "rodas:y_down"
	stampAttribute    = "rodas:stamp"
)

func parseVC7(data []byte, reserve arrays.Reserve) (*arrays.File, error) {
	f, err := vc7.Parse(data, reserve)
	if errors.Is(err, vc7.ErrImage) {
		return nil, foreign{err}
	} else if err != nil {
		return nil, err
	}
	nx, ny := len(f.X), len(f.Y)
	file := &arrays.File{Format: "davis", Variables: []*arrays.Variable{
		arrays.Of("x", f.X, nx).WithUnit(f.LengthUnit), arrays.Of("y", f.Y, ny).WithUnit(f.LengthUnit),
		arrays.Of("u", f.U, ny, nx).WithUnit(f.VelocityUnit), arrays.Of("v", f.V, ny, nx).WithUnit(f.VelocityUnit),
	}}
	for _, velocity := range file.Variables[2:] {
		velocity.Axes = [][]string{{"y"}, {"x"}}
	}
	file.Numbers = map[string][]float64{pulseGapAttribute: {f.PulseGap}}
	if f.YDown {
		file.Numbers[yDownAttribute] = []float64{1}
	}
	if !math.IsNaN(f.Time) {
		file.Numbers[stampAttribute] = []float64{f.Time}
	}
	return file, nil
}

var pivlabTitle = regexp.MustCompile(`VTK from PIVlab(?: \[((\w+)/\w+)\])?`)

// openVTK presents a mesh's points, and the fields at them, as arrays.
func openVTK(path string, start []byte) (*arrays.File, error) {
	s, err := vtk.ReadSolid(path)
	if err != nil {
		return nil, errors.Unwrap(err) // without the path, which the caller adds
	}
	file := &arrays.File{Format: "vtk"}
	var length, speed string
	if m := pivlabTitle.FindSubmatch(start); m != nil {
		file.Format, speed, length = "pivlab", string(m[1]), string(m[2])
	}
	for axis, name := range []string{"x", "y", "z"} {
		values := make([]float64, len(s.Points))
		for i, p := range s.Points {
			values[i] = p[axis]
		}
		file.Variables = append(file.Variables, arrays.Of(name, values, len(values)).WithUnit(length))
	}
	for _, f := range s.Fields {
		if !f.OnCells {
			file.Variables = append(file.Variables,
				arrays.Of(f.Name, f.Values, len(s.Points), f.Components).WithUnit(speed))
		}
	}
	if s.Time != nil {
		file.Numbers = map[string][]float64{stampAttribute: {*s.Time}}
	}
	return file, nil
}

// pivviewVariables returns those of PIVview's netCDF, whose grid stands in attributes, or nil for another file.
func pivviewVariables(file *arrays.File) *variables {
	field := file.Named("velocity")
	if field == nil {
		field = file.Named("piv_data")
	}
	if field == nil || !field.IsNumeric() || len(field.Shape) != 4 || field.Shape[0] != 1 || field.Shape[3] < 2 {
		return nil
	}
	low, high := field.Numbers["coord_min"], field.Numbers["coord_max"]
	if min(len(low), len(high)) < 2 || slices.Contains(field.Shape, 0) {
		return nil
	}
	g := &variables{}
	for axis, name := range []string{"x", "y"} {
		n := field.Shape[2-axis]
		values := make([]float64, n)
		for i := range values {
			values[i] = low[axis] + (high[axis]-low[axis])*float64(i)/float64(max(n-1, 1))
		}
		component := field.Component(3, axis)
		component.Axes = [][]string{nil, {"y"}, {"x"}}
		g[positionAxes[axis]] = newVariable(positionAxes[axis],
			arrays.Of(name, values, n).WithUnit(field.Texts["coord_units"]))
		g[velocityAxes[axis]] = newVariable(velocityAxes[axis], component)
	}
	if flags := file.Named("piv_flags"); flags != nil {
		g[colStatus] = newVariable(colStatus, flags)
	}
	return g
}

// pivviewInvalid tells by its flags a node that is inactive, masked, without a result or disabled.
func pivviewInvalid(flags float64) bool {
	const masked, noResult, disabled = 2, 4, 8
	return flags == 0 || int(flags)&(masked|noResult|disabled) != 0
}
