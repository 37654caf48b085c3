package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"rodas/app/internal/correct"
	"rodas/app/internal/ingest"
	"rodas/app/internal/option"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// corrected describes a measurement after its correction.
type corrected struct {
	ingest.Measured
	Placement *workflow.FittedPlacement `json:"placement,omitempty"` // by how much --align moved it
}

func (c *console) editCommand() *cobra.Command {
	var given ingest.Correction // takes the flags, before the measurement's own options are known
	var align, uncrop bool
	var move observe.Placement
	var cmd *cobra.Command
	cmd = c.command("edit P.h5 M", "Correct an import's interval, units, placement, crop or mask", cobra.ExactArgs(2),
		c.editing(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			item, err := p.Find(args[0], record.Measurements)
			if err != nil {
				return report{}, err
			}
			o, err := correct.Begin(p, item)
			if err != nil {
				return report{}, err
			}
			for _, one := range given.Options() {
				if cmd.Flags().Changed(one.FlagName()) {
					_ = o.Option(one.Key).Value.Set(one.Value.String()) // the flag has checked it
				}
			}
			if uncrop {
				o.Selection.Crop = mesh.Box{}
			}
			return c.storeCorrection(ctx, p, item, o, move, align)
		}))
	cmd.Long = `Correct an imported measurement, without its files. The options are those of import, and one that
is not given stays as it is. Take a switch off as --mirror-y=false, and a mask as --mask none.`
	optionFlags(cmd, given.Options()...)
	cmd.Flags().BoolVar(&uncrop, "no-crop", false, "take an earlier edit's crop off")
	optionFlags(cmd,
		option.Option{
			Flag: "shift", Help: "then move the sensors by so much, in m", Unit: "m",
			Value: option.Position{X: &move.Shift.X, Y: &move.Shift.Y},
		},
		option.Option{
			Flag: "turn", Help: "and turn them about their centre, in degrees counter-clockwise", Unit: "°",
			Value: option.Number{To: &move.Degrees, Limit: option.Any},
		})
	cmd.Flags().BoolVar(&align, "align", false, "then move, turn and scale them to where the data fit the basis best")
	cmd.MarkFlagsMutuallyExclusive("crop", "no-crop")
	return cmd
}

func (c *console) storeCorrection(
	ctx context.Context, p *workflow.Project, item workflow.Item, o *ingest.Correction,
	move observe.Placement, align bool,
) (report, error) {
	var result corrected
	var t text
	err := correct.Move(p, o, move)
	if err == nil && align {
		move, err = correct.Align(ctx, p, o, c.bar.show)
		result.Placement = workflow.Fitted(move)
		t.line("%s", correct.Moved(move))
	}
	if err != nil {
		return report{}, err
	}
	dependents := len(p.Dependents(item))
	if result.Measured, err = correct.Store(p, o); err != nil {
		return report{}, err
	}
	if dependents > 0 {
		const format = "Made from %s, and now stale: %d of the project's items. 'rodas undo' takes the edit back."
		result.Warnings = append(result.Warnings, fmt.Sprintf(format, item.Ref, dependents))
	}
	stored, _ := measured(result.Measured, nil)
	return report{result, t.String() + stored.text, result.Warnings}, nil
}
