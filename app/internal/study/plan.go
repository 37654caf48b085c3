package study

import (
	"fmt"
	"strings"

	"rodas/app/internal/figure"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/solver/flow"
)

// plan lays out a full study. Each of its sections first asks for trials, and
// returns a function that draws the section once those have run.
type plan struct {
	*bench
	schedule schedule
	swept    synthetic.Sampling // what the sections start from
	records  []flow.Record
}

func newPlan(b *bench) (*plan, error) {
	p := &plan{bench: b}
	for _, run := range b.runs {
		r, err := b.project.RunRecord(run)
		if err != nil {
			return nil, err
		}
		p.records = append(p.records, r)
	}
	return p, nil
}

// value returns a parameter of the run at a place in the list.
func (p *plan) value(place int, parameter casefile.Parameter) float64 {
	value, _ := p.Values(p.records[place].Parameters).Get(parameter.Name)
	return value
}

// sweptLike returns the sampling that a study's sections vary. They try the paper's method, which needs
// frames at even times; and they take the case's rate and duration for a measurement's, to bound their cost.
func (b *bench) sweptLike(own synthetic.Sampling) synthetic.Sampling {
	if b.like != nil {
		own.PerCycle, own.Cycles = 0, 0
	}
	own.Untimed, own.Stride = false, 0
	return own.WithDefaults(b.Case.Case)
}

func (p *plan) add(t trial, drag bool) []outcome { return p.schedule.add(p.bench, t, drag) }

func (p *plan) sections(own trial) []func() figure.Section {
	sections := []func() figure.Section{p.besideThePaper(), p.strouhal(), p.againstModes(), p.againstFrames(),
		p.pastThePaper(), p.sideBySide(own)}
	if p.balance != nil {
		sections = append(sections, p.drag())
	}
	if p.Fluid.Model == casefile.CarreauYasuda && p.balance != nil {
		sections = append(sections, p.profiles())
	}
	return sections
}

// paper returns the paper's method on the study's data, at a rate and with so many modes.
// If the basis or the sensors are too small for those, the number is left to the data.
func (p *plan) paper(perCycle float64, modes int) trial {
	t := trial{Estimator: workflow.Estimator{Method: "rodas", Modes: modes}, Sampling: p.swept}
	t.PerCycle = perCycle
	if modes > p.mostModes() {
		t.Modes = 0
	}
	return t
}

func (p *plan) mostModes() int {
	return min(len(p.basis.SingularValues), 2*(len(p.rig.Points)-len(p.rig.Masked)))
}

// showcase is the setting of the paper's pictures of fields, drag and profiles.
func (p *plan) showcase() trial {
	if p.Fluid.Model == casefile.CarreauYasuda {
		return p.paper(10, 150)
	}
	return p.paper(5, 45)
}

// String describes a trial for a caption.
func (t trial) String() string {
	parts := []string{t.Timing()}
	if t.Modes > 0 {
		parts = append(parts, fmt.Sprintf("%d modes", t.Modes))
	}
	return strings.Join(append(parts, t.Flaws()...), ", ")
}

// data describes a trial with its duration.
func (t trial) data() string {
	if t.Untimed {
		return t.String()
	}
	return fmt.Sprintf("%s, over %.4g cycles", t, t.Cycles)
}
