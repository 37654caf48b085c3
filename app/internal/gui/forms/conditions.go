package forms

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rodas/app/internal/gui/forms/kit"
	"rodas/io/casefile"
	"rodas/solver/flow"
	"rodas/solver/mesh"
)

// motion is what a wall does.
type motion string

const (
	sticks  motion = "No slip"
	slips   motion = "Slip"
	slides  motion = "Sliding"
	rotates motion = "Rotating"
)

// signalKind is how a motion varies in time.
type signalKind string

const (
	constant  signalKind = "Constant"
	harmonics signalKind = "Sine or harmonics"
	tabulated signalKind = "Table"
)

// conditionDraft is a condition being edited. It keeps the values of hidden fields.
type conditionDraft struct {
	casefile.Condition
	motion     motion
	signalKind signalKind
}

func newConditionDraft(c casefile.Condition) conditionDraft {
	d := conditionDraft{c, sticks, constant}
	switch {
	case c.Type == casefile.Slip:
		d.motion = slips
	case c.Rotation.Given:
		d.motion = rotates
	case c.Speed.Given:
		d.motion = slides
	}
	if c.SignalTable != nil {
		d.signalKind = tabulated
	} else if c.Amplitudes != nil {
		d.signalKind = harmonics
	}
	d.Profile = c.Shape()
	return d
}

// result leaves out what the condition's role and choices hide.
func (d *conditionDraft) result(isInlet bool) casefile.Condition {
	c := casefile.Condition{Groups: d.Groups}
	switch {
	case isInlet:
		c.Speed, c.Profile, c.Tilt, c.Angle = d.Speed, d.Profile, d.Tilt, d.Angle
		if d.Profile == flow.Blunt {
			c.Flatness = d.Flatness
		}
		if d.Profile == flow.Tabulated {
			c.ProfileTable = d.ProfileTable
		}
	case d.motion == slides:
		c.Speed = cmp.Or(d.Speed, casefile.Constant(1))
	case d.motion == rotates:
		c.Rotation = d.Rotation
	case d.motion == slips:
		c.Type = casefile.Slip
		return c
	default:
		c.Type = casefile.NoSlip
		return c
	}
	switch d.signalKind {
	case harmonics:
		c.Frequency, c.Mean, c.Amplitudes, c.Phases = d.Frequency, d.Mean, d.Amplitudes, d.Phases
	case tabulated:
		c.Frequency, c.SignalTable = d.Frequency, d.SignalTable
	}
	return c
}

// conditionList holds conditions being edited, one in view at a time.
type conditionList struct {
	all []conditionDraft
	pager
	roles func() casefile.Boundaries
}

func newConditionList(conditions []casefile.Condition, roles func() casefile.Boundaries) *conditionList {
	const spare = 4
	l := &conditionList{pager: pager{count: len(conditions), shown: 1}, roles: roles}
	for _, c := range append(slices.Clone(conditions), make([]casefile.Condition, spare)...) {
		l.all = append(l.all, newConditionDraft(c))
	}
	return l
}

func (l *conditionList) isInlet(d *conditionDraft) bool {
	return len(d.Groups) > 0 && slices.Contains(l.roles().Inlet, d.Groups[0])
}

func (l *conditionList) result() (conditions []casefile.Condition) {
	for i := range l.count {
		conditions = append(conditions, l.all[i].result(l.isInlet(&l.all[i])))
	}
	return conditions
}

func (l *conditionList) explain(err error) error {
	return l.pager.explain(err, "condition", "condition", func(key string) bool {
		return key != "type" && key != "profile"
	})
}

func (l *conditionList) fields() []*kit.Field {
	fields := l.pager.fields("condition", len(l.all))
	fields[0].Hint("An inlet or a wall without one is as the case's inflow and wall type say.")
	for i := range l.all {
		fields = append(fields, l.fieldsOf(i)...)
	}
	return fields
}

