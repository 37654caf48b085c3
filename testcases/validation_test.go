package testcases_test

import (
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// validating marks a slow, parallel test, whose name starts with TestValidation.
func validating(t *testing.T) {
	t.Helper()
	if os.Getenv("RODAS_VALIDATE") == "" {
		t.Skip("it is slow: make validate runs it")
	}
	t.Parallel()
}

// documented returns a figure from a table of docs/validation.md, and half a unit of its last digit. The row is
// the first whose leading cells start as given. An empty first cell repeats the one above.
func documented(t *testing.T, section, column string, row ...string) (value, rounding float64) {
	t.Helper()
	page, err := os.ReadFile("../docs/validation.md")
	must(t, err)
	_, text, _ := strings.Cut(string(page), "\n## "+section+"\n")
	text, _, _ = strings.Cut(text, "\n## ")
	index, above := -1, ""
	for line := range strings.Lines(text) {
		cells := strings.Split(strings.TrimPrefix(line, "|"), "|")
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		if cells[0] == "" {
			cells[0] = above
		}
		above = cells[0]
		if index < 0 {
			index = slices.Index(cells, column)
			continue
		}
		if len(cells) <= index || !slices.EqualFunc(cells[:len(row)], row, strings.HasPrefix) {
			continue
		}
		digits, percent := strings.CutSuffix(strings.ReplaceAll(cells[index], "−", "-"), " %")
		value, err = strconv.ParseFloat(digits, 64)
		must(t, err)
		_, decimals, _ := strings.Cut(digits, ".")
		rounding = math.Pow10(-len(decimals)) / 2
		if percent {
			return value / 100, rounding / 100
		}
		return value, rounding
	}
	t.Fatalf("docs/validation.md has no %q for %q under %q", column, row, section)
	return 0, 0
}

// holds fails if an error is a tenth above its documented figure, or so far below that the page is out of date.
func holds(t *testing.T, got float64, section, column string, row ...string) {
	t.Helper()
	want, rounding := documented(t, section, column, row...)
	t.Logf("%s, %s: %.3g (documented: %.3g)", row, column, got, want)
	if !(got <= 1.1*want+rounding && got >= want*2/3-rounding) {
		t.Errorf("%s, %s: got %.3g, and docs/validation.md has %.3g", row, column, got, want)
	}
}

func TestValidationOfThePapersResults(t *testing.T) {
	validating(t)
	const section = "The paper's results"
	projects := map[string]string{"cylinder": cylinder.whole(t), "carreau": wholeCarreau.whole(t)}
	for _, row := range [][]string{
		{"cylinder", "17", "45"}, {"cylinder", "17", "100"}, {"cylinder", "5", "45"},
		{"cylinder, the nearest run", "17"}, {"carreau", "10", "150"},
	} {
		name, _, nearest := strings.Cut(row[0], ",")
		options := []string{"--method", "nearest"}
		if !nearest {
			options = []string{"--method", "rodas", "--modes", row[2]}
		}
		r := ask[studied](t, append([]string{"study", projects[name], "--per-cycle", row[1]}, options...)...)
		holds(t, r.AtSamples, section, "Ours, at the samples", row...)
		holds(t, r.Between, section, "Ours, between them", row...)
		if row[1] == "5" {
			holds(t, r.MeanDrag, section, "Ours, at the samples", "cylinder, the mean drag, on average")
			holds(t, r.MaxDrag, section, "Ours, at the samples", "cylinder, the mean drag, at worst")
		}
	}
}

func TestValidationPastThePaper(t *testing.T) {
	validating(t)
	for name, build := range map[string]trained{"cylinder": cylinder, "carreau": wholeCarreau} {
		project := build.whole(t)
		for _, row := range []struct{ rate, data, options string }{
			{"4.7", "Clean", ""},
			{"5", "Clean", ""},
			{"4.7", "5 % noise", "--noise 0.05"},
			{"4.7", "10 % noise", "--noise 0.1"},
			{"4.7", "5 % noise, 20 % missing", "--noise 0.05 --missing 0.2 --wild 0.02"},
		} {
			for _, method := range []string{"rodas", "auto"} {
				options := strings.Fields(row.options)
				call := append([]string{"study", project, "--method", method, "--per-cycle", row.rate}, options...)
				r := ask[studied](t, call...)
				holds(t, r.Between, "Past the paper", name+", `"+method+"`", row.rate, row.data)
				if method == "auto" && len(r.Warnings) > 0 {
					t.Errorf("%s, %+v: good data raised %q", name, row, r.Warnings)
				}
			}
		}
	}
}

// Each value must be as near to the published one as the documented value is, to within a tenth and float32's noise.
func TestValidationOfTheDFGBenchmarks(t *testing.T) {
	validating(t)
	const section = "The DFG benchmarks"
	for name, rows := range map[string]map[string]string{
		"dfg-2d1": {"cd": "C_D", "cl": "C_L", "dp": "Δp"},
		"dfg-2d2": {"cd": "Largest C_D", "cl": "Largest C_L", "strouhal": "St"},
		"dfg-2d3": {"cd": "Largest C_D", "cl": "Largest C_L", "dp": "Δp"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := ask[struct{ Cd, Cl, Dp, Strouhal float64 }](t, "validate", name, "--mesh", "fine")
			got := map[string]float64{"cd": r.Cd, "cl": r.Cl, "dp": r.Dp, "strouhal": r.Strouhal}
			for key, quantity := range rows {
				published, _ := documented(t, section, "Published", "`"+name, quantity)
				difference, rounding := documented(t, section, "Difference", "`"+name, quantity)
				atMost(t, "the error in "+quantity, math.Abs(got[key]/published-1), 1.1*difference+rounding+2e-5)
			}
		})
	}
}

// The comparison with OpenFOAM rests on this.
func TestValidationOfTheStandardMesh(t *testing.T) {
	validating(t)
	r := ask[struct{ Cd, Cl, Strouhal float64 }](t, "validate", "dfg-2d2", "--mesh", "standard")
	atMost(t, "the error in drag", math.Abs(r.Cd/3.22739-1), 0.002)
	atMost(t, "the error in lift", math.Abs(r.Cl/0.98657-1), 0.002)
	atMost(t, "the error in the Strouhal number", math.Abs(r.Strouhal/0.30184-1), 0.002)
}
