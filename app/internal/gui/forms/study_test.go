package forms_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"rodas/app/internal/flows"
	"rodas/app/internal/ingest"
	"rodas/app/internal/study"
	"rodas/app/internal/workflow"
)

func TestStudyIsLikeTheNewestImport(t *testing.T) {
	b := newBench(t)
	f := b.show(workflow.RunStudy)
	if f.Get("Measure like") != "The case's sensors" {
		t.Errorf("without imported data, a study is like %s", f.Get("Measure like"))
	}
	f.Cancel()
	table := "t,x,y,u,v\n"
	for _, time := range []string{"7", "7.03", "7.08", "7.1", "7.17", "7.2", "7.26", "7.3"} {
		table += time + ",0.4,0.2,1,0\n" + time + ",0.5,0.25,1,0\n" + time + ",0.6,0.15,1,\n"
	}
	_, err := b.Project.Import(t.Context(),
		ingest.Measurements{Name: "rig", Files: []string{b.write("rig.csv", table)}}, nil)
	b.must(err)
	f = b.show(workflow.RunStudy)
	b.expect(f, true, "like “rig”")
	message := b.confirm(f.Set("Noise", "0").Set("Drift", "1")).Message
	if !strings.Contains(message, "no model error") {
		t.Errorf("the study says %q", message)
	}
	c, err := study.Repeat(t.Context(), b.Project, b.item("study"), "test-001")
	b.must(err)
	m := c.Measurement
	same := func(x, y float64) bool { return math.Abs(x-y) < 1e-9 }
	if len(m.Points) != 3 || !slices.EqualFunc(m.Times, []float64{0, 0.03, 0.08, 0.1, 0.17, 0.2, 0.26, 0.3}, same) {
		t.Errorf("measured %v at %v", m.Points, m.Times)
	}
	probe := slices.Index(m.Points, [2]float64{0.6, 0.15})
	if u, v := m.Velocity[0][2*probe], m.Velocity[0][2*probe+1]; math.IsNaN(u) || !math.IsNaN(v) {
		t.Errorf("a probe reads only u, but its copy reads %g and %g", u, v)
	}
	stored, err := study.Load(b.Project, b.item("study"))
	b.must(err)
	sum := 0.0
	for _, time := range m.Times {
		sum += flows.RelativeError(c.Reconstruction.Velocity(time), c.Truth.Velocity(time))
	}
	if drift, _ := b.item("study").Setting("drift"); drift != "0.01" || !same(sum/8, stored.AtSamples) {
		t.Errorf("with a drift of %s the study gave %g, and its repetition gives %g", drift, stored.AtSamples, sum/8)
	}
}
