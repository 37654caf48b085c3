package workflow

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"rodas/app/internal/figure"
	"rodas/io/casefile"
	"rodas/solver/assim"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// SensorOptions say how many probes to place, where they may go, and what they will measure.
type SensorOptions struct {
	Count  int
	Region mesh.Box // by default the whole domain
	Basis  string
	Sampling
}

// PlanningNoise is the noise that probes are placed for by default.
const PlanningNoise = 0.05

// Placed is a layout of probes, the most useful first.
type Placed struct {
	Points        [][2]float64 `json:"points"`
	ExpectedError float64      `json:"expected_error"` // over the whole domain, in trials on training runs
	Noise         float64      `json:"noise"`
	Warnings      []string     `json:"warnings"`
}

// Probes returns the points.
func (p Placed) Probes() (points []mesh.Point) {
	for _, xy := range p.Points {
		points = append(points, mesh.Point{X: xy[0], Y: xy[1]})
	}
	return points
}

// Table lists the probes.
func (p Placed) Table() figure.Table {
	t := figure.Table{Name: "probes", Title: "Probes", Label: "Probe", Columns: []figure.Column{{Key: "x", Title: "x (m)"}, {Key: "y", Title: "y (m)"}}}
	for i, xy := range p.Points {
		t.Labels, t.Rows = append(t.Labels, fmt.Sprint(i+1)), append(t.Rows, xy[:])
	}
	return t
}

// PlaceSensors says where probes would tell the most about the whole flow.
func (p *Project) PlaceSensors(ctx context.Context, o SensorOptions, progress Progress) (Placed, error) {
	stage := progress.Stage("Placing the probes")
	s, err := p.setting()
	if err != nil {
		return Placed{}, err
	}
	item, basis, err := p.chooseBasis(o.Basis)
	if err != nil {
		return Placed{}, err
	}
	sites := s.sites(cmp.Or(o.Region, s.Bounds()))
	if len(sites) == 0 {
		return Placed{}, fmt.Errorf("no part of the region from (%g, %g) to (%g, %g) m lies in the fluid", o.Region.Min.X, o.Region.Min.Y, o.Region.Max.X, o.Region.Max.Y)
	}
	all, err := s.rig(observe.Sensors{Points: sites})
	if err != nil {
		return Placed{}, err
	}
	sampling := o.withDefaults(s.Case)
	campaign := assim.Campaign{Noise: cmp.Or(o.Noise, PlanningNoise), PerCycle: sampling.PerCycle, Cycles: sampling.Cycles}
	chosen, err := assim.Place(ctx, basis.informed(all), o.Count, campaign)
	if err != nil {
		return Placed{}, err
	}
	stage.At(0.4)
	result := Placed{Noise: campaign.Noise, Warnings: staleWarnings(item)}
	for _, i := range chosen {
		result.Points = append(result.Points, [2]float64{sites[i].X, sites[i].Y})
	}
	probes, err := s.rig(observe.Sensors{Points: result.Probes()})
	if err == nil {
		result.ExpectedError, err = assim.ExpectedError(ctx, basis.informed(probes), campaign)
	}
	return result, err
}

// sites returns a few thousand points of the fluid within a region, at round coordinates.
func (d *Domain) sites(region mesh.Box) (points []mesh.Point) {
	const wanted, perSide = 3000, 400
	bounds := d.Bounds()
	region.Min = mesh.Point{X: max(region.Min.X, bounds.Min.X), Y: max(region.Min.Y, bounds.Min.Y)}
	region.Max = mesh.Point{X: min(region.Max.X, bounds.Max.X), Y: min(region.Max.Y, bounds.Max.Y)}
	width, height := region.Size()
	if !(width >= 0 && height >= 0 && width+height > 0) {
		return nil
	}
	step := max(math.Sqrt(width*height/wanted), max(width, height)/perSide)
	perUnit := math.Pow(10, -math.Floor(math.Log10(step))) // the step has one digit
	units := math.Round(step * perUnit)
	line := func(lo, hi float64) (xs []float64) {
		for k := math.Ceil(lo * perUnit / units); k*units/perUnit <= hi; k++ {
			xs = append(xs, k*units/perUnit)
		}
		if xs == nil {
			return []float64{(lo + hi) / 2}
		}
		return xs
	}
	for _, y := range line(region.Min.Y, region.Max.Y) {
		for _, x := range line(region.Min.X, region.Max.X) {
			_, inside := d.Locator.Locate(mesh.Point{X: x, Y: y})
			if inside && x > bounds.Min.X && x < bounds.Max.X && y > bounds.Min.Y && y < bounds.Max.Y {
				points = append(points, mesh.Point{X: x, Y: y})
			}
		}
	}
	return points
}

// UseProbes makes some probes the case's sensors. The runs and the basis stay up to date.
func (p *Project) UseProbes(points []mesh.Point) error {
	old, err := p.Case()
	if err != nil {
		return err
	}
	c, err := old.Copy()
	if err != nil {
		return err
	}
	c.Sensors = casefile.Sensors{Probes: points}
	changed, err := NewCase(c)
	if err != nil {
		return err
	}
	return p.SetCase(changed)
}
