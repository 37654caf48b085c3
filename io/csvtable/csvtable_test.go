package csvtable_test

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"rodas/io/csvtable"
)

func written(t *testing.T, table csvtable.Table) string {
	t.Helper()
	var out strings.Builder
	if err := table.Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestMissingValues(t *testing.T) {
	for missing, want := range map[string]string{"": "x,u\n-1,\n", "NaN": "x,u\n-1,NaN\n"} {
		table := csvtable.Table{Header: []string{"x", "u"}, Rows: [][]float64{{-1, math.NaN()}}, Missing: missing}
		if got := written(t, table); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	table := csvtable.Table{
		Header: []string{"+run"}, Labels: []string{`a,"b"`, "=1", "\t@x", "-1"}, Rows: make([][]float64, 4),
	}
	want := "'+run\n\"a,\"\"b\"\"\"\n'=1\n'\t@x\n'-1\n"
	if got := written(t, table); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNumbersReadBackExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	table := csvtable.Table{Header: []string{"x"}}
	for range 500 {
		value := math.Ldexp(random.NormFloat64(), random.IntN(2000)-1000)
		table.Rows = append(table.Rows, []float64{value})
	}
	records, err := csv.NewReader(strings.NewReader(written(t, table))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for i, row := range table.Rows {
		got, err := strconv.ParseFloat(records[i+1][0], 64)
		if err != nil || got != row[0] {
			t.Errorf("%v reads back as %v, %v", row[0], got, err)
		}
	}
}

func TestMisshapenTableWritesNothing(t *testing.T) {
	for want, table := range map[string]csvtable.Table{
		"1 labels for 0 rows":      {Header: []string{"run"}, Labels: []string{"a"}},
		"row 2 has 2 values for 1": {Header: []string{"x"}, Rows: [][]float64{{1}, {1, 2}}},
	} {
		var out strings.Builder
		err := table.Write(&out)
		if err == nil || !strings.Contains(err.Error(), want) || out.Len() > 0 {
			t.Errorf("got %v after %q, want %q", err, out.String(), want)
		}
	}
}

func TestFailedWriteIsReported(t *testing.T) {
	reader, writer := io.Pipe()
	full := errors.New("the disk is full")
	reader.CloseWithError(full)
	table := csvtable.Table{Header: []string{"x"}}
	if err := table.Write(writer); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}
