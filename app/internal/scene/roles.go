package scene

import (
	"image/color"
	"slices"

	"rodas/app/internal/render"
	"rodas/io/casefile"
)

// The roles of a boundary, in the order of a case's Roles.
const (
	InletRole = iota
	OutletRole
	WallRole
	ObstacleRole
	AxisRole
	NoRole     // of a boundary that has none
	SensorRole // no boundary's: it only gives the sensors their colour
)

// RoleOf returns the role that a case gives a group of the boundary, as a place among its Roles.
func RoleOf(b casefile.Boundaries, group string) int {
	for role, list := range b.Roles() {
		if slices.Contains(*list.Groups, group) {
			return role
		}
	}
	return NoRole
}

// RoleColour is a role's in every picture and form.
func RoleColour(t render.Theme, role int) color.NRGBA {
	colours := [...]color.NRGBA{
		InletRole: t.Palette[0], OutletRole: t.Palette[2], WallRole: t.Text, ObstacleRole: t.Palette[4],
		AxisRole: t.Muted, NoRole: t.Palette[1], SensorRole: t.Palette[3],
	}
	return colours[role]
}