func (l *conditionList) fieldsOf(i int) []*kit.Field {
	d, path := &l.all[i], fmt.Sprintf("condition[%d]", i+1)
	inlet := func() bool { return l.shows(i) && l.isInlet(d) }
	wall := func() bool { return l.shows(i) && len(d.Groups) > 0 && !l.isInlet(d) }
	moving := func() bool { return inlet() || wall() && (d.motion == slides || d.motion == rotates) }
	under := func(kinds ...signalKind) func() bool {
		return func() bool { return moving() && slices.Contains(kinds, d.signalKind) }
	}
	shaped := func(shape flow.Shape) func() bool { return func() bool { return inlet() && d.Profile == shape } }
	groups := func() string {
		b := l.roles()
		return fmt.Sprintf("One or more of: %.200s.", strings.Join(slices.Concat(b.Inlet, b.Walls, b.Obstacle), ", "))
	}
	profiles := []kit.Option[flow.Shape]{
		{Value: "", Title: "The case's"}, {Value: flow.Parabolic, Title: "Parabolic"},
		{Value: flow.Uniform, Title: "Uniform"},
		{Value: flow.Blunt, Title: "Blunt"}, {Value: flow.Tabulated, Title: "Table"},
	}
	return []*kit.Field{
		kit.Words("Boundary", &d.Groups).Blank().Key(path, path+".boundary").HintFrom(groups).
			When(func() bool { return l.shows(i) }),
		kit.Choice("Wall", &d.motion, []motion{sticks, slips, slides, rotates},
			func(m motion) string { return string(m) }).
			When(wall),
		variableField("Speed", &d.Speed).Optional("1").Unit("U").Key(path + ".speed").
			When(func() bool { return inlet() || wall() && d.motion == slides }).
			Hint("Any number here may be the name of one of the Parameters."),
		variableField("Rotation", &d.Rotation).Blank().Key(path + ".rotation").
			When(func() bool {
				return wall() && d.motion == rotates
			}).Hint("ΩD/2U, anticlockwise; or the name of a parameter."),
		kit.Options("Profile", &d.Profile, profiles).When(inlet),
		variableField("Flatness", &d.Flatness).Blank().Key(path + ".flatness").When(shaped(flow.Blunt)).
			Hint("The power k in 1 − |s|^k. A parabola has 2."),
		tableField("Profile table", &d.ProfileTable).Key(path + ".profile_table").When(shaped(flow.Tabulated)).
			Hint("One row a line: s, from −1 to 1 across the inlet, and the speed to any scale."),
		variableField("Tilt", &d.Tilt).Optional("0").Key(path + ".tilt").When(inlet).Hint("b in the factor 1 + b s."),
		variableField("Inclination", &d.Angle).Optional("0").Unit("°").Key(path + ".angle").When(inlet),
		kit.Choice("In time", &d.signalKind, []signalKind{constant, harmonics, tabulated},
			func(c signalKind) string { return string(c) }).
			When(moving),
		variableField("Frequency", &d.Frequency).Optional("a table's own").Unit("Hz").Key(path + ".frequency").
			When(under(harmonics, tabulated)),
		variableField("Mean", &d.Mean).Optional("1").Key(path + ".mean").When(under(harmonics)),
		variablesField("Amplitudes", &d.Amplitudes).Blank().Key(path + ".amplitude").When(under(harmonics)).
			Hint("Of each harmonic's sine, as a factor on the speed. Parted by semicolons."),
		variablesField("Phases", &d.Phases).Optional("0").Unit("°").Key(path + ".phase").When(under(harmonics)),
		tableField("Signal table", &d.SignalTable).Key(path + ".signal_table").When(under(tabulated)).
			Hint("One period, a row a line: the time in s, and the factor on the speed."),
	}
}

// variableField is a number or the name of a parameter.
func variableField(label string, n *casefile.Number) *kit.Field {
	return kit.Typed(label, casefile.Number.String, parseVariable, n)
}

func parseVariable(text string) (casefile.Number, error) {
	if n, ok := casefile.ParseNumber(text); ok && n.Parameter != "" {
		return n, nil
	}
	x, err := kit.ParseNumber(text)
	return casefile.Constant(x), err
}

func variablesField(label string, list *[]casefile.Number) *kit.Field {
	format := func(list []casefile.Number) string {
		var texts []string
		for _, n := range list {
			texts = append(texts, n.String())
		}
		return strings.Join(texts, "; ")
	}
	parse := func(text string) (list []casefile.Number, err error) {
		for _, word := range strings.Fields(strings.ReplaceAll(text, ";", " ")) {
			n, err := parseVariable(strings.TrimRight(word, ","))
			if err != nil {
				return nil, err
			}
			list = append(list, n)
		}
		return list, nil
	}
	return kit.Typed(label, format, parse, list).Wide()
}

// tableField is rows of two numbers, which can be pasted from a spreadsheet.
func tableField(label string, rows *[]mesh.Point) *kit.Field {
	parse := func(text string) ([]mesh.Point, error) { return parsePairs(text, "a row needs two numbers") }
	return kit.Typed(label, formatPoints, parse, rows).Lines(4)
}
