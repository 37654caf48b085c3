package kernel

import (
	"rodas/linalg"
	"rodas/linalg/lu"
)

// packed holds both factors as 3 × 3 blocks in the order that the sweeps read
// them: Lower's rows of blocks downwards, then Upper's upwards. For each row, index
// holds its first unknown, its number of blocks off the diagonal, and their first
// unknowns; blocks holds those blocks by rows, then the inverse of the diagonal one.
type packed struct {
	index  []int32
	blocks []float32
}

func (p *packed) pack(f *lu.Factors) {
	nodes := f.Lower.Rows / 3
	room := len(f.Lower.Val) + len(f.Upper.Val) + 6*nodes
	if cap(p.blocks) < room { // enough, when no block is part empty
		p.blocks = vectors(room + room/16)
	}
	p.index, p.blocks = p.index[:0], p.blocks[:0]
	row := make([][9]float64, nodes)
	for n := range nodes {
		p.addRow(f.Lower, n, row)
	}
	for n := nodes - 1; n >= 0; n-- {
		p.addRow(f.Upper, n, row)
	}
}

// addRow appends the blocks of node n. It finds row zero and leaves it so.
func (p *packed) addRow(a *linalg.CSR, n int, row [][9]float64) {
	for i := range 3 {
		cols, vals := a.Row(3*n + i)
		for k, j := range cols {
			row[j/3][3*i+int(j%3)] = vals[k]
		}
	}
	diagonal := row[n]
	row[n] = [9]float64{}
	p.index = append(p.index, int32(3*n), 0)
	count := len(p.index) - 1
	for _, j := range a.Col[a.RowPtr[3*n]:a.RowPtr[3*n+3]] {
		if block := &row[j/3]; *block != ([9]float64{}) {
			p.index = append(p.index, j/3*3)
			p.index[count]++
			p.addBlock(*block)
			*block = [9]float64{}
		}
	}
	p.addBlock(invert(diagonal))
}

func (p *packed) addBlock(block [9]float64) {
	for _, value := range block {
		p.blocks = append(p.blocks, float32(value))
	}
}

// invert inverts a 3 × 3 matrix by cofactors.
func invert(a [9]float64) (inverse [9]float64) {
	at := func(i, j int) float64 { return a[i%3*3+j%3] }
	cofactor := func(i, j int) float64 { return at(i+1, j+1)*at(i+2, j+2) - at(i+1, j+2)*at(i+2, j+1) }
	det := a[0]*cofactor(0, 0) + a[1]*cofactor(0, 1) + a[2]*cofactor(0, 2)
	for k := range inverse {
		inverse[k] = cofactor(k%3, k/3) / det
	}
	return inverse
}
