package testcases_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestAutoFindsTheRheology(t *testing.T) {
	t.Parallel()
	r := ask[studied](t, "study", carreau.whole(t), "--per-cycle", "4.7", "--noise", "0.05")
	atMost(t, "the error", r.Between, 0.01)
	if len(r.Cases) == 0 {
		t.Fatal("the study has no cases")
	}
	for _, c := range r.Cases {
		atMost(t, "the error in the index", math.Abs(c.EstimatedIndex-c.Index), 0.1)
	}
}

// probe samples a run at some points, in so many frames, as rows of t, x, y, u, v and p.
func probe(t *testing.T, project, run string, points [][2]float64, frames int, step float64) [][]float64 {
	t.Helper()
	var at [][]float64
	for j := range frames {
		for _, p := range points {
			at = append(at, []float64{float64(j) * step, p[0], p[1]})
		}
	}
	return numbers(t, rodas(t, "sample", project, run, "--at", table(t, at)))
}

func scattered(random *rand.Rand, n int, x0, x1 float64) (points [][2]float64) {
	for range n {
		points = append(points, [2]float64{x0 + (x1-x0)*random.Float64(), 0.02 + 0.37*random.Float64()})
	}
	return points
}

// reconstruct imports rows, each changed first, and assimilates them as "flow".
func reconstruct(t *testing.T, project string, rows [][]float64, change func(row []float64)) assimilated {
	t.Helper()
	var changed [][]float64
	for _, row := range rows {
		row = slices.Clone(row[:5])
		change(row)
		changed = append(changed, row)
	}
	rodas(t, "import", project, table(t, changed), "--name", "data", "--replace")
	return ask[assimilated](t, "assimilate", project, "data", "--name", "flow")
}

func TestValidationOfWarningsOnUntrustworthyData(t *testing.T) {
	validating(t)
	project, random := small.whole(t), rand.New(rand.NewPCG(1, 1))
	definition := filepath.Join(t.TempDir(), "fast.toml")
	const text = "[fluid]\ndensity = 1\nviscosity = 0.001\n[reference]\nlength = 0.1\n" +
		"[training]\nruns = 1\nreynolds_range = [300, 300]\n"
	must(t, os.WriteFile(definition, []byte(text), 0o600))
	fast := filepath.Join(t.TempDir(), "fast.h5")
	rodas(t, "new", fast, "--case", definition, "--mesh", "coarse")
	rodas(t, "simulate", fast)
	for _, count := range []int{8, 100} {
		points := scattered(random, count, 0.3, 0.7)
		good := probe(t, project, "test-001", points, 60, 0.023)
		for _, c := range []struct {
			name, want string
			rows       [][]float64
			change     func(row []float64)
		}{
			{"good data", "", good, func(r []float64) {
				r[3] += 0.03 * random.NormFloat64()
				r[4] += 0.03 * random.NormFloat64()
			}},
			{"v of the wrong sign", "do not fit the basis", good, func(r []float64) { r[4] = -r[4] }},
			{"mm/s", "units", good, func(r []float64) { r[3], r[4] = 1e3*r[3], 1e3*r[4] }},
			{"km/s", "units", good, func(r []float64) { r[3], r[4] = r[3]/1e3, r[4]/1e3 }},
			{"half a cycle", "less than a cycle", good[:6*count], func([]float64) {}},
			{"Re 300", "outside the trained range", probe(t, fast, "train-001", points, 60, 0.011), func([]float64) {}},
		} {
			got := strings.Join(reconstruct(t, project, c.rows, c.change).Warnings, " ")
			if !strings.Contains(got, c.want) || c.want == "" && got != "" {
				t.Errorf("%d probes, %s: got the warnings %q", count, c.name, got)
			}
		}
	}
}

func TestPressureFromVelocityAlone(t *testing.T) {
	t.Parallel()
	for _, project := range []string{small.whole(t), carreau.whole(t)} {
		rodas(t, "measure", project, "test-001", "--name", "m", "--per-cycle", "4.7")
		rodas(t, "assimilate", project, "m", "--name", "flow")
		points := append(scattered(rand.New(rand.NewPCG(2, 2)), 200, 0.26, 2.2),
			[2]float64{0.149, 0.2}, [2]float64{0.05, 0.1})
		got, want := probe(t, project, "flow", points, 7, 0.037), probe(t, project, "test-001", points, 7, 0.037)
		var miss, size float64
		for i := range want {
			miss, size = math.Hypot(miss, got[i][5]-want[i][5]), math.Hypot(size, want[i][5])
		}
		atMost(t, "the error in pressure, against the solver's", miss/size, 0.02)
	}
}

func TestValidationOfPlacedProbesAgainstRandomOnes(t *testing.T) {
	validating(t)
	project, random := small.whole(t), rand.New(rand.NewPCG(3, 3))
	placed := ask[struct {
		Points   [][2]float64
		Expected float64 `json:"expected_error"`
	}](t, "sensors", project, "--count", "8", "--region", "0.26,2.2,0.02,0.39")
	everywhere := scattered(random, 150, 0.26, 2.2)
	score := func(points [][2]float64) (mean float64) {
		for _, run := range []string{"test-001", "test-002"} {
			rows, truth := probe(t, project, run, points, 100, 0.0151), probe(t, project, run, everywhere, 11, 0.13)
			for range 2 {
				reconstruct(t, project, rows, func(r []float64) {
					r[3] += 0.05 * random.NormFloat64()
					r[4] += 0.05 * random.NormFloat64()
				})
				mean += wakeError(probe(t, project, "flow", everywhere, 11, 0.13), truth) / 4
			}
		}
		return mean
	}
	var others []float64
	for range 7 {
		others = append(others, score(scattered(random, 8, 0.26, 2.2)))
	}
	slices.Sort(others)
	ours := score(placed.Points)
	atMost(t, "the placed probes' error over the median of random layouts", ours/others[3], 0.8)
	atMost(t, "the factor between that error and the one expected", max(ours/placed.Expected, placed.Expected/ours), 2)
}
