package ingest

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rodas/app/internal/flows"
	"rodas/io/casefile"
	"rodas/io/piv"
	"rodas/solver/flow"
	"rodas/solver/mesh"
)

var channel = mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 2, Y: 1}}, 4, 2)

// folderOf holds two numbered files of one text.
func folderOf(t *testing.T, extension, text string) []string {
	dir := t.TempDir()
	for n := range 2 {
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(n, extension)), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return []string{dir}
}

func TestMeasurementsArePlacedAndTheirOptionsStored(t *testing.T) {
	o := Measurements{Files: folderOf(t, ".csv", "x,y,u,v\n100,200,1,2\n300,100,3,4\n")}
	domain := mesh.NewLocator(channel)
	for inForm, name := range map[bool]string{false: "--dt", true: "“Frame interval”"} {
		o.InForm = inForm
		_, err := o.Read(t.Context(), domain, nil)
		if !errors.Is(err, piv.ErrNoInterval) ||
			!strings.Contains(err.Error(), name) || Settling(err)[0] != KeyInterval {
			t.Errorf("without %s: %v", name, err)
		}
	}

	o.Interval, o.LengthUnit, o.VelocityUnit = 0.5, "mm", "m/s"
	o.Placement = Placement{MirrorY: true, Origin: mesh.Point{Y: 1}}
	m, err := o.Read(t.Context(), domain, nil)
	if err != nil {
		t.Fatal(err)
	}
	counts := Count(domain, m.Record)
	if counts.Frames != 2 || counts.Outside != 0 || !slices.Contains(m.Record.Velocity[0], -2) {
		t.Errorf("got %+v, with %v", counts, m.Record.Velocity)
	}
	const want = "format table frame_interval 0.5 length_unit mm velocity_unit m/s mirror_y true origin_y 1"
	if got := strings.Join(m.Settings[2:], " "); got != want {
		t.Errorf("the settings are %q", got)
	}
}

func shearThinningCase() *casefile.Case {
	c := casefile.Defaults()
	c.Reference.Length, c.Boundaries.Inlet = 0.1, []string{"inlet"}
	c.Fluid.Model, c.Fluid.Density, c.Fluid.Viscosity = casefile.CarreauYasuda, 1, 0.001
	c.Training.IndexRange = casefile.Range{Min: 0.5, Max: 0.9}
	return c
}

func TestARunAsksForItsParametersByName(t *testing.T) {
	const frame = "VARIABLES=X,Y,U,V\nZONE I=2 J=2 F=POINT\n0 0 1.5 0\n2 0 1.5 0\n0 1 1.5 0\n2 1 1.5 0\n"
	o := Snapshots{Files: folderOf(t, ".dat", frame), Interval: 0.1}
	read := func() (Run, error) {
		reader, err := NewRunReader(shearThinningCase(), channel, o)
		if err != nil {
			return Run{}, err
		}
		return reader.Read(t.Context(), nil)
	}
	if _, err := read(); err == nil || !strings.HasSuffix(err.Error(), "power-law index is needed (--index)") {
		t.Errorf("without the index: %v", err)
	}
	if err := o.Option("index").Value.Set("0.6"); err != nil {
		t.Fatal(err)
	}
	run, err := read()
	facts := run.Facts
	if err != nil || facts.Index != 0.6 || math.Abs(facts.Reynolds-150) > 1e-9 || facts.ParametersFrom != fromInlet {
		t.Errorf("got %+v, %v", facts, err)
	}
}

func TestEveryParameterHasAnOptionAndSurvivesAnExport(t *testing.T) {
	c := shearThinningCase()
	var values casefile.Values
	for _, p := range c.OwnParameters() {
		if o := new(Snapshots).Option(p.Name); o.Label != p.Title {
			t.Errorf("the option of %s is %+v", p.Name, o)
		}
		values = append(values, casefile.Value{Name: p.Name, Value: 0.625})
	}
	run := &flow.Run{}
	run.Parameters = c.At(values)
	numbers := ExportedNumbers(c, flows.NewRun(flows.Setting{Case: c}, run), false, 0)
	got, from, err := (&RunReader{flowCase: c}).parameters(numbers, 0)
	if err != nil || from != fromFile || got != run.Parameters {
		t.Errorf("got %+v from the %s: %v", got, from, err)
	}
}
