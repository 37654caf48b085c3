// Package figure describes tables and charts as plain data. The workflow makes them,
// a study stores them, and reports and the workbench show them.
package figure

// Format says how a column's numbers are shown. They are stored and exported as they are.
type Format string

// The formats of a column.
const (
	Plain   Format = ""        // up to six digits
	Percent Format = "percent" // a fraction, shown in %
)

// Column heads a column of numbers.
type Column struct {
	Key    string `h5:"key"`   // in CSV, such as error_at_samples
	Title  string `h5:"title"` // for people, with its unit
	Format Format `h5:"format"`
}

// Table is rows of numbers, each after an optional label. NaN is an empty cell.
type Table struct {
	Name    string      `h5:"name"` // fit for a file
	Title   string      `h5:"title"`
	Caption string      `h5:"caption"`
	Label   string      `h5:"label"`  // heads the labels
	Labels  []string    `h5:"labels"` // one a row, or none; they may be users' text
	Columns []Column    `h5:"columns"`
	Rows    [][]float64 `h5:"rows"`
}

// Style says how a series is drawn.
type Style string

// The styles of a series.
const (
	Line       Style = ""
	Dashed     Style = "dashed"
	Points     Style = "points"
	Rings      Style = "rings" // open circles, which do not hide Points
	LinePoints Style = "line-points"
	Stems      Style = "stems" // points on lines that rise from the axis
	Faint      Style = "faint" // a thin, pale line: one of many, or a guide
)

// Series is one curve. A NaN breaks a line, and so does a value that a log axis cannot show.
type Series struct {
	Label  string    `h5:"label"` // empty for no entry in the legend
	Style  Style     `h5:"style"`
	Colour int       `h5:"colour"` // a place in the palette; negative for grey
	X      []float64 `h5:"x"`
	Y      []float64 `h5:"y"`
	Spread []float64 `h5:"spread"` // if given, a band of Y ± Spread
}

// Axis describes one axis of a chart.
type Axis struct {
	Title  string `h5:"title"` // with its unit
	Log    bool   `h5:"log"`
	Format Format `h5:"format"`
}

// Time is the axis of a chart on which the workbench marks the time that it shows.
var Time = Axis{Title: "Time (s)"}

// Chart is some series on a pair of axes.
type Chart struct {
	Name    string   `h5:"name"` // fit for a file
	Title   string   `h5:"title"`
	Caption string   `h5:"caption"`
	X       Axis     `h5:"x"`
	Y       Axis     `h5:"y"`
	Square  bool     `h5:"square"` // both axes have one scale
	Series  []Series `h5:"series"`
}
