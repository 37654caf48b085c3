package gmsh

import "slices"

// maxGroups bounds the groups of one entity, each of which holds a copy of its edges.
const maxGroups = 64

// integers reads a count and so many ints.
func (p *parser) integers(items string) []int {
	var values []int
	for range p.upTo(p.claim(p.size(), 1, items)) {
		values = append(values, p.integer())
	}
	return values
}

// entities4 notes the physical groups of each point, curve and surface.
func (p *parser) entities4() {
	p.raw = p.order != nil
	partitioned := p.within == "PartitionedEntities"
	if partitioned {
		p.size()
		for range p.upTo(p.claim(p.size(), 2, "ghost entities")) {
			p.integer()
			p.integer()
		}
	}
	if p.entities == nil {
		p.entities = map[tag][]int{}
	}
	for dimension, count := range [4]int{p.size(), p.size(), p.size(), p.size()} {
		for range p.upTo(p.claim(count, 5, "entities")) {
			entity, parent := tag{dimension, p.integer()}, dimension
			if partitioned {
				parent, _ = p.integer(), p.integer()
				p.integers("partitions")
			}
			p.skipFloats(3 + 3*min(dimension, 1)) // a point, or a box
			groups := p.groups4()
			if dimension > 0 {
				p.integers("bounding entities")
			}
			if parent == dimension { // a cut between partitions carries the groups of the surface
				p.entities[entity] = groups
			}
		}
	}
}

// groups4 reads an entity's physical groups. A minus sign only reverses the entity.
func (p *parser) groups4() []int {
	groups := p.integers("physical groups")
	for i, number := range groups {
		groups[i] = max(number, -number)
	}
	slices.Sort(groups)
	groups = slices.Compact(groups)
	if len(groups) > maxGroups {
		p.fail("an entity is in %d physical groups; the limit is %d", len(groups), maxGroups)
	}
	return groups
}

// blocks4 reads a header of: blocks items least-number greatest-number. It
// calls read for each block, which returns how many items that held.
func (p *parser) blocks4(numbers int, items string, read func() int) {
	p.raw = p.order != nil
	blocks := p.claim(p.size(), 4, "blocks")
	claimed := p.claim(p.size(), numbers, items)
	p.size()
	p.size()
	found := 0
	for range p.upTo(blocks) {
		found += read()
	}
	if found != claimed {
		p.fail("$%s claims %d %s, but holds %d", p.within, claimed, items, found)
	}
}

// nodes4 reads blocks of: dimension entity parametric count, the nodes' numbers, their coordinates.
func (p *parser) nodes4() {
	p.blocks4(4, "nodes", func() int {
		dimension, _, parametric := p.integer(), p.integer(), p.integer()
		numbers := make([]int, p.claim(p.size(), 4, "nodes"))
		for i := range p.upTo(len(numbers)) {
			numbers[i] = p.size()
		}
		for i := range p.upTo(len(numbers)) {
			p.node(numbers[i])
			if parametric != 0 {
				p.skipFloats(min(dimension, 3))
			}
		}
		return len(numbers)
	})
}

// elements4 reads blocks of: dimension entity type count, and rows of: number node….
func (p *parser) elements4() {
	p.blocks4(2, "elements", func() int {
		groups := p.entities[tag{p.integer(), p.integer()}]
		s := p.shape(p.integer())
		count := p.claim(p.size(), 1+s.nodes, "elements")
		for range p.upTo(count) {
			p.size()
			p.element(s, groups, p.size)
		}
		return count
	})
}
