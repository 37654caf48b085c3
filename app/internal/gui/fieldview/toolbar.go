package fieldview

import (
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

	quantity, mode         *widget.Select
	quantityBox, modeBox   *fyne.Container
	layers                 *chip
	mesh, sensors, vectors *chip
	tools                  [3]*chip // by Tool
	fit                    *chip
}

func newToolbar(p *Panel) *toolbar {
	t := &toolbar{panel: p}
	t.quantity = widget.NewSelect(nil, func(string) {
		if i := t.quantity.SelectedIndex(); p.scene != nil && i >= 0 { // an open list can outlive its scene
			p.view.Quantity = p.scene.Quantities[i]
			p.quantity = p.view.Quantity.Key
		}
		p.update()
	})
	t.mode = widget.NewSelect(nil, func(string) { p.SetMode(t.mode.SelectedIndex()) })
	t.quantity.PlaceHolder, t.mode.PlaceHolder = "Velocity u  ", "88: −88.88 Hz" // these set their widths
	t.quantityBox, t.modeBox = container.NewCenter(t.quantity), container.NewCenter(t.mode)
	t.layers = newChip("Layers", func() {
		if c := fyne.CurrentApp().Driver().CanvasForObject(p); c != nil {
			widget.ShowPopUpMenuAtRelativePosition(t.layerMenu(), c, fyne.NewPos(0, t.layers.Size().Height), t.layers)
		}
	})
	t.layers.icon = theme.MenuDropDownIcon()
	toggle := func(text string, on *bool) *chip {
		return newChip(text, func() {
			*on = !*on
			p.update()
		})
	}
	o := &p.view.Overlays
	t.mesh, t.sensors, t.vectors = toggle("Mesh", &o.Mesh), toggle("Sensors", &o.Sensors), toggle("Vectors", &o.Vectors)
	for tool, text := range []string{PanTool: "Pan", WindowTool: "Window", ProfileTool: "Profile"} {
		t.tools[tool] = newChip(text, func() { p.SetTool(Tool(tool)) })
	}
	t.fit = newChip("Fit", func() { p.Fit() })
	divider := container.New(layout.NewCustomPaddedLayout(7, 7, 3, 3), widget.NewSeparator())
	t.row = container.New(layout.NewCustomPaddedHBoxLayout(2),
		t.quantityBox, t.modeBox, t.layers, caption("Overlay"), t.mesh, t.sensors, t.vectors,
		layout.NewSpacer(), caption("Drag"), t.tools[PanTool], t.tools[WindowTool], t.tools[ProfileTool],
		divider, t.fit)
	padded := container.New(layout.NewCustomPaddedLayout(4, 4, 8, 8), t.row)
	t.box = container.New(layout.NewCustomPaddedVBoxLayout(0), padded, widget.NewSeparator())
	return t
}

// layerMenu ticks the layers that are shown. The last of them cannot be hidden.
func (t *toolbar) layerMenu() *fyne.Menu {
	p := t.panel
	menu, s := fyne.NewMenu(""), p.scene
	shown := s.Shown(p.view)
	for i, l := range s.Layers {
		item := fyne.NewMenuItem(l.Name, func() {
			if p.scene == s {
				p.view.Hidden = p.view.Hidden.Toggled(i)
				p.update()
			}
		})
		item.Checked = slices.Contains(shown, l)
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
	t.mesh.set(v.Overlays.Mesh, true)
	t.sensors.set(v.Overlays.Sensors, len(s.Sensors.Points) > 0)
	t.vectors.set(v.Overlays.Vectors, v.Quantity != nil)
	for tool, c := range t.tools {
		c.set(p.tool == Tool(tool), Tool(tool) != ProfileTool || v.Quantity != nil)
	}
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
