package study

import (
	"encoding/json"
	"fmt"
	"slices"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/app/internal/words"
	"rodas/io/casefile"
	"rodas/io/project/record"
)

// Score is a study's result on one run.
type Score struct {
	Run      string  `json:"run" h5:"run"`
	Reynolds float64 `json:"reynolds" h5:"reynolds"`
	Index    float64 `json:"index" h5:"index"`
	Method   string  `json:"method" h5:"method"`
	flows.Errors
	MeanDragError     flows.Number `json:"mean_drag_error" h5:"mean_drag_error"`
	MaxDragError      flows.Number `json:"max_drag_error" h5:"-"` // the same, as there is one run
	WallShearError    float64      `json:"wall_shear_error,omitempty" h5:"wall_shear_error"`
	MeanCd            flows.Number `json:"mean_cd" h5:"mean_cd"`
	TrueCd            flows.Number `json:"true_cd" h5:"true_cd"`
	EstimatedReynolds float64      `json:"estimated_reynolds" h5:"estimated_reynolds"`
	EstimatedIndex    float64      `json:"estimated_index" h5:"estimated_index"`
	Parameters        Values       `json:"parameters" h5:"parameters"`
	Estimated         Values       `json:"estimated_parameters" h5:"estimated_parameters"`
	Warnings          []string     `json:"warnings" h5:"warnings"`
}

// Values are parameters by name. In JSON they are an object.
type Values []record.NamedValue

// Of returns a parameter's value or, if there is none, its neutral one.
func (values Values) Of(p casefile.Parameter) float64 {
	for _, v := range values {
		if v.Name == p.Name {
			return v.Value
		}
	}
	return p.Neutral
}

// MarshalJSON implements json.Marshaler.
func (values Values) MarshalJSON() ([]byte, error) {
	object := map[string]flows.Number{}
	for _, v := range values {
		object[v.Name] = flows.Number(v.Value)
	}
	return json.Marshal(object)
}

// fillColumns repeats the two parameters that have had keys of their own since the first release.
func (s *Score) fillColumns() {
	reynolds := casefile.ParameterNamed("reynolds")
	index := casefile.ParameterNamed("index")
	s.Reynolds, s.EstimatedReynolds = s.Parameters.Of(reynolds), s.Estimated.Of(reynolds)
	s.Index, s.EstimatedIndex = s.Parameters.Of(index), s.Estimated.Of(index)
}

// nameColumns gives named parameters to a score of that release, which has only the columns.
func (s *Score) nameColumns() {
	if len(s.Parameters) == 0 {
		s.Parameters = Values{{Name: "reynolds", Value: s.Reynolds}, {Name: "index", Value: s.Index}}
		s.Estimated = Values{{Name: "reynolds", Value: s.EstimatedReynolds}, {Name: "index", Value: s.EstimatedIndex}}
	}
}

func newScore(run string, truth casefile.Values, o outcome) Score {
	dragError := flows.Number(o.dragError())
	score := Score{
		Run: run, Method: o.method, Errors: o.Errors, Warnings: o.warnings, WallShearError: o.wallShearError,
		MeanDragError: dragError, MaxDragError: dragError,
		MeanCd: flows.Number(o.meanCd), TrueCd: flows.Number(o.trueCd),
	}
	for _, v := range truth {
		score.Parameters = append(score.Parameters, record.NamedValue(v))
	}
	for _, e := range o.estimates {
		score.Estimated = append(score.Estimated, record.NamedValue{Name: e.Name, Value: e.Value})
	}
	score.fillColumns()
	return score
}

// fillScores scores each run, averages over them and gathers their warnings. A run that failed fails the study.
func (s *Study) fillScores(p *plan, outcomes []outcome) error {
	var warned, warnings, withoutDrag []string
	for place, o := range outcomes {
		name, run := p.runs[place].Name, p.records[place]
		if o.err != nil {
			return fmt.Errorf("run %s: %w", name, o.err)
		}
		s.Cases = append(s.Cases, newScore(name, p.OwnValues(run.Parameters), o))
		if len(o.warnings) > 0 {
			warned = append(warned, name)
			warnings = append(warnings, o.warnings...)
		}
		if run.Drag == nil && p.balance != nil {
			withoutDrag = append(withoutDrag, name)
		}
	}
	s.Errors = flows.Errors{AtSamples: meanOf(outcomes, atSamples), BetweenSamples: meanOf(outcomes, betweenSamples)}
	s.MeanDragError = flows.Number(meanOf(outcomes, outcome.dragError))
	s.MaxDragError = flows.Number(worstOf(outcomes, outcome.dragError))
	s.WallShearError = meanOf(outcomes, func(o outcome) float64 { return o.wallShearError })
	if warned != nil {
		const format = "The reconstructions of %s raised warnings, the first of them: %s"
		s.Warnings = append(s.Warnings, fmt.Sprintf(format, words.Abridge(warned), warnings[0]))
	}
	if withoutDrag != nil {
		const format = "There is no true drag to compare with in %s: imported fields come without forces."
		s.Warnings = append(s.Warnings, fmt.Sprintf(format, words.Abridge(withoutDrag)))
	}
	return nil
}

// Leading returns the parameter that the runs are plotted by.
func (s *Study) Leading() casefile.Parameter {
	if len(s.Cases) == 0 || len(s.Cases[0].Parameters) == 0 {
		return casefile.ParameterNamed(casefile.Reynolds)
	}
	return casefile.ParameterNamed(s.Cases[0].Parameters[0].Name)
}

// tabulated returns the leading parameter, and the others that were estimated.
func (s *Study) tabulated() []casefile.Parameter {
	parameters := []casefile.Parameter{s.Leading()}
	for _, c := range s.Cases {
		for _, v := range c.Estimated {
			p := casefile.ParameterNamed(v.Name)
			listed := slices.ContainsFunc(parameters, func(q casefile.Parameter) bool { return q.Name == p.Name })
			if v.Value != p.Neutral && !listed {
				parameters = append(parameters, p)
			}
		}
	}
	return parameters
}

// Table returns the scores by run.
func (s *Study) Table() figure.Table {
	t := figure.Table{Name: "cases", Title: "Errors by test run", Label: "Run"}
	parameters := s.tabulated()
	for _, p := range parameters {
		estimated := figure.Column{Key: "estimated_" + p.Name, Title: p.Symbol + ", estimated"}
		t.Columns = append(t.Columns, parameterColumn(p), estimated)
	}
	t.Columns = slices.Concat(t.Columns, errorColumns, []figure.Column{dragErrorColumn})
	for _, c := range s.Cases {
		var row []float64
		for _, p := range parameters {
			row = append(row, c.Parameters.Of(p), c.Estimated.Of(p))
		}
		addRow(&t, c.Run, append(row, c.AtSamples, c.BetweenSamples, float64(c.MeanDragError))...)
	}
	return t
}

func addRow(t *figure.Table, label string, row ...float64) {
	t.Labels = append(t.Labels, label)
	t.Rows = append(t.Rows, row)
}

func parameterColumn(p casefile.Parameter) figure.Column {
	return figure.Column{Key: p.Name, Title: p.Symbol}
}

var (
	errorColumns = []figure.Column{
		{Key: "error_at_samples", Title: "Error at samples", Format: figure.Percent},
		{Key: "error_between_samples", Title: "Error between samples", Format: figure.Percent},
	}
	dragErrorColumn = figure.Column{Key: "drag_error", Title: "Error in mean drag", Format: figure.Percent}
)
