package gmsh

// count2 reads the count that starts a section of MSH 2. It is text in binary files too.
func (p *parser) count2(numbers int, items string) int {
	n := p.integer()
	p.raw = p.order != nil
	if p.raw {
		p.restOfLine()
	}
	return p.claim(n, numbers, items)
}

// nodes2 reads rows of: number x y z, and in $ParametricNodes: dimension entity [u [v]].
func (p *parser) nodes2() {
	for range p.upTo(p.count2(4, "nodes")) {
		p.node(p.integer())
		if p.within == "ParametricNodes" {
			dimension, _ := p.integer(), p.integer()
			if dimension == 1 || dimension == 2 {
				p.skipFloats(dimension)
			}
		}
	}
}

// elements2 reads rows of: number type tags tag… node…. A binary file has blocks
// of: type count tags, each with rows of: number tag… node….
func (p *parser) elements2() {
	for left := p.count2(2, "elements"); left > 0 && p.err == nil; {
		if !p.raw {
			p.integer()
			p.element2(p.shape(p.integer()), p.claim(p.integer(), 1, "tags"))
			left--
			continue
		}
		s := p.shape(p.integer())
		count := p.integer()
		tags := p.claim(p.integer(), 1, "tags")
		if count < 0 || count > left {
			p.fail("a block claims %d elements, but %d remain", count, left)
		}
		for range p.upTo(count) {
			p.integer()
			p.element2(s, tags)
		}
		left -= count
	}
}

// element2 reads tags and nodes. The first tag is the physical group, or zero for none.
func (p *parser) element2(s shape, tags int) {
	var groups []int
	for k := range p.upTo(tags) {
		if number := p.integer(); k == 0 && number != 0 {
			groups = []int{max(number, -number)}
		}
	}
	p.element(s, groups, p.integer)
}
