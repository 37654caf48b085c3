package casefile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"rodas/solver/flow"
	"rodas/solver/mesh"
)

// CheckMesh says what keeps the case from being solved on a mesh. For a group that the mesh
// lacks, it returns an *Error that offers the nearest name.
func (c *Case) CheckMesh(m *mesh.Mesh) error {
	b := c.Boundaries
	b.Axis = c.axisOf(m)
	used := slices.Concat(b.Inlet, b.Outlet, b.Walls, b.Obstacle, b.Axis)
	var all, free, folded []string
	for _, group := range m.Boundaries {
		all = append(all, group.Name)
		if !slices.Contains(used, group.Name) {
			free = append(free, group.Name)
			folded = append(folded, strings.ToLower(group.Name))
		}
	}
	err := c.Problem(m).CheckConditions(c.solverConditions(nil))
	offAxis, isOffAxis := errors.AsType[*flow.AxisError](err)
	if isOffAxis && offAxis.Below {
		return &Error{Key: "axisymmetric", Cause: "does not suit the mesh: " + offAxis.Cause}
	}
	for _, r := range b.Roles() {
		role := r.Name
		for _, name := range *r.Groups {
			if slices.Contains(all, name) {
				continue
			}
			has := "no named boundary"
			if all != nil {
				has = fmt.Sprintf("%.300s", strings.Join(quoted(all), ", "))
			}
			advice := fmt.Sprintf("it has %s. Name the right one under [boundaries] in the case file", has)
			if guess := nearest(name, folded); guess != "" {
				meant := free[slices.Index(folded, guess)]
				advice = fmt.Sprintf("did you mean %[1]q? Under [boundaries], set %[2]s = %[1]q", meant, role)
			} else if role == "walls" && (name == string(Slip) || name == string(NoSlip)) {
				advice = fmt.Sprintf("did you mean wall_type = %q?", name)
			}
			cause := fmt.Sprintf("names %.40q, but the mesh has no such boundary; %s", name, advice)
			return &Error{Key: "boundaries." + role, Cause: cause}
		}
	}
	if isOffAxis {
		return &Error{Key: "boundaries.axis", Cause: "does not suit the mesh: " + offAxis.Cause}
	}
	if fault, ok := errors.AsType[*flow.ConditionError](err); ok {
		return &Error{
			Key: conditionKey(c.driving()[fault.Condition]), Cause: "does not suit the mesh: " + fault.Cause.Error(),
		}
	}
	return err
}

func quoted(names []string) (out []string) {
	for _, name := range names {
		out = append(out, quote(name))
	}
	return out
}
