package mesh

import (
	"cmp"
	"math"
)

// CellAverage turns values on cells into values at nodes: the mean, by area, of the cells around each.
type CellAverage struct {
	nodes  int
	shares []cellShare
}

// cellShare is the weight of a cell's value at a node.
type cellShare struct {
	node, cell int32
	weight     float64
}

// NewCellAverage takes the cell that each triangle is a part of.
// Nodes at one place, as where pieces meet, count as one.
func NewCellAverage(m *Mesh, owners []int32) *CellAverage {
	areas := map[int32]float64{}
	around := map[Point][]int32{}
	for i, triangle := range m.Triangles {
		cell := owners[i]
		areas[cell] += math.Abs(m.TriangleArea(i))
		for _, n := range triangle {
			cells := around[m.Nodes[n]]
			if len(cells) == 0 || cells[len(cells)-1] != cell {
				around[m.Nodes[n]] = append(cells, cell)
			}
		}
	}
	average := &CellAverage{nodes: len(m.Nodes)}
	for n, p := range m.Nodes {
		total := 0.0
		for _, cell := range around[p] {
			total += areas[cell]
		}
		for _, cell := range around[p] {
			average.shares = append(average.shares, cellShare{int32(n), cell, areas[cell] / cmp.Or(total, 1)})
		}
	}
	return average
}

// AtNodes averages a value for each cell.
func (a *CellAverage) AtNodes(onCells []float64) []float64 {
	values := make([]float64, a.nodes)
	for _, s := range a.shares {
		values[s.node] += s.weight * onCells[s.cell]
	}
	return values
}
