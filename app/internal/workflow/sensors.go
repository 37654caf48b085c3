package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"rodas/app/internal/figure"
	"rodas/app/internal/option"
	"rodas/app/internal/synthetic"
	"rodas/io/casefile"
	"rodas/io/project/record"
	"rodas/solver/assim"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// SensorOptions say how many probes to place, where they may go, and what they will measure.
type SensorOptions struct {
	Name     string // under which the layout is stored; it is not if this is empty
	Count    int
	Region   mesh.Box // by default the whole domain
	Basis    string
	Noise    float64 // by default PlanningNoise
	PerCycle float64 // frames a cycle; by default the case's
}

// PlanningNoise is the noise that probes are placed for by default.
const PlanningNoise = 0.05

// Options declares how many probes to place, where, and for what noise.
func (o *SensorOptions) Options() []option.Option {
	return []option.Option{
		{
			Key: "count", Label: "Probes", Help: "probes to place",
			Form: option.Limit{Low: 1, High: 200}, Value: option.Count{To: &o.Count, Least: 1, Most: option.MostCount},
		},
		regionOption(&o.Region),
		{
			Key: "noise", Label: "Noise",
			Help: fmt.Sprintf("the noise to plan for, as a fraction (default %g)", PlanningNoise),
			Hint: "Of the probes, as a share of the rms velocity.", Form: option.Limit{High: 1, OpenLow: true},
			Value: option.Share{Number: option.Number{To: &o.Noise, Limit: option.Positive}},
		},
	}
}

func regionOption(box *mesh.Box) option.Option {
	end := func(x *float64) option.Option { return option.Option{Value: option.Number{To: x, Limit: option.Any}} }
	side := func(label string, low, high *float64) option.Option {
		return option.Option{
			Label: label, Unit: "m", Value: option.Pair{First: end(low), Second: end(high), Ordered: true},
		}
	}
	take := func(v []float64) error {
		if v[0] > v[1] || v[2] > v[3] {
			return errors.New("each range must run from low to high")
		}
		*box = mesh.Box{Min: mesh.Point{X: v[0], Y: v[2]}, Max: mesh.Point{X: v[1], Y: v[3]}}
		return nil
	}
	give := func() []float64 { return []float64{box.Min.X, box.Max.X, box.Min.Y, box.Max.Y} }
	return option.Option{
		Key: "region", Help: "where they may go, in m", Unset: "anywhere in the fluid", Unit: "m",
		Value: option.Tuple{
			Syntax: "X0,X1,Y0,Y1", Least: 4, Most: 4, Take: take, Give: give,
			Parts: []option.Option{
				side("Allowed x", &box.Min.X, &box.Max.X), side("Allowed y", &box.Min.Y, &box.Max.Y),
			},
		},
	}
}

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
	columns := []figure.Column{{Key: "x", Title: "x (m)"}, {Key: "y", Title: "y (m)"}}
	t := figure.Table{Name: "probes", Title: "Probes", Label: "Probe", Columns: columns}
	for i, xy := range p.Points {
		t.Labels = append(t.Labels, fmt.Sprint(i+1))
		t.Rows = append(t.Rows, xy[:])
	}
	return t
}

// PlaceSensors says where probes would tell the most about the whole flow.
func PlaceSensors(ctx context.Context, p *Project, o SensorOptions, progress Progress) (Placed, error) {
	stage := progress.Stage("Placing the probes")
	s, err := p.setting()
	if err != nil {
		return Placed{}, err
	}
	item, basis, err := p.chooseBasis(o.Basis)
	if err == nil && o.Name != "" {
		err = p.canStore(o.Name)
	}
	if err != nil {
		return Placed{}, err
	}
	sites := s.sites(cmp.Or(o.Region, s.Bounds()))
	if len(sites) == 0 {
		const format = "no part of the region from (%g, %g) to (%g, %g) m lies in the fluid"
		return Placed{}, fmt.Errorf(format, o.Region.Min.X, o.Region.Min.Y, o.Region.Max.X, o.Region.Max.Y)
	}
	all, err := s.rig(observe.Sensors{Points: sites})
	if err != nil {
		return Placed{}, err
	}
	sampling := synthetic.Sampling{PerCycle: o.PerCycle}.WithDefaults(s.Case.Case)
	campaign := assim.Campaign{
		Noise: cmp.Or(o.Noise, PlanningNoise), PerCycle: sampling.PerCycle, Cycles: sampling.Cycles,
	}
	chosen, err := assim.Place(ctx, basis.Informed(all), o.Count, campaign)
	if err != nil {
		return Placed{}, err
	}
	stage.At(0.4)
	result := Placed{Noise: campaign.Noise, Warnings: StaleWarnings(item)}
	for _, i := range chosen {
		result.Points = append(result.Points, [2]float64{sites[i].X, sites[i].Y})
	}
	probes, err := s.rig(observe.Sensors{Points: result.Probes()})
	if err == nil {
		result.ExpectedError, err = assim.ExpectedError(ctx, basis.Informed(probes), campaign)
	}
	if err == nil && o.Name != "" {
		layout := &record.Layout{Points: result.Points, ExpectedError: result.ExpectedError, Noise: result.Noise}
		_, err = p.store.Put(meta(record.Layouts, o.Name, []Item{item}), layout)
	}
	return result, err
}

// LayoutOf loads a stored layout.
func LayoutOf(p *Project, item Item) (Placed, error) {
	l, err := Read[record.Layout](p, item)
	return Placed{Points: l.Points, ExpectedError: l.ExpectedError, Noise: l.Noise}, err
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
func UseProbes(p *Project, points []mesh.Point) error {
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
