package ingest

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"rodas/io/casefile"
	"rodas/solver/flow"
	"rodas/solver/mesh"
)

// settle finds the parameters of some frames, and checks the frames against them.
func (r *RunReader) settle(frames []frame) (flow.Parameters, error) {
	inflow := 0.0
	for _, f := range frames {
		inflow += f.inflow / float64(len(frames))
	}
	p, from, err := r.parameters(frames[0].numbers, inflow)
	if err != nil {
		return p, err
	}
	reynolds := p.Reynolds(r.flowCase.Reference.Length)
	r.facts.Reynolds, r.facts.Speed, r.facts.Index = reynolds, p.Speed, p.Fluid.Index
	r.facts.ParametersFrom = from
	plain := len(r.flowCase.Conditions) == 0 // else the inlets have speeds of their own
	if plain && math.Abs(inflow/p.Speed-1) > 0.1 {
		const text = "Re %.5g means an inflow of %.4g m/s in this case, but the files have %.4g m/s at the inlet. " +
			"Check the fluid and the units."
		r.warn(text, reynolds, p.Speed, inflow)
	}
	r.checkObstacle(frames[len(frames)-1].velocity, p.Speed)
	return p, nil
}

// parameters settles a run's. Its inflow comes from the options, else from the file's numbers, else from
// the speed measured at the inlet. It says which.
func (r *RunReader) parameters(
	numbers map[string]float64, measured float64,
) (p flow.Parameters, from string, err error) {
	c, o := r.flowCase, r.options
	values, err := r.furtherValues(numbers)
	if err != nil {
		return p, "", err
	}
	atSpeed := func(speed float64) flow.Parameters { // an effective viscosity follows the speed
		p := c.At(values)
		p.Speed = speed
		return c.With(p, values)
	}
	p = c.At(values)
	_, exported := exportedParameters(numbers)
	hint := o.hintWith(KeyReynolds, " or --speed")
	reynolds := o.given(KeyReynolds)
	switch {
	case reynolds > 0 && c.Effective():
		return p, "", fmt.Errorf("the case has an effective viscosity, so give the run's inflow speed %s",
			o.hint(KeySpeed))
	case reynolds > 0:
		return atSpeed(reynolds * p.Fluid.Viscosity / (p.Fluid.Density * c.Reference.Length)), fromOptions, nil
	case o.Speed > 0:
		return atSpeed(o.Speed), fromOptions, nil
	case exported:
		written, _ := exportedParameters(o.override(numbers))
		written = c.With(written, values)
		if written.Fluid != atSpeed(written.Speed).Fluid {
			r.warn("The run was simulated in another fluid than the case's, and keeps its own.")
		}
		return written, fromFile, nil
	case len(c.Conditions) > 0:
		return p, "", fmt.Errorf(
			"the case's boundaries have conditions, so the run's Reynolds number or speed is needed %s",
			hint)
	case measured > 0:
		p = atSpeed(measured)
		const text = "The inflow speed was measured at the inlet as %.5g m/s, which is Re %.5g. " +
			"If you know it, give it %s."
		r.warn(text, p.Speed, p.Reynolds(c.Reference.Length), hint)
		return p, fromInlet, nil
	}
	return p, "", fmt.Errorf("nothing flows in at the inlet, so the run's Reynolds number or inflow speed is needed %s",
		hint)
}

// furtherValues returns the case's parameters other than those of the inflow,
// from the options or else from the file's numbers.
func (r *RunReader) furtherValues(numbers map[string]float64) (values casefile.Values, err error) {
	c, o := r.flowCase, r.options
	if err := c.CheckNames(o.Named); err != nil {
		return nil, err
	}
	index := o.given(casefile.Index)
	if index != 0 && index != 1 && c.Fluid.Model == casefile.Newtonian {
		return nil, errors.New("the case's fluid is Newtonian, and takes no power-law index")
	}
	for _, p := range c.OwnParameters() {
		value, known := o.Named.Get(p.Name)
		if given := o.given(p.Name); given != 0 {
			value, known = given, true
		}
		written, present := numbers[numberPrefix+p.Name]
		if !known && present && math.Abs(written) < math.MaxFloat32 {
			value, known = written, true
		}
		switch {
		case p.Name == casefile.Reynolds || p.Name == casefile.Speed:
		case known && (value > 0 || !p.Fluid):
			values = append(values, casefile.Value{Name: p.Name, Value: value})
		case p.Name == casefile.Index:
			return nil, fmt.Errorf("the case's fluid is not Newtonian, so the run's %s is needed %s",
				p.Words, o.hint(p.Name))
		default:
			hint := o.hintWith(KeyNamed, " "+p.Name+"=X")
			return nil, fmt.Errorf("the case's runs differ in the %s, so the run's own is needed %s", p.Words, hint)
		}
	}
	return values, nil
}

// override returns a file's numbers, with the given parameters in place of its own.
func (o Snapshots) override(numbers map[string]float64) map[string]float64 {
	numbers = maps.Clone(numbers)
	for _, v := range o.Parameters {
		if v.Value != 0 {
			numbers[numberPrefix+v.Name] = v.Value
		}
	}
	return numbers
}

// checkObstacle warns of fluid that moves where the project has the obstacle's wall.
func (r *RunReader) checkObstacle(velocity []float32, speed float64) {
	edges := outlineOf(r.mesh, r.flowCase.Boundaries.Obstacle)
	sum := 0.0
	for _, edge := range edges {
		n := edge[0]
		sum += math.Hypot(float64(velocity[2*n]), float64(velocity[2*n+1]))
	}
	share := sum / float64(len(edges)) / speed
	if share > 0.3 && len(r.flowCase.Conditions) == 0 { // else it may slip or move
		const text = "On the obstacle the fluid moves at %.0f %% of the inflow speed. " +
			"The run may have another geometry, or cells too coarse at the wall."
		r.warn(text, 100*share)
	}
}

// outlineOf returns the edges of some boundaries, each with the fluid on its left.
func outlineOf(m *mesh.Mesh, names []string) [][2]int32 {
	named := map[[2]int32]bool{}
	for _, b := range m.Boundaries {
		if !slices.Contains(names, b.Name) {
			continue
		}
		for _, edge := range b.Edges {
			named[edge] = true
			named[[2]int32{edge[1], edge[0]}] = true
		}
	}
	return slices.DeleteFunc(m.Outline(), func(edge [2]int32) bool { return !named[edge] })
}
