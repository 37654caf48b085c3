package scene

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rodas/app/internal/figure"
	"rodas/app/internal/render"
	"rodas/app/internal/scene/scenetest"
	"rodas/solver/mesh"
)

func TestSpectrumFindsASineThroughGaps(t *testing.T) {
	var times, values []float64
	for j := range 400 {
		t := 0.01 * float64(j)
		times, values = append(times, t), append(values, 5+0.3*math.Sin(2*math.Pi*7.3*t))
		if j%11 == 0 {
			values[j] = math.NaN()
		}
	}
	hz, amplitude := amplitudes(times, values, math.Inf(1))
	if peak := floats.MaxIdx(amplitude); !(math.Abs(hz[peak]-7.3) <= 0.04 && math.Abs(amplitude[peak]-0.3) <= 0.005) {
		t.Errorf("the peak is %g at %g Hz", amplitude[peak], hz[peak])
	}
	if last := hz[len(hz)-1]; last > 50 || last < 49 {
		t.Errorf("it ends at %g Hz", last)
	}
}

func TestHistoryHasTheFlowsAndTheSensor(t *testing.T) {
	s := load(t, "flow")
	at, _ := s.MostVaryingSensor()
	h := must(s.History(t.Context(), at))
	u := h.Signals[0].Series
	if len(h.Signals) != 3 || len(u) != 3 || u[1].Spread == nil || u[2].Style != figure.Rings {
		t.Fatalf("there are %d charts, and u has %d series", len(h.Signals), len(u))
	}
	place, _ := s.domain.Locator.Locate(at)
	f := s.Layers[2].flow()
	if want, _ := s.domain.Locator.Stencil(place).Velocity(
		f.Velocity(u[1].X[77])); !(math.Abs(u[1].Y[77]-want) <= 1e-10) {
		t.Errorf("u is %g, and in the field %g", u[1].Y[77], want)
	}
	if v := h.Spectra[1].Series[1]; !(math.Abs(v.X[floats.MaxIdx(v.Y)]/f.Hz()-1) <= 0.03) {
		t.Errorf("v peaks at %g Hz, and the flow at %g Hz", v.X[floats.MaxIdx(v.Y)], f.Hz())
	}
	if _, err := s.History(t.Context(), mesh.Point{X: 0.2, Y: 0.2}); err == nil {
		t.Error("the cylinder has a history")
	}
}

// The demo's data are the truth's with noise, so over the frames the residual is the reconstruction's misfit.
func TestResidualIsTheMisfit(t *testing.T) {
	s, p := load(t, "flow"), scenetest.Project
	v := s.Initial
	v.Quantity = s.Quantity("error")
	var miss, size float64
	for _, v.Time = range must(p.Measurement(scenetest.Item(t, "window"))).Times {
		fields := s.evaluate(v, []*Layer{s.Layers[4], s.Layers[1]})
		miss, size = math.Hypot(miss, floats.Norm(fields[0].values, 2)), math.Hypot(size,
			floats.Norm(fields[1].velocity, 2))
	}
	if want := must(p.Reconstruction(scenetest.Item(t, "flow"))).Misfit; !(math.Abs(miss/size/want-1) <= 0.02) {
		t.Errorf("the residual is %g, and the misfit %g", miss/size, want)
	}
}

func TestPairShowsTheDifferenceInChosenColours(t *testing.T) {
	s := must(LoadPair(t.Context(), scenetest.Project, scenetest.Item(t, "flow"), scenetest.Item(t, "test-002")))
	v := s.Initial
	v.Quantity, v.Colours = s.Quantity("u"), Colours{Map: "grey", Min: 0, Max: 1}
	for _, row := range (Picture{Scene: s, View: v}).Table().Rows {
		if row[4] != math.Abs(row[3]-row[2]) {
			t.Fatalf("the row %v has another difference", row)
		}
	}
	own, difference := s.scale(v, s.Layers[0]).bar, s.scale(v, s.Layers[2]).bar
	if own.Colours != (render.Colours{Map: render.Grey, Max: 1}) ||
		!own.Above || difference.Colours.Map != render.Inferno {
		t.Errorf("the bars are %+v and %+v", own, difference)
	}
}

// Four fields of a short domain, in the room that a screen of 1366 × 768 leaves them.
func TestFourFieldsUseTheirPage(t *testing.T) {
	s := load(t, "flow")
	s.bounds.Max.X = 2.4 * s.bounds.Max.Y
	l := s.Layout(s.Initial, Page{Width: 840, Height: 460, Scale: 1})
	if size := l.Panes[0].Size(); size.X < 340 || slices.ContainsFunc(l.Panes[1:], l.Panes[0].Overlaps) {
		t.Errorf("the panes are %v", l.Panes)
	}
}

func TestALowPageKeepsItsMainLayersLegible(t *testing.T) {
	s := load(t, "flow")
	keys := func(width, height int) (keys []string) {
		page := Page{Width: width, Height: height, Scale: 1}
		for _, l := range s.Shown(s.Legible(s.Initial, page)) {
			keys = append(keys, l.Key)
		}
		return keys
	}
	if got := keys(900, 600); len(got) != len(s.Shown(s.Initial)) {
		t.Errorf("a large page shows only %v", got)
	}
	if got := keys(780, 115); !slices.Equal(got, []string{"truth", "reconstruction"}) {
		t.Errorf("a low page shows %v", got)
	}
	if got := keys(420, 115); !slices.Equal(got, []string{"reconstruction"}) {
		t.Errorf("a low and narrow page shows %v", got)
	}
}
