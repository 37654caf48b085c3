package casefile_test

import (
	"math"
	"strings"
	"testing"

	"rodas/io/casefile"
	"rodas/solver/mesh"
)

const (
	channel = `[fluid]
density = 1000
viscosity = 1e-3
[training]
speed_range = [0.01, 0.02]
[geometry]
unit = "mm"
length = 200
height = 40
`
	circle  = "[[geometry.shape]]\ntype = \"circle\"\ncenter = [40, 20]\ndiameter = 10\n"
	polygon = "[[geometry.shape]]\ntype = \"polygon\"\npoints = [[100, 0], [110, 0], [105, 8], [100, 0]]\n"
)

func TestGeometryDefaults(t *testing.T) {
	c := parse(t, channel+circle+polygon)
	window := mesh.Box{Min: mesh.Point{X: 0.05, Y: 0.006}, Max: mesh.Point{X: 0.09, Y: 0.034}}
	if c.Reference.Length != 0.01 || c.Training.Reynolds != (casefile.Range{Min: 100, Max: 200}) ||
		c.Sensors.Window != window {
		t.Errorf("got %+v", c)
	}
	turned := parse(t,
		channel+"[[geometry.shape]]\ntype = \"Rectangle\"\ncentre = [40, 20]\nsize = [10, 10]\nangle = 45\n")
	if d := turned.Reference.Length; math.Abs(d-0.01*math.Sqrt2) > 1e-11 {
		t.Errorf("a diamond is %g wide", d)
	}
	empty := parse(t, channel+"[boundaries]\ninflow = \"uniform\"\nwall_type = \"slip\"\n")
	if p := empty.Problem(nil); p.Length != 0.04 || p.Obstacle != nil || !p.UniformInflow || !p.SlipWalls {
		t.Errorf("got %+v", p)
	}
	for _, c := range []*casefile.Case{c, turned, empty} {
		if err := roundTrip(c); err != nil {
			t.Error(err)
		}
	}
}

func TestGeometryFaults(t *testing.T) {
	points := func(list string) string { return "type = \"polygon\"\npoints = " + list }
	disc := func(keys string) string { return "type = \"circle\"\n" + keys }
	const unknownKey = "line 17: geometry.shape[2].radius is an unknown key; this circle takes type, centre, diameter"
	const unknownType = `line 15: geometry.shape[2].type must be "circle" or "ellipse" or "rectangle" or "polygon" ` +
		`or "naca" or "table", not "elipse"; did you mean "ellipse"?`
	pocket := points("[[80,0], [82,0], [85,3], [88,0], [90,0], [90,9], [80,9]]")
	for shape, want := range map[string]string{
		disc("centre = [48, 20]\ndiameter = 8"):  "line 14: geometry.shape[2] overlaps or touches shape 1",
		disc("centre = [40, 20]\ndiameter = 2"):  "line 14: geometry.shape[2] overlaps",
		disc("centre = [90, 38]\ndiameter = 8"):  "line 14: geometry.shape[2] leaves the channel through the top wall",
		disc("centre = [90, 4]\ndiameter = 8"):   "grazes the bottom wall",
		disc("centre = [90, 20]\ndiameter = -1"): "line 17: geometry.shape[2].diameter must be",
		disc("centre = [90, nan]\ndiameter = 1"): "finite",
		disc("centre = [90, 20]\nradius = 1"):    unknownKey,

		"type = \"ellipse\"\ncentre = [90, 20]":                   "line 14: geometry.shape[2].size is missing",
		"type = \"elipse\"":                                       unknownType,
		"type = \"rectangle\"\ncentre = [90, 20]\nsize = [4, 40]": "blocks the channel",

		points("[[90, 10], [99, 19], [99, 10], [90, 19]]"): "line 14: geometry.shape[2] crosses or touches itself",
		points("[[90, 10], [95, 10], [99, 10]]"):           "crosses or touches itself",
		points("[]"):                                       "from 3 to 500",
		points("[[90, 0], [99, 9], [81, 9]]"):              "single point (90, 0)",
		pocket:                                             "shuts some fluid in",
	} {
		_, err := casefile.Parse("rig.toml", []byte(channel+circle+"[[geometry.shape]]\n"+shape))
		if err == nil || !strings.HasPrefix(err.Error(), "rig.toml: line ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngave %v\nwant %s", shape, err, want)
		}
	}
}

func TestCaseOnAMesh(t *testing.T) {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 200, Y: 40}}, 4, 4)
	m.Boundaries = []mesh.Boundary{{Name: "INLET"}, {Name: "outlet"}, {Name: "Wall"}}
	c := parse(t, channel)
	if err := c.CheckMesh(m); err == nil || !strings.Contains(err.Error(), `did you mean "INLET"?`) {
		t.Error(err)
	}
	c.Boundaries.Inlet = []string{"INLET"}
	if err := c.CheckMesh(m); err == nil || !strings.Contains(err.Error(), `set walls = "Wall"`) {
		t.Error(err)
	}
	if doubts := c.Doubts(m); len(doubts) != 2 || !strings.Contains(doubts[0], "another unit") {
		t.Errorf("a mesh in mm raised %q", doubts)
	}
	if bare := parse(t, strings.Replace(channel, `unit = "mm"`, "", 1)); len(bare.Doubts(m)) != 1 {
		t.Errorf("a forgotten unit raised %q", bare.Doubts(m))
	}
	if doubts := c.Doubts(mesh.Rectangle(c.Geometry.Channel().Box, 4, 4)); doubts != nil {
		t.Errorf("the channel itself raised %q", doubts)
	}
}
