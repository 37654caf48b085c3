package describe

import (
	"slices"
	"testing"

	"rodas/app/internal/workflow"
	"rodas/io/project"
	"rodas/io/project/record"
)

func TestSharesAreShownAsPercentages(t *testing.T) {
	var item workflow.Item
	item.Kind = record.Measurements
	item.Settings = []project.Setting{
		{Key: "noise", Value: "0.01"}, {Key: "missing", Value: "0.2"},
		{Key: "wild", Value: "0.005"}, {Key: "seed", Value: "3"},
	}
	want := []Fact{{"Noise", "1 %"}, {"Missing vectors", "20 %"}, {"Wild vectors", "0.5 %"}, {"Seed", "3"}}
	if got := Settings(item); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
