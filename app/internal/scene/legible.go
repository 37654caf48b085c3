package scene

import "slices"

// Legible hides the least important of a view's layers, as far as is needed for the others to be read on a page.
// It hides none if that would not make the panes much larger.
func (s *Scene) Legible(v View, p Page) View {
	const legibleWidth = 200 // points: room for a title, and for the wake behind a body
	const nearlyLargest = 0.8
	shown := s.Shown(v)
	views := []View{v}
	for _, l := range byImportance(shown)[:len(shown)-1] {
		v.Hidden |= LayerSet(0).Toggled(slices.Index(s.Layers, l))
		views = append(views, v)
	}
	width, _ := s.bounds.Size()
	largest := s.Layout(v, p).fit
	enough := min(legibleWidth*p.Scale/width, nearlyLargest*largest)
	for _, fewer := range views {
		if s.Layout(fewer, p).fit >= enough {
			return fewer
		}
	}
	return v
}

// byImportance puts the errors first and the reconstruction last. Among equals, later layers come first.
func byImportance(layers []*Layer) []*Layer {
	rank := func(l *Layer) int {
		switch {
		case l.isError():
			return 0
		case l.Key == "reconstruction":
			return 2
		}
		return 1
	}
	sorted := slices.Clone(layers)
	slices.Reverse(sorted)
	slices.SortStableFunc(sorted, func(a, b *Layer) int { return rank(a) - rank(b) })
	return sorted
}
