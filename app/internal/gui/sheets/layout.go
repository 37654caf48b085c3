package sheets

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// panelLayout puts the tools at the end of the row of tabs. It narrows the tabs to make
// room, and widens their pages again, so that the tools cost no height.
type panelLayout struct{ *Panel }

func (l panelLayout) MinSize([]fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(320, l.tools.MinSize().Height+2)
}

func (l panelLayout) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	l.setFolded(size.Height < leastOpen)
	tools, line := l.tools.MinSize(), l.empty.MinSize().Height
	l.tools.Resize(tools)
	l.tools.Move(fyne.NewPos(size.Width-tools.Width-3, 0))
	l.empty.Resize(fyne.NewSize(size.Width, line))
	l.empty.Move(fyne.NewPos(0, (size.Height-line)/2))
	l.tabs.Resize(size.SubtractWidthHeight(tools.Width+6, 0))
	l.titles.Resize(fyne.NewSize(size.Width-tools.Width-6, tools.Height))
	for _, tab := range l.tabs.Items {
		c := tab.Content.(*fyne.Container)
		c.Layout.(*pageLayout).width = size.Width
		c.Layout.Layout(c.Objects, c.Size())
	}
}

// leastOpen is the height below which the panel shows only its tabs' titles.
const leastOpen = 90

// pageLayout gives a tab's content the whole panel's width.
type pageLayout struct{ width float32 }

func page(content fyne.CanvasObject) *fyne.Container { return container.New(&pageLayout{}, content) }

func (l *pageLayout) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.Size{} }

func (l *pageLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	objects[0].Resize(fyne.NewSize(max(l.width, size.Width), size.Height))
}
