// Package example takes laboratory data through the whole workflow, and writes the tutorial's files.
package example

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/app/internal/ingest"
	"rodas/app/internal/option"
	"rodas/app/internal/whole"
	"rodas/app/internal/workflow"
	"rodas/assets"
	"rodas/io/project/record"
	"rodas/solver/mesh"
)

// The nozzle's case, its measurement and its reconstruction.
const (
	Nozzle      = "nozzle"
	Measurement = "profile"
	Flow        = "flow"
)

// Credit names the source of the nozzle's data.
const Credit = "The PIV data are from the FDA's interlaboratory study: Hariharan and others (2011), " +
	"doi:10.17917/C78G69."

// givenX is where the one profile lies that the reconstruction is given, in m.
const givenX = 0.008

// profile is u across the nozzle.
type profile struct {
	x    float64
	y, u []float64
}

func measuredProfiles() (profiles []profile, err error) {
	rows, err := csv.NewReader(strings.NewReader(assets.Nozzle())).ReadAll()
	if err != nil {
		return nil, err
	}
	for _, row := range rows[1:] {
		var xyu [3]float64
		for k := range xyu {
			if xyu[k], err = option.ParseNumber(row[k+1]); err != nil {
				return nil, err
			}
		}
		if n := len(profiles); n == 0 || profiles[n-1].x != xyu[0] {
			profiles = append(profiles, profile{x: xyu[0]})
		}
		last := &profiles[len(profiles)-1]
		last.y = append(last.y, xyu[1])
		last.u = append(last.u, xyu[2])
	}
	return profiles, nil
}

// Result is the nozzle's reconstruction, scored on the profiles that it was not given.
type Result struct {
	workflow.Assimilated
	OtherProfiles int     `json:"other_profiles"`
	Error         float64 `json:"error_in_other_profiles"` // of u, relative
	Credit        string  `json:"credit"`

	Chart figure.Chart `json:"-"`
}

// Check refuses a project in which RunNozzle could replace a user's own work.
func Check(p *workflow.Project) error {
	c, err := p.Case()
	if err != nil {
		return err
	}
	own := func(it workflow.Item) bool { return it.Kind == record.Measurements && it.Name != Measurement }
	if c.Name != Nozzle || slices.ContainsFunc(p.Items(), own) {
		return fmt.Errorf("%s holds another case or other measurements, and is not the example; %w",
			p.Path(), whole.ErrOccupied)
	}
	return nil
}

// RunNozzle takes a project of the nozzle's case to the whole flow, from u in one measured profile.
// It reuses the runs and the basis if they are there.
func RunNozzle(ctx context.Context, p *workflow.Project, progress workflow.Progress) (r Result, err error) {
	profiles, err := measuredProfiles()
	if err != nil {
		return r, err
	}
	if err := workflow.Train(ctx, p, workflow.BasisOptions{}, progress); err != nil {
		return r, err
	}
	given := profiles[slices.IndexFunc(profiles, func(p profile) bool { return p.x == givenX })]
	if err := importProfile(ctx, p, given, progress); err != nil {
		return r, err
	}
	r.Assimilated, err = p.Assimilate(ctx, workflow.AssimilateOptions{Name: Flow, Measurement: Measurement}, progress)
	if err != nil {
		return r, err
	}
	item, err := p.Find(Flow, record.Reconstructions)
	if err != nil {
		return r, err
	}
	flow, err := p.Flow(item)
	domain, domainErr := p.Domain()
	if err = errors.Join(err, domainErr); err != nil {
		return r, err
	}
	r.compare(profiles, flows.Component(flow.Velocity(0), 0), domain.Locator)
	return r, nil
}

// importProfile goes through a file, as a user's data do.
func importProfile(ctx context.Context, p *workflow.Project, given profile, progress workflow.Progress) error {
	dir, err := os.MkdirTemp("", "rodas-example-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	text := "t,x,y,u\n"
	for k, y := range given.y {
		text += fmt.Sprintf("0,%g,%g,%g\n", given.x, y, given.u[k])
	}
	path := filepath.Join(dir, "fda-nozzle.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		return err
	}
	_, err = p.Import(ctx, ingest.Measurements{Name: Measurement, Files: []string{path}, Replace: true}, progress)
	return err
}

// compare scores u on the other profiles, and charts all of them, each set off by its x.
func (r *Result) compare(profiles []profile, u []float64, locator *mesh.Locator) {
	const millimetres, perSpeed = 1e3, 10 // on the chart: in a metre, and for 1 m/s
	var got, want []float64
	measured := figure.Series{Label: "Measured, not given", Style: figure.Points, Colour: -1}
	given := figure.Series{Label: "Measured and given", Style: figure.Points, Colour: 1}
	reconstructed := figure.Series{Label: "Reconstructed"}
	for _, profile := range profiles {
		series := &measured
		if profile.x == givenX {
			series = &given
		} else {
			r.OtherProfiles++
		}
		for k, y := range profile.y {
			at, inside := locator.Locate(mesh.Point{X: profile.x, Y: y})
			if !inside {
				continue
			}
			if series == &measured {
				got = append(got, at.Scalar(u))
				want = append(want, profile.u[k])
			}
			series.X = append(series.X, millimetres*profile.x+perSpeed*profile.u[k])
			series.Y = append(series.Y, millimetres*y)
			reconstructed.X = append(reconstructed.X, millimetres*profile.x+perSpeed*at.Scalar(u))
			reconstructed.Y = append(reconstructed.Y, millimetres*y)
		}
		reconstructed.X = append(reconstructed.X, math.NaN())
		reconstructed.Y = append(reconstructed.Y, math.NaN())
	}
	r.Error, r.Credit = floats.Distance(got, want, 2)/floats.Norm(want, 2), Credit
	r.Chart = figure.Chart{
		Name: "profiles", Title: "The FDA's nozzle, from one profile (PIV: Hariharan and others, 2011)",
		X: figure.Axis{Title: "x (mm), and u at 10 mm for 1 m/s"}, Y: figure.Axis{Title: "y (mm)"},
		Series: []figure.Series{measured, given, reconstructed},
	}
}
