package cli

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"rodas/app/internal/ingest"

	"github.com/spf13/cobra"
)

func (c *console) inspectCommand() *cobra.Command {
	var o ingest.Measurements
	cmd := c.command("inspect FILE|FOLDER...", "Say what an import would read, in the file's own units",
		cobra.MinimumNArgs(1),
		func(ctx context.Context, files []string) (report, error) {
			if ingest.IsMeshFile(files[0]) && o.Columns == "" {
				return inspectMeshes(ctx, files)
			}
			o.Files = files
			r, err := o.Inspect(ctx, c.bar.show)
			return report{r, inspectionText(r), r.Warnings}, err
		})
	for _, key := range []string{
		ingest.KeyDecimal, ingest.KeyPositions, ingest.KeyColumns, ingest.KeyInvalid, ingest.KeyPlane,
	} {
		optionFlags(cmd, o.Option(key)) // without these some files cannot be read at all
	}
	return cmd
}

func inspectionText(r ingest.Inspection) string {
	var t text
	t.line("Format\t%s", r.Format)
	if r.Timed || r.Frames == 1 {
		t.line("Frames\t%d", r.Frames)
	} else {
		t.line("Frames\t%d, without times: an import needs --dt", r.Frames)
	}
	if r.NX > 0 {
		t.line("Points\t%d, on a grid of %d × %d", r.Points, r.NX, r.NY)
	} else {
		t.line("Points\t%d, on no grid", r.Points)
	}
	t.line("Invalid\t%d of %d vectors", r.Invalid, r.Points*r.Frames)
	length := cmp.Or(r.LengthUnit, "(no unit)")
	velocity := cmp.Or(r.VelocityUnit, "(no unit)")
	t.line("x\t%.6g to %.6g %s", r.X[0], r.X[1], length)
	t.line("y\t%.6g to %.6g %s", r.Y[0], r.Y[1], length)
	if r.Invalid < r.Points*r.Frames {
		t.line("Mean u\t%.6g %s", r.MeanU, velocity)
		t.line("Mean v\t%.6g %s", r.MeanV, velocity)
	}
	return t.String()
}

func inspectMeshes(ctx context.Context, files []string) (report, error) {
	r, err := ingest.InspectMeshes(ctx, files)
	if err != nil {
		return report{}, err
	}
	var t text
	t.line("Format\t%s\nNodes\t%d\nTriangles\t%d\nArea\t%.9g", r.Format, r.Nodes, r.Triangles, r.Area)
	if r.Volume {
		t.line("Volume\tyes: an import needs --plane")
	}
	for _, name := range slices.Sorted(maps.Keys(r.Groups)) {
		t.line("Group %q\t%d elements", name, r.Groups[name])
	}
	if len(r.Fields) > 0 {
		t.line("Fields\t%s\nFrames\t%d", strings.Join(r.Fields, ", "), r.Frames)
	}
	return report{value: r, text: t.String()}, nil
}
