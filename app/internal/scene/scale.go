package scene

import (
	"slices"
	"strings"

	"rodas/app/internal/flows"
	"rodas/app/internal/render"
)

// Colours are the user's choice. They hold for the fields or, if only errors are shown, for those. Zero is automatic.
type Colours struct {
	Map      string // one of ColourMaps
	Min, Max float64
}

// ColourMaps names those that can be chosen, in the order of package render.
var ColourMaps = []string{"viridis", "diverging", "inferno", "grey"}

// scale is the colours of some layers, and the speed of their longest arrows.
type scale struct {
	bar             render.ColourBar
	speed           float64
	lowest, highest float64 // of all values
}

type scaleKey struct {
	quantity            *Quantity
	mode                int
	ofError, ofResidual bool
}

// scale returns a layer's scale, which holds at all times, with the user's colours.
func (s *Scene) scale(v View, l *Layer) scale {
	if v.Quantity == nil {
		return scale{}
	}
	own := s.automaticScale(v, l)
	own.bar.Title = l.label(v.Quantity)
	if l.isError() { // the other bar names the quantity
		own.bar.Title = strings.ToLower(l.Name) + " (" + v.Quantity.Unit + ")"
	}
	if colours := &own.bar.Colours; v.Colours != (Colours{}) && l.isError() == s.Shown(v)[0].isError() {
		if i := slices.Index(ColourMaps, v.Colours.Map); i >= 0 {
			colours.Map = render.ColourMap(i)
		}
		if v.Colours.Min < v.Colours.Max {
			colours.Min, colours.Max = v.Colours.Min, v.Colours.Max
		}
	}
	own.bar = own.bar.Spanning([]float64{own.lowest, own.highest})
	return own
}

// Range returns the ends of the colours that a view's Colours would change.
func (s *Scene) Range(v View) (low, high float64) {
	colours := s.scale(v, s.Shown(v)[0]).bar.Colours
	return colours.Min, colours.Max
}

// automaticScale is shared by all layers but the errors, whichever are hidden, and those share another.
// Fields set it if there are any, so that an outlier among the measurements does not.
func (s *Scene) automaticScale(v View, l *Layer) scale {
	q := v.Quantity
	onlyResidual := l.isError() && l.atSensors && !slices.ContainsFunc(s.Shown(v), isWholeError)
	key := scaleKey{q, v.Mode, l.isError(), onlyResidual}
	s.mu.Lock()
	defer s.mu.Unlock()
	if known, ok := s.scales[key]; ok {
		return known
	}
	group := slices.DeleteFunc(slices.Clone(s.Layers), func(other *Layer) bool {
		return other.isError() != l.isError() || !other.Has(q) || onlyResidual && !other.atSensors
	})
	wholes := slices.DeleteFunc(slices.Clone(group), func(other *Layer) bool { return other.atSensors })
	if len(wholes) > 0 {
		group = wholes
	}
	var values, speeds [][]float64
	v.Overlays = Overlays{}
	for _, v.Time = range s.Clock.samples() {
		for _, f := range s.evaluate(v, group) {
			values, speeds = append(values, f.values), append(speeds, flows.Speed(f.velocity))
		}
	}
	var own scale
	colours, clip := render.Colours{Map: q.colours}, q.clip
	if l.isError() {
		colours.Map, clip = render.Inferno, 0.002
	}
	colours.Min, colours.Max = render.Range(colours.Map == render.Diverging, clip, values...)
	own.lowest, own.highest = colours.Min, colours.Max
	for _, value := range slices.Concat(values...) {
		if value < own.lowest {
			own.lowest = value
		} else if value > own.highest {
			own.highest = value
		}
	}
	_, own.speed = render.Range(true, 0.01, speeds...)
	own.bar.Colours = colours
	s.scales[key] = own
	return own
}

func isWholeError(l *Layer) bool { return l.isError() && !l.atSensors }
