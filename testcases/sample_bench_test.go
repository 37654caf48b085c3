package testcases_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkSample times the whole command, with the pressure and the deviations, on the standard mesh.
func BenchmarkSample(b *testing.B) {
	const many = 20_000
	project, _, _ := sweep(b, "demo", "standard")
	rodas(b, "basis", project, "--no-mesh-check")
	rodas(b, "measure", project, "test-001", "--name", "piv", "--noise", "0.05")
	rodas(b, "assimilate", project, "piv", "--name", "flow")
	tables := map[string]string{
		"one-time":   queryTable(b, 1, 0),
		"many-times": queryTable(b, many, 0),
		"scattered":  queryTable(b, many, 1),
	}
	for b.Loop() {
		for name, table := range tables {
			start := time.Now()
			rodas(b, "sample", project, "flow", "--at", table)
			b.ReportMetric(time.Since(start).Seconds(), name+"-s")
		}
	}
}

// queryTable writes rows at different times, which are scattered over a share of the wake, and returns the path.
func queryTable(b *testing.B, rows int, share float64) string {
	random := rand.New(rand.NewPCG(1, 1))
	text := []byte("t,x,y\n")
	for i := range rows {
		x := 0.4 + share*1.7*random.Float64()
		y := 0.2 + share*0.38*(random.Float64()-0.5)
		text = fmt.Appendf(text, "%g,%g,%g\n", float64(i)/float64(rows), x, y)
	}
	path := filepath.Join(b.TempDir(), "at.csv")
	must(b, os.WriteFile(path, text, 0o600))
	return path
}
