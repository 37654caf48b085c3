package mesh

import (
	"errors"
	"math"
	"slices"
	"testing"
)

func TestTransferKeepsALinearFieldAndItsInflow(t *testing.T) {
	box := Box{Max: Point{2, 1}}
	source, target := Rectangle(box, 7, 5), Rectangle(box, 4, 3)
	transfer, err := NewTransfer(source, target)
	if err != nil || transfer.Exact {
		t.Fatalf("got %+v, %v", transfer, err)
	}
	var u []float64
	for _, p := range source.Nodes {
		u = append(u, 1+p.X+2*p.Y)
	}
	for n, p := range target.Nodes {
		if got := transfer.Places[n].Scalar(u); math.Abs(got-(1+p.X+2*p.Y)) > 1e-12 {
			t.Errorf("at %v: %g", p, got)
		}
	}
	inlet := slices.DeleteFunc(target.Outline(), func(e [2]int32) bool {
		return target.Nodes[e[0]].X+target.Nodes[e[1]].X > 0
	})
	if got := transfer.MeanInflow(inlet, u, make([]float64, len(u))); math.Abs(got-2) > 1e-12 {
		t.Errorf("the inflow is %g", got)
	}
}

func TestTransferNeedsCover(t *testing.T) {
	target := Rectangle(Box{Max: Point{2, 1}}, 4, 3)
	for corner, listsNodes := range map[Point]bool{{1, 1}: true, {2000, 1000}: false} {
		_, err := NewTransfer(Rectangle(Box{Max: corner}, 3, 3), target)
		if fault, ok := errors.AsType[*CoverError](err); !ok || (fault.Outside != nil) != listsNodes {
			t.Errorf("up to %v: %v", corner, err)
		}
	}
}

func TestCellsAreAveragedByArea(t *testing.T) {
	m := &Mesh{Nodes: []Point{{0, 0}, {0, 1}, {1, 0}, {-3, 0}}, Triangles: [][3]int32{{0, 1, 2}, {0, 1, 3}}}
	got := NewCellAverage(m, []int32{0, 1}).AtNodes([]float64{4, 8})
	if !slices.Equal(got, []float64{7, 7, 4, 8}) {
		t.Errorf("got %v", got)
	}
}
