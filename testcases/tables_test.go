package testcases_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// tableFile writes rows below a header.
func tableFile(t testing.TB, header string, rows [][]float64) string {
	text := []byte(header + "\n")
	for _, row := range rows {
		text = fmt.Appendln(text, strings.ReplaceAll(strings.Trim(fmt.Sprint(row), "[]"), " ", ","))
	}
	path := filepath.Join(t.TempDir(), "table.csv")
	must(t, os.WriteFile(path, text, 0o666))
	return path
}

// table writes rows of t, x, y and what follows as a plain table.
func table(t testing.TB, rows [][]float64) string {
	return tableFile(t, strings.Join([]string{"t", "x", "y", "u", "v"}[:len(rows[0])], ","), rows)
}

// probeTable writes a table of measurements to import.
func probeTable(t testing.TB) string {
	var rows [][]float64
	for frame := range 100 {
		for probe := range 30 {
			f, p := float64(frame), float64(probe)
			rows = append(rows,
				[]float64{f / 100, 0.3 + p/100, 0.1 + float64(probe%7)/40, 1 + math.Sin(f+p), math.Cos(f)})
		}
	}
	return table(t, rows)
}

// numbers parses a CSV table below its header.
func numbers(t testing.TB, table []byte) (rows [][]float64) {
	t.Helper()
	for _, line := range strings.Fields(string(table))[1:] {
		var row []float64
		for cell := range strings.SplitSeq(line, ",") {
			value, err := strconv.ParseFloat(cell, 64)
			must(t, err)
			row = append(row, value)
		}
		rows = append(rows, row)
	}
	return rows
}
