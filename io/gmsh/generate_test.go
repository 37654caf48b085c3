package gmsh_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"rodas/io/gmsh"
	"rodas/solver/geometry"
	"rodas/solver/mesh"
)

func channelOf(shapes ...geometry.Shape) geometry.Channel {
	return geometry.Channel{Box: mesh.Box{Min: mesh.Point{X: -2, Y: -2}, Max: mesh.Point{X: 8, Y: 2}}, Shapes: shapes}
}

var disc = geometry.Shape{Kind: geometry.Circle, Diameter: 1}

func TestGeneratedAreasAndLengths(t *testing.T) {
	ellipse := geometry.Shape{Kind: geometry.Ellipse, Centre: mesh.Point{X: 3}, Size: mesh.Point{X: 1, Y: 2}, Angle: 30}
	plate := geometry.Shape{Kind: geometry.Rectangle, Size: mesh.Point{X: 2, Y: 0.5}, Angle: -20}
	outline := []mesh.Point{{X: 3}, {X: 3, Y: 1}, {X: 3.5, Y: 1}, {X: 3.5, Y: 0.5}, {X: 4, Y: 0.5}, {X: 4}}
	notched := geometry.Shape{Kind: geometry.Polygon, Points: outline}
	step := geometry.Shape{Kind: geometry.Rectangle, Centre: mesh.Point{X: -1, Y: -1.5}, Size: mesh.Point{X: 2, Y: 1}}
	rib := geometry.Shape{Kind: geometry.Polygon, Points: []mesh.Point{{X: 2, Y: 2}, {X: 3, Y: 2}, {X: 2, Y: 1.25}}}
	const ellipseRound = 4.844224110273838 // 4 E(3/4)
	for name, c := range map[string]struct {
		channel                       geometry.Channel
		solid, obstacle, inlet, walls float64
		tolerance                     float64
	}{
		"empty":        {channelOf(), 0, 0, 4, 20, 1e-9},
		"round":        {channelOf(disc, ellipse), 0.75 * math.Pi, math.Pi + ellipseRound, 4, 20, 5e-3},
		"straight":     {channelOf(plate, notched), 1.75, 9, 4, 20, 1e-9},
		"on the walls": {channelOf(step, rib), 2.375, 5, 3, 17, 1e-9},
	} {
		m, err := gmsh.Generate(t.Context(), c.channel, gmsh.Settings{Coarseness: 1.6})
		if err != nil {
			t.Fatal(name, err)
		}
		got := map[string]float64{"solid": 40 - m.Area()}
		for _, b := range m.Boundaries {
			for _, e := range b.Edges {
				got[b.Name] += math.Hypot(m.Nodes[e[0]].X-m.Nodes[e[1]].X, m.Nodes[e[0]].Y-m.Nodes[e[1]].Y)
			}
		}
		sizes := map[string]float64{
			"solid": c.solid, "obstacle": c.obstacle, "inlet": c.inlet, "outlet": 4, "walls": c.walls,
		}
		for what, want := range sizes {
			if math.Abs(got[what]-want) > c.tolerance {
				t.Errorf("%s: %s is %.10g, want %.10g", name, what, got[what], want)
			}
		}
		if name == "round" { // the ellipse's long axis points up and to the left
			if _, fluid := mesh.NewLocator(m).Locate(mesh.Point{X: 3 - 0.45, Y: 0.78}); fluid {
				t.Error("the ellipse is turned the wrong way")
			}
		}
	}
}

func TestEveryScaleMeshesAlike(t *testing.T) {
	var nodes []float64
	for _, scale := range []float64{1e-6, 1e3} {
		channel := channelOf(disc).Scaled(mesh.Point{}, scale)
		m, err := gmsh.Generate(t.Context(), channel, gmsh.Settings{ElementSize: 0.05 * scale})
		if err != nil {
			t.Fatal(err)
		}
		area := m.Area() / (scale * scale)
		edges := len(m.Boundaries[3].Edges)
		if math.Abs(area-40+math.Pi/4) > 2e-3 || edges < 56 || edges > 66 {
			t.Errorf("at %g the area is %g, and the circle has %d edges", scale, area, edges)
		}
		nodes = append(nodes, float64(len(m.Nodes)))
	}
	if math.Abs(nodes[0]/nodes[1]-1) > 0.01 {
		t.Errorf("the meshes have %v nodes", nodes)
	}
}

func TestGenerateFails(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	expect := func(s gmsh.Settings, want string) {
		t.Helper()
		_, err := gmsh.Generate(t.Context(), channelOf(disc), s)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	install := func(script string) {
		if err := os.WriteFile(filepath.Join(dir, "gmsh"), []byte("#!/bin/sh\n"+script), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	expect(gmsh.Settings{}, "not on the PATH")
	expect(gmsh.Settings{ElementSize: 1e-4}, "more than 300000 nodes")
	expect(gmsh.Settings{ElementSize: 5}, "the usual one is 0.025")
	install("echo Error: out of luck; exit 1")
	expect(gmsh.Settings{}, "out of luck")
	install("exec /bin/sleep 60")
	ctx, stop := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer stop()
	if _, err := gmsh.Generate(ctx, channelOf(disc), gmsh.Settings{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Error(err)
	}
}
