package fieldview

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/look"
	"rodas/app/internal/scene"
)

// toolbar chooses what is shown, and what dragging does.
type toolbar struct {
	panel *Panel
	box   *fyne.Container
	row   *fyne.Container

	quantity, mode            *widget.Select
	quantityBox, modeBox      *fyne.Container
	layers, overlays, colours *chip
	tools                     [4]*chip // by Tool
	align, fit                *chip
}

func newToolbar(p *Panel) *toolbar {
	t := &toolbar{panel: p}
	t.quantity = widget.NewSelect(nil, func(string) {
		i := t.quantity.SelectedIndex()
		if p.scene != nil && i >= 0 { // an open list can outlive its scene
			p.view.Quantity, p.view.Colours = p.scene.Quantities[i], scene.Colours{}
			p.quantity = p.view.Quantity.Key
		}
		p.update()
	})
	t.mode = widget.NewSelect(nil, func(string) { p.SetMode(t.mode.SelectedIndex()) })
	t.quantity.PlaceHolder, t.mode.PlaceHolder = "Stress u′v′   ", "88: −88.88 Hz" // these set their widths
	t.quantityBox, t.modeBox = container.NewCenter(t.quantity), container.NewCenter(t.mode)
	t.layers = menuChip("Layers", layersMeaning, t.layerMenu)
	t.overlays = menuChip("Overlay", "What is drawn over the fields.", t.overlayMenu)
	t.colours = newChip("Colours", "Sets the colours' range and map.", func() { p.host.OnColours() })
	for tool, words := range [...][2]string{
		PanTool:     {"Pan", "Drag to pan, and scroll to zoom. Click a point for its history and spectrum."},
		WindowTool:  {"Window", "Drag a rectangle to set the case's sensor window."},
		ProfileTool: {"Profile", "Drag a line to plot the field along it."},
		MoveTool:    {"Move", "Drag the sensors to where they really were, or drag beside them to turn them."},
	} {
		t.tools[tool] = newChip(words[0], words[1], func() { p.SetTool(Tool(tool)) })
	}
	t.align = newChip("Align", "Moves, turns and scales the sensors to where the data fit the basis best.", func() {
		p.host.OnAlign()
	})
	t.fit = newChip("Fit", "Shows the whole domain.", func() { p.Fit() })
	divider := container.New(layout.NewCustomPaddedLayout(7, 7, 3, 3), widget.NewSeparator())
	t.row = container.New(layout.NewCustomPaddedHBoxLayout(2),
		t.quantityBox, t.modeBox, t.layers, t.overlays, t.colours, layout.NewSpacer(),
		t.tools[PanTool], t.tools[WindowTool], t.tools[ProfileTool], t.tools[MoveTool], t.align, divider, t.fit)
	padded := container.New(layout.NewCustomPaddedLayout(2, 2, 8, 8), t.row)
	t.box = container.New(layout.NewCustomPaddedVBoxLayout(0), container.NewHScroll(padded), widget.NewSeparator())
	return t
}

func menuChip(text, meaning string, menu func() *fyne.Menu) (c *chip) {
	c = newChip(text, meaning, func() { look.MenuBelow(c, menu().Items...) })
	c.icon = theme.MenuDropDownIcon()
	return c
}

// overlayMenu ticks what is drawn over the fields.
func (t *toolbar) overlayMenu() *fyne.Menu {
	p := t.panel
	toggle := func(name string, on *bool, enabled bool) *fyne.MenuItem {
		return &fyne.MenuItem{Label: name, Checked: *on && enabled, Disabled: !enabled, Action: func() {
			*on = !*on
			p.update()
		}}
	}
	o, hasField := &p.view.Overlays, p.view.Quantity != nil
	return fyne.NewMenu("", toggle("Mesh", &o.Mesh, true),
		toggle("Sensors", &o.Sensors, len(p.scene.Sensors.Points) > 0),
		toggle("Vectors", &o.Vectors, hasField),
		toggle("Streamlines", &o.Streamlines, p.scene.Quantity("vorticity") != nil))
}

const layersMeaning = "Which pictures are shown, such as the residual at the sensors."

// countLayers says so if fewer layers are drawn than are ticked.
func (t *toolbar) countLayers(drawn int) {
	text, meaning := "Layers", layersMeaning
	if ticked := len(t.panel.scene.Shown(t.panel.view)); drawn < ticked {
		text = fmt.Sprintf("Layers: %d of %d", drawn, ticked)
		meaning = "There is no room for the others. Fold the charts away, or untick a layer."
	}
	if text != t.layers.text {
		t.layers.text, t.layers.meaning = text, meaning
		t.row.Refresh()
	}
}

// layerMenu ticks the layers that are shown. The last of them cannot be hidden.
func (t *toolbar) layerMenu() *fyne.Menu {
	p := t.panel
	menu, s := fyne.NewMenu(""), p.scene
	shown, drawn := s.Shown(p.view), s.Shown(p.drawnView())
	for i, l := range s.Layers {
		item := fyne.NewMenuItem(l.Name, func() {
			if p.scene == s {
				p.view.Hidden = p.view.Hidden.Toggled(i)
				p.update()
			}
		})
		item.Checked = slices.Contains(shown, l)
		if item.Checked && !slices.Contains(drawn, l) {
			item.Label += " (no room)"
		}
		item.Disabled = !l.Has(p.view.Quantity) || item.Checked && len(shown) == 1
		menu.Items = append(menu.Items, item)
	}
	return menu
}

func (t *toolbar) update() {
	p := t.panel
	s, v := p.scene, p.view
	if look.Visible(t.box, s != nil) {
		defer p.Refresh()
	}
	if s == nil {
		return
	}
	var names []string
	for _, q := range s.Quantities {
		names = append(names, q.Name)
	}
	offer(t.quantity, names, slices.Index(s.Quantities, v.Quantity))
	offer(t.mode, s.Modes, v.Mode)
	look.Visible(t.quantityBox, len(names) > 0)
	look.Visible(t.modeBox, len(s.Modes) > 0)
	look.Visible(t.layers, len(s.Layers) > 1)
	t.colours.set(v.Colours != scene.Colours{}, v.Quantity != nil && p.host.OnColours != nil)
	for tool, c := range t.tools {
		c.set(p.tool == Tool(tool), p.offers(Tool(tool)))
	}
	look.Visible(t.tools[WindowTool], !p.movable)
	look.Visible(t.tools[MoveTool], p.movable)
	look.Visible(t.align, p.movable && p.host.OnAlign != nil)
	t.fit.set(false, v.Camera != scene.Camera{})
	t.row.Refresh()
}

// offer fills a list of choices without calling back.
func offer(s *widget.Select, options []string, chosen int) {
	s.Options, s.Selected = options, ""
	if len(options) > 0 {
		s.Selected = options[chosen]
	}
}
