package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

func samplingFlags(cmd *cobra.Command, s *workflow.Sampling) {
	numberFlag(cmd, &s.PerCycle, "per-cycle", positive, "frames a shedding cycle; may be fractional (default: the case's)")
	numberFlag(cmd, &s.Cycles, "cycles", positive, "cycles to measure (default: the case's)")
	numberFlag(cmd, &s.Noise, "noise", notNegative, "Gaussian noise, as a fraction of the rms velocity component")
	numberFlag(cmd, &s.Missing, "missing", share, "the fraction of the vectors that are lost")
	numberFlag(cmd, &s.Wild, "wild", share, "the fraction that are replaced by random ones")
	slight := within(func(x float64) bool { return x >= 0 && x <= synthetic.MaxDrift },
		fmt.Sprintf("from 0 to %g", synthetic.MaxDrift))
	numberFlag(cmd, &s.Drift, "drift", slight, "the rms by which the inflow speed wanders, as a fraction of it")
	cmd.Flags().Var(&value{kind: "DX,DY[,DEGREES[,SCALE]]", set: func(text string) (err error) {
		s.Misplace, err = parseMisplacement(text)
		return err
	}}, "misplace", "where the sensors really are: shifted, in m, and turned and scaled about their centre")
	cmd.Flags().BoolVar(&s.Untimed, "untimed", false, "take the frames at random instants, and number them from 0")
	cmd.Flags().IntVar(&s.Seed, "seed", 0, "of the noise, the drift and the random instants")
}

func parseMisplacement(text string) (observe.Placement, error) {
	count := strings.Count(text, ",") + 1
	if count < 2 || count > 4 {
		return observe.Placement{}, errors.New("it must be 2 to 4 numbers, parted by commas")
	}
	given, err := parseNumbers(text, count)
	if err != nil {
		return observe.Placement{}, err
	}
	v := []float64{0, 0, 0, 1}
	copy(v, given)
	if v[3] <= 0 {
		return observe.Placement{}, errors.New("the scale must be positive; 1 leaves the size as it is")
	}
	return observe.Placement{Shift: mesh.Point{X: v[0], Y: v[1]}, Degrees: v[2], Stretch: v[3] - 1}, nil
}

func (c *console) measureCommand() *cobra.Command {
	var o workflow.MeasureOptions
	cmd := c.command("measure P.h5 RUN --name M", "Make synthetic measurements from a run", cobra.ExactArgs(2),
		c.editing(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			o.Run = args[0]
			return measured(p.Measure(ctx, o, c.bar.show))
		}))
	requiredFlag(cmd, &o.Name, "name", "the name to store them under")
	samplingFlags(cmd, &o.Sampling)
	cmd.Flags().BoolVar(&o.Replace, "replace", false, "overwrite imported data of that name")
	return cmd
}
