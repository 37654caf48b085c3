// Package csvtable writes tables of numbers as CSV. Numbers read back exactly, and a spreadsheet
// takes no text for a formula.
package csvtable

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Table is rows of numbers under a header.
type Table struct {
	Header  []string // a name for each column, that of the labels first if there are any
	Labels  []string // none, or a text to start each row
	Rows    [][]float64
	Missing string // what is written for NaN
}

// Write writes the table. It writes nothing if the labels or a row do not fit.
func (t Table) Write(out io.Writer) error {
	if err := t.check(); err != nil {
		return err
	}
	writer := csv.NewWriter(out)
	record := make([]string, 0, len(t.Header))
	for _, name := range t.Header {
		record = append(record, escapeFormula(name))
	}
	if err := writer.Write(record); err != nil {
		return err
	}
	for i, row := range t.Rows {
		record = record[:0]
		if len(t.Labels) > 0 {
			record = append(record, escapeFormula(t.Labels[i]))
		}
		for _, value := range row {
			record = append(record, t.cell(value))
		}
		if err := writer.Write(record); err != nil {
			return err
		}
	}
	writer.Flush()
	return writer.Error()
}

func (t Table) check() error {
	columns := len(t.Header)
	if len(t.Labels) > 0 {
		if len(t.Labels) != len(t.Rows) {
			return fmt.Errorf("the table has %d labels for %d rows", len(t.Labels), len(t.Rows))
		}
		columns--
	}
	for i, row := range t.Rows {
		if len(row) != columns {
			return fmt.Errorf("row %d has %d values for %d columns", i+1, len(row), columns)
		}
	}
	return nil
}

func (t Table) cell(value float64) string {
	if math.IsNaN(value) {
		return t.Missing
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}

// escapeFormula puts an apostrophe before text that a spreadsheet would run as a formula.
func escapeFormula(text string) string {
	trimmed := strings.TrimLeftFunc(text, unicode.IsSpace)
	if strings.IndexAny(trimmed, "=+-@") == 0 {
		return "'" + text
	}
	return text
}
