package study

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/io/project/record"
)

func keys(s *Study) (keys []string) {
	for _, column := range s.Table().Columns {
		keys = append(keys, column.Key)
	}
	return keys
}

func TestAScoreHasNamedParametersBesideReynoldsAndIndex(t *testing.T) {
	found := outcome{estimates: []record.Estimate{{Name: "reynolds", Value: 121}}, meanCd: 3, trueCd: 2}
	score := newScore("test-001", casefile.Values{{Name: "reynolds", Value: 120}}, found)
	text, err := json.Marshal(score)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`"reynolds":120,"index":1,`, `"estimated_reynolds":121,"estimated_index":1,`, `"mean_drag_error":0.5`,
		`"parameters":{"reynolds":120}`, `"estimated_parameters":{"reynolds":121}`,
	} {
		if !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %s", text, want)
		}
	}
	if got := keys(&Study{Cases: []Score{score}}); slices.Contains(got, "index") {
		t.Errorf("a Newtonian study has the columns %v", got)
	}
}

func TestAScoreWithOnlyReynoldsAndIndexIsTabulated(t *testing.T) {
	s := &Study{Cases: []Score{{Reynolds: 120, EstimatedReynolds: 121, Index: 0.75, EstimatedIndex: 0.8}}}
	s.Cases[0].nameColumns()
	want := []string{"reynolds", "estimated_reynolds", "index", "estimated_index"}
	row := s.Table().Rows[0]
	if !slices.Equal(keys(s)[:4], want) || !slices.Equal(row[:4], []float64{120, 121, 0.75, 0.8}) {
		t.Errorf("the table has %v in %v", row, keys(s))
	}
}

func TestATrialIsRunOnceHoweverOftenItIsAskedFor(t *testing.T) {
	p := plan{bench: &bench{runs: make([]workflow.Item, 2)}}
	asked := trial{Sampling: synthetic.Sampling{PerCycle: 5, Noise: 0.05}}
	first, second := p.add(asked, true), p.add(asked, false)
	if &first[0] != &second[0] || len(p.schedule.trials) != 1 || !p.schedule.drag[asked] {
		t.Errorf("the schedule is %+v", p.schedule)
	}
	if got := asked.String(); got != "5 frames a cycle, 5 % noise" {
		t.Errorf("its caption is %q", got)
	}
}
