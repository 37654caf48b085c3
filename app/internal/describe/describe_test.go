package describe

import (
	"testing"

	"rodas/app/internal/workflow"
)

func TestParametersInWords(t *testing.T) {
	for _, test := range []struct {
		name           string
		index          float64
		title, caption string
		axis           string
	}{
		{"cylinder", 0.75, "Re 123.456", "Re 123.5", "Inflow speed (m/s)"},
		{"carreau", 0.75, "Re 123.456, n = 0.75", "Re 123.5, n 0.75", "Power-law index"},
		{"carreau", 1, "Re 123.456, n = 1", "Re 123.5", "Power-law index"},
	} {
		c, err := workflow.ReadCase(test.name)
		if err != nil {
			t.Fatal(err)
		}
		run := c.Parameters(123.456, test.index)
		title, caption, charts := c.RunTitle(run), Caption(c.Case, run), runCharts(c.Case)
		if title != test.title || caption != test.caption || len(charts) != 1 || charts[0].Y.Title != test.axis {
			t.Errorf("%+v: got %q, %q and a chart of %q", test, title, caption, charts[0].Y.Title)
		}
	}
}

func TestPlusMinusGivesTwoDigitsOfTheDeviation(t *testing.T) {
	if got := PlusMinus(123.4567, 0.21) + "; " + PlusMinus(123.4567, 0); got != "123.46 ± 0.42; 123.46" {
		t.Errorf("got %s", got)
	}
}
