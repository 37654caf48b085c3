package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"rodas/app/internal/scene"
	"rodas/app/internal/study"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

type pictureOptions struct {
	out, quantity, run  string
	time                *float64
	mode, width, cycles int
	overlays            scene.Overlays
	force               bool
}

// pictured describes the file that picture wrote.
type pictured struct {
	File     string   `json:"file"`
	Quantity string   `json:"quantity"`
	Time     float64  `json:"time"`
	Frames   int      `json:"frames"`
	Warnings []string `json:"warnings"`
}

func (c *console) pictureCommand() *cobra.Command {
	var o pictureOptions
	cmd := c.command("picture P.h5 ITEM --out FILE", "Draw an item's fields as PNG or GIF, or list them as CSV",
		cobra.ExactArgs(2), c.reading(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			r, err := o.write(ctx, p, args[0], c.bar.show)
			return report{r, lines("Wrote %s.", r.File), r.Warnings}, err
		}))
	cmd.Flags().Var(&value{kind: "FILE", set: func(s string) error {
		if o.out = s; !slices.Contains([]string{".png", ".gif", ".csv"}, o.format()) {
			return errors.New("it must end in .png, .gif or .csv")
		}
		return nil
	}}, "out", "a .png picture, a .gif animation or a .csv table")
	_ = cmd.MarkFlagRequired("out") // the flag exists
	forceFlag(cmd, &o.force)
	choiceFlag(cmd, &o.quantity, "quantity", quantityKeys(scene.Quantities), "what to show (default: speed, or u of a mode)")
	optionalFlag(cmd, &o.time, "time", "the time in s, or a DMD mode's phase in degrees (default: the start)")
	countFlag(cmd, &o.mode, "mode", 1, "which mode of a basis or a DMD result, from 1")
	cmd.Flags().StringVar(&o.run, "run", "", "which test run of a study (default: the first)")
	cmd.Flags().Var(&value{kind: "PX", set: func(s string) (err error) {
		if o.width, err = strconv.Atoi(s); err != nil || o.width < scene.MinWidth || o.width > scene.MaxWidth {
			return fmt.Errorf("it must be a whole number from %d to %d", scene.MinWidth, scene.MaxWidth)
		}
		return nil
	}}, "width", fmt.Sprintf("the width in pixels (default %d)", scene.DefaultWidth))
	countFlag(cmd, &o.cycles, "cycles", 1, "the length of an animation (default 1)")
	cmd.Flags().BoolVar(&o.overlays.Mesh, "mesh", false, "draw the mesh over the fields")
	cmd.Flags().BoolVar(&o.overlays.Vectors, "vectors", false, "draw velocity vectors over the fields")
	return cmd
}

func quantityKeys(quantities []*scene.Quantity) (keys []string) {
	for _, q := range quantities {
		keys = append(keys, q.Key)
	}
	return keys
}

func (o pictureOptions) format() string { return strings.ToLower(filepath.Ext(o.out)) }

func (o pictureOptions) write(
	ctx context.Context, p *workflow.Project, name string, progress workflow.Progress,
) (pictured, error) {
	r := pictured{File: o.out, Frames: 1}
	item, err := p.Find(name, append(slices.Clone(scene.Kinds), record.Studies)...)
	if err != nil {
		return r, err
	}
	s, err := o.load(ctx, p, item)
	if err != nil {
		return r, err
	}
	what := fmt.Sprintf("the %s %q", workflow.KindOf(item.Kind).Noun, item.Name)
	view, err := o.view(s)
	if err != nil {
		return r, fmt.Errorf("%s %w", what, err)
	}
	if r.Time = view.Time; view.Quantity != nil {
		r.Quantity = view.Quantity.Key
	}
	if item.Stale != "" {
		r.Warnings = append(r.Warnings, fmt.Sprintf("Note that %s is stale: %s.", what, item.Stale))
	}
	if c := s.Clock; c.Runs() && !c.Repeats && (r.Time < c.Start || r.Time > c.End) {
		const text = "The time %g s lies outside the data, which run from %.6g s to %.6g s."
		r.Warnings = append(r.Warnings, fmt.Sprintf(text, r.Time, c.Start, c.End))
	}
	picture := scene.Picture{Scene: s, View: view, Page: scene.PageOfWidth(cmp.Or(o.width, scene.DefaultWidth))}
	out := workflow.Output(p, o.out, o.force)
	switch o.format() {
	case ".gif":
		r.Frames, err = picture.SaveAnimation(ctx, out, o.cycles, progress)
	case ".csv":
		err = picture.SaveCSV(out)
	default:
		err = picture.SavePNG(out)
	}
	return r, err
}

func (o pictureOptions) load(ctx context.Context, p *workflow.Project, item workflow.Item) (*scene.Scene, error) {
	if item.Kind != record.Studies {
		if o.run != "" {
			return nil, fmt.Errorf("--run chooses a case of a study, and %q is a %s", item.Name, workflow.KindOf(item.Kind).Noun)
		}
		return scene.Load(ctx, p, item)
	}
	stored, err := study.Load(p, item)
	if err != nil {
		return nil, err
	}
	return scene.LoadCase(ctx, p, item, cmp.Or(o.run, stored.Cases[0].Run))
}

// view applies the options to a scene. Its errors continue a sentence about the item.
func (o pictureOptions) view(s *scene.Scene) (scene.View, error) {
	v := s.Initial
	if o.quantity != "" {
		if v.Quantity = s.Quantity(o.quantity); v.Quantity == nil {
			others := cmp.Or(strings.Join(quantityKeys(s.Quantities), ", "), "no fields")
			return v, fmt.Errorf("has no %s to show; it has %s", o.quantity, others)
		}
	}
	if o.mode > len(s.Modes) {
		return v, fmt.Errorf("has no mode %d; it has %d modes", o.mode, len(s.Modes))
	} else if o.mode > 0 {
		v.Mode = o.mode - 1
	}
	if v.Time = *cmp.Or(o.time, &v.Time); s.Clock.Period > 0 && math.Abs(v.Time-s.Clock.Start) > 1e9*s.Clock.Period {
		return v, fmt.Errorf("cannot be shown at the time %g, which is too far from its data", v.Time)
	}
	v.Overlays.Mesh, v.Overlays.Vectors = v.Overlays.Mesh || o.overlays.Mesh, o.overlays.Vectors
	return v, nil
}
