package forms

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/scene"
	"rodas/io/casefile"
	"rodas/solver/mesh"
)

// roleTitles are in the order of a case's roles, and end with that of a group without a role.
var roleTitles = []string{"Inlet", "Outlet", "Walls", "Obstacle", "Axis", "No role"}

// roleWords suggest a role from a group's name.
var roleWords = []*regexp.Regexp{
	regexp.MustCompile(`(?i)inlet|inflow|intake|^in$|^left$`),
	regexp.MustCompile(`(?i)outlet|outflow|exit|^out$|^right$`),
	regexp.MustCompile(`(?i)wall|^top$|^bottom$|^sides?$`),
	regexp.MustCompile(`(?i)obstacle|cylinder|body|foil|^rod$`),
	regexp.MustCompile(`(?i)^axis$`),
}

// roleList gives each boundary of a mesh file its role.
type roleList struct {
	groups []string
	roles  []int
}

// newRoleList starts at the case's roles, and else at those that the names suggest.
func newRoleList(m *mesh.Mesh, b casefile.Boundaries) *roleList {
	l := &roleList{}
	for _, group := range m.Boundaries {
		role := scene.RoleOf(b, group.Name)
		for r := scene.NoRole - 1; r >= 0 && role == scene.NoRole; r-- {
			if roleWords[r].MatchString(group.Name) {
				role = r
			}
		}
		l.groups = append(l.groups, group.Name)
		l.roles = append(l.roles, role)
	}
	return l
}

func (l *roleList) fields() (fields []*kit.Field) {
	roles := []int{scene.InletRole, scene.OutletRole, scene.WallRole, scene.ObstacleRole, scene.AxisRole, scene.NoRole}
	for i, name := range l.groups {
		title := func(role int) string { return roleTitles[role] }
		field := kit.Choice(fmt.Sprintf("“%.20s”", name), &l.roles[i], roles, title)
		fields = append(fields, field.Key("group "+name))
	}
	return fields
}

func (l *roleList) apply(b *casefile.Boundaries) {
	for role, list := range b.Roles() {
		names := list.Groups
		*names = nil
		for i, name := range l.groups {
			if l.roles[i] == role {
				*names = append(*names, name)
			}
		}
	}
}

// check puts the fault of a group that needs a role at its field.
func (l *roleList) check(c *casefile.Case, m *mesh.Mesh) error {
	err := c.CheckMesh(m)
	for _, name := range l.groups {
		if err != nil && strings.HasPrefix(err.Error(), fmt.Sprintf("the boundary %q,", name)) {
			cause, _, _ := strings.Cut(err.Error(), "; list it")
			return &kit.Fault{Key: "group " + name, Cause: cause}
		}
	}
	if err != nil && len(l.groups) == 0 {
		return errors.New("the mesh has no named boundary; put each in a Physical Curve, and mesh again")
	}
	return err
}

// obstacleWidth returns the obstacle's extent along y, or else the mesh's.
func obstacleWidth(m *mesh.Mesh, b casefile.Boundaries) float64 {
	box := m.Bounds()
	i := slices.IndexFunc(m.Boundaries, func(g mesh.Boundary) bool { return slices.Contains(b.Obstacle, g.Name) })
	if i >= 0 {
		var points []mesh.Point
		for _, e := range m.Boundaries[i].Edges {
			points = append(points, m.Nodes[e[0]], m.Nodes[e[1]])
		}
		box = mesh.BoundsOf(points)
	}
	_, width := box.Size()
	return width
}
