package ingest

import (
	"fmt"
	"strconv"

	"rodas/solver/flow"
)

// ImportedRun describes a run made from another solver's files.
type ImportedRun struct {
	Name           string      `json:"name"`
	Role           string      `json:"role"`
	Format         string      `json:"format"`
	Frames         int         `json:"frames"`
	Nodes          int         `json:"nodes"`    // of the files' mesh
	Velocity       string      `json:"velocity"` // the field that was read
	Pressure       string      `json:"pressure"` // empty if there was none
	CellData       bool        `json:"cell_data"`
	Interpolated   bool        `json:"interpolated"`
	Reynolds       float64     `json:"reynolds"`
	Speed          float64     `json:"speed"`
	Index          float64     `json:"index"`
	ParametersFrom string      `json:"parameters_from"` // "options", "file" or "inlet"
	Regime         flow.Regime `json:"regime"`
	Period         float64     `json:"period"` // zero if there is none
	Warnings       []string    `json:"warnings"`
}

// Where a run's parameters came from.
const (
	fromOptions = "options"
	fromFile    = "file"
	fromInlet   = "inlet"
)

var sourceWords = map[string]string{
	fromOptions: "as given", fromFile: "from the file", fromInlet: "measured at the inlet",
}

// Facts says what was read, as titles and texts.
func (r ImportedRun) Facts() [][2]string {
	fields := "velocity from “" + r.Velocity + "”, "
	if r.Pressure == "" {
		fields += "no pressure"
	} else {
		fields += "pressure from “" + r.Pressure + "”"
	}
	transfer := "copied node for node"
	if r.Interpolated {
		transfer = "interpolated to the project's mesh"
	}
	if r.CellData {
		fields += " (cell data)"
	}
	frames := strconv.Itoa(r.Frames)
	if r.Regime != "" {
		frames += ", " + string(r.Regime)
	}
	if r.Period > 0 {
		frames += fmt.Sprintf(" at %.5g Hz", 1/r.Period)
	}
	return [][2]string{
		{"Mesh", fmt.Sprintf("%s, %d nodes, %s", r.Format, r.Nodes, transfer)},
		{"Fields", fields},
		{"Flow", fmt.Sprintf("Re %.6g, inflow %.5g m/s, %s", r.Reynolds, r.Speed, sourceWords[r.ParametersFrom])},
		{"Frames", frames},
	}
}
