package scene

import (
	"cmp"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"rodas/app/internal/render"
	"rodas/app/internal/workflow"
	"rodas/io/project"
	"rodas/io/project/record"
)

// synthetic returns the scene of a reconstruction on a built-in mesh, with 21 exponentials: the
// mean and ten harmonics. Its modes are waves, since the cost does not depend on their values.
func synthetic(b *testing.B, meshName string) *Scene {
	const modes, rank = 40, 21
	path := filepath.Join(b.TempDir(), "bench.h5")
	if err := workflow.Create(path, must(workflow.ReadCase("demo")), meshName); err != nil {
		b.Fatal(err)
	}
	head := record.BasisHead{InnerProduct: "euclidean", SingularValues: slices.Repeat([]float64{1}, modes)}
	basis := record.Basis{BasisHead: head,
		Parameters: [][]float64{{100, 1}}, Frequencies: []float64{3},
		Harmonics: [][]complex128{make([]complex128, modes)}}
	nodes := must(workflow.ReadMesh(meshName)).Nodes
	for k := range modes {
		var mode []float64
		for _, at := range nodes {
			mode = append(mode, math.Sin(float64(k)*at.X+9*at.Y), math.Cos(float64(k)*at.X))
		}
		basis.Modes = append(basis.Modes, mode)
	}
	r := record.Reconstruction{Method: "rodas", End: 1}
	for k := range rank {
		row := make([]complex128, modes)
		row[k] = 1
		r.Exponents, r.Coefficients = append(r.Exponents, complex(0, 20*float64(k-rank/2))), append(r.Coefficients, row)
	}
	w := must(project.OpenWriter(path))
	source := must(w.Put(project.Meta{Ref: project.Ref{Kind: record.Bases, Name: "basis"}}, &basis))
	ref := project.Ref{Kind: record.Reconstructions, Name: "flow"}
	meta := project.Meta{Ref: ref, Sources: []project.Source{source.AsSource()}}
	item := must(w.Put(meta, &r))
	if err := w.Close(); err != nil {
		b.Fatal(err)
	}
	p := must(workflow.Edit(path))
	s, err := Load(b.Context(), p, item)
	if err = errors.Join(err, p.Close()); err != nil {
		b.Fatal(err)
	}
	return s
}

// BenchmarkInstant evaluates and draws a new instant of a reconstruction, whose field is 1600 pixels wide.
func BenchmarkInstant(b *testing.B) {
	for _, meshName := range []string{"standard", "fine"} {
		s := synthetic(b, meshName)
		for _, key := range []string{"speed", "vorticity", "q", "streamlines"} {
			b.Run(meshName+"/"+key, func(b *testing.B) {
				v, canvas := s.Initial, NewCanvas(s)
				v.Quantity, v.Overlays.Streamlines = cmp.Or(s.Quantity(key), v.Quantity), key == "streamlines"
				page := Page{Width: 1600 + axisWidth + standingBar + margin, Height: 750, Scale: 1, Theme: render.Light}
				frame := canvas.Draw(v, page, nil)
				for b.Loop() {
					v.Time = s.Clock.Advance(v.Time, 0.013)
					frame = canvas.Draw(v, page, frame.Image)
				}
				b.ReportMetric(float64(frame.Layout.Viewport.Width), "pixels")
			})
		}
	}
}
