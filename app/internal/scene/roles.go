package scene

import (
	"image/color"
	"slices"

	"rodas/app/internal/render"
	"rodas/io/casefile"
)

// NoRole follows a case's roles, as that of a boundary that has none.
const NoRole = 5

// RoleOf returns the role that a case gives a group of the boundary, as a place among its Roles.
func RoleOf(b casefile.Boundaries, group string) int {
	for role, list := range b.Roles() {
		if slices.Contains(*list.Groups, group) {
			return role
		}
	}
	return NoRole
}

// RoleColour is a role's in every picture and form. After NoRole comes the sensors'.
func RoleColour(t render.Theme, role int) color.NRGBA {
	return [...]color.NRGBA{t.Palette[0], t.Palette[2], t.Text, t.Palette[4], t.Muted, t.Palette[1], t.Palette[3]}[role]
}
