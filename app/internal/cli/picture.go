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

	"rodas/app/internal/describe"
	"rodas/app/internal/option"
	"rodas/app/internal/scene"
	"rodas/app/internal/study"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

type pictureOptions struct {
	out, quantity, run, against string
	cycle                       bool
	colours                     scene.Colours
	size                        scene.Size
	layers                      []string
	time                        *float64
	mode, width, cycles         int
	overlays                    scene.Overlays
	force                       bool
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
	cmd := c.command("picture P.h5 ITEM --out FILE",
		"Draw an item's fields as PNG, SVG, PDF or GIF, or list them as CSV",
		cobra.ExactArgs(2), c.reading(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			r, err := o.write(ctx, p, args[0], c.bar.show)
			return report{r, lines("Wrote %s.", r.File), r.Warnings}, err
		}))
	formats := ending(".png", ".svg", ".pdf", ".gif", ".csv")
	outFlag(cmd, &o.out, "a .png, .svg or .pdf picture, a .gif animation or a .csv table", formats)
	o.sceneFlags(cmd)
	cmd.Flags().Var(&value{kind: "PX", set: func(s string) (err error) {
		o.width, err = strconv.Atoi(s)
		if err != nil || o.width < scene.MinWidth || o.width > scene.MaxWidth {
			return fmt.Errorf("it must be a whole number from %d to %d", scene.MinWidth, scene.MaxWidth)
		}
		return nil
	}}, "width", fmt.Sprintf("the width in pixels (default %d)", scene.DefaultWidth))
	countFlag(cmd, &o.cycles, "cycles", 1, "the length of an animation (default 1)")
	cmd.Flags().BoolVar(&o.overlays.Mesh, "mesh", false, "draw the mesh over the fields")
	cmd.Flags().BoolVar(&o.overlays.Vectors, "vectors", false, "draw velocity vectors over the fields")
	cmd.Flags().BoolVar(&o.overlays.Streamlines, "streamlines", false, "draw streamlines over the fields")
	choiceFlag(cmd, &o.colours.Map, "colours", scene.ColourMaps, "the colour map (default: the quantity's own)")
	cmd.Flags().Var(&value{kind: "LOW,HIGH", set: func(text string) error {
		ends, err := option.ParseNumbers(text, 2, 2)
		if err == nil && ends[0] >= ends[1] {
			err = errors.New("it must run from low to high")
		} else if err == nil {
			o.colours.Min, o.colours.Max = ends[0], ends[1]
		}
		return err
	}}, "range", "the values at the ends of the colours")
	for _, one := range o.size.Options() {
		optionFlags(cmd, one)
		cmd.MarkFlagsMutuallyExclusive("width", one.FlagName())
	}
	return cmd
}

// sceneFlags choose what to show of an item.
func (o *pictureOptions) sceneFlags(cmd *cobra.Command) {
	forceFlag(cmd, &o.force)
	choiceFlag(cmd, &o.quantity, "quantity", quantityKeys(scene.Quantities),
		"what to show (default: speed, or u of a mode)")
	timeFlag(cmd, &o.time, "time",
		"the time in s, or the phase of a DMD mode or a cycle in degrees (default: the start)")
	countFlag(cmd, &o.mode, "mode", 1, "which mode of a basis or a DMD result, from 1")
	cmd.Flags().StringVar(&o.run, "run", "", "which test run of a study (default: the first)")
	cmd.Flags().StringVar(&o.against, "against", "",
		"another run or reconstruction, to show beside it with their difference")
	cmd.Flags().StringSliceVar(&o.layers, "layers", nil, "only these, such as reconstruction,residual")
	cycleFlag(cmd, &o.cycle)
	cmd.MarkFlagsMutuallyExclusive("run", "against", "phase-averaged")
}

// ending returns the check that a file's name has one of some extensions.
func ending(extensions ...string) func(string) error {
	return func(name string) error {
		last := len(extensions) - 1
		if !slices.Contains(extensions, strings.ToLower(filepath.Ext(name))) {
			return fmt.Errorf("it must end in %s or %s", strings.Join(extensions[:last], ", "), extensions[last])
		}
		return nil
	}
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
	picture, r, err := o.open(ctx, p, name)
	if err != nil {
		return r, err
	}
	picture.Page = scene.PageOfWidth(cmp.Or(o.width, scene.DefaultWidth))
	if o.size != (scene.Size{}) || o.width == 0 && (o.format() == ".svg" || o.format() == ".pdf") {
		if picture.Page, err = o.size.Page(); err != nil {
			return r, err
		}
	}
	out := workflow.Output(p, o.out, o.force)
	switch o.format() {
	case ".gif":
		r.Frames, err = picture.SaveAnimation(ctx, out, o.cycles, progress)
	case ".csv":
		err = picture.SaveCSV(out)
	default:
		err = picture.Save(out)
	}
	return r, err
}

// open returns the picture, as yet without a page.
func (o pictureOptions) open(ctx context.Context, p *workflow.Project, name string) (scene.Picture, pictured, error) {
	r := pictured{File: o.out, Frames: 1}
	kinds := append(slices.Clone(scene.Kinds), record.Studies)
	if o.against != "" || o.cycle {
		kinds = workflow.FlowKinds
	}
	item, err := p.Find(name, kinds...)
	if err != nil {
		return scene.Picture{}, r, err
	}
	s, err := o.load(ctx, p, item)
	if err != nil {
		return scene.Picture{}, r, err
	}
	what := fmt.Sprintf("the %s %q", workflow.KindOf(item.Kind).Noun, item.Name)
	view, err := o.view(s)
	if err != nil {
		return scene.Picture{}, r, fmt.Errorf("%s %w", what, err)
	}
	r.Time = view.Time
	if view.Quantity != nil {
		r.Quantity = view.Quantity.Key
	}
	r.Warnings = describe.StandingOf(p, item).Warnings
	if item.Stale != "" {
		r.Warnings = append(r.Warnings, fmt.Sprintf("Note that %s is stale: %s.", what, item.Stale))
	}
	if c := s.Clock; c.Runs() && !c.Repeats && (r.Time < c.Start || r.Time > c.End) {
		const text = "The time %g s lies outside the data, which run from %.6g s to %.6g s."
		r.Warnings = append(r.Warnings, fmt.Sprintf(text, r.Time, c.Start, c.End))
	}
	return scene.Picture{Scene: s, View: view}, r, nil
}

func (o pictureOptions) load(ctx context.Context, p *workflow.Project, item workflow.Item) (*scene.Scene, error) {
	if o.cycle {
		return scene.LoadCycle(ctx, p, item)
	} else if o.against != "" {
		other, err := p.Find(o.against, workflow.FlowKinds...)
		if err != nil {
			return nil, err
		}
		return scene.LoadPair(ctx, p, item, other)
	}
	if item.Kind != record.Studies {
		if o.run != "" {
			return nil, fmt.Errorf("--run chooses a case of a study, and %q is a %s",
				item.Name, workflow.KindOf(item.Kind).Noun)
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
		v.Quantity = s.Quantity(o.quantity)
		if v.Quantity == nil {
			others := cmp.Or(strings.Join(quantityKeys(s.Quantities), ", "), "no fields")
			return v, fmt.Errorf("has no %s to show; it has %s", o.quantity, others)
		}
	}
	if o.mode > len(s.Modes) {
		return v, fmt.Errorf("has no mode %d; it has %d modes", o.mode, len(s.Modes))
	} else if o.mode > 0 {
		v.Mode = o.mode - 1
	}
	v.Time = *cmp.Or(o.time, &v.Time)
	if s.Clock.Period > 0 && math.Abs(v.Time-s.Clock.Start) > 1e9*s.Clock.Period {
		return v, fmt.Errorf("cannot be shown at the time %g, which is too far from its data", v.Time)
	}
	v.Overlays.Mesh, v.Overlays.Vectors = v.Overlays.Mesh || o.overlays.Mesh, o.overlays.Vectors
	v.Overlays.Streamlines, v.Colours = o.overlays.Streamlines, o.colours
	var keys []string
	for i, l := range s.Layers {
		keys = append(keys, l.Key)
		if o.layers != nil && slices.Contains(o.layers, l.Key) == v.Hidden.Has(i) {
			v.Hidden = v.Hidden.Toggled(i)
		}
	}
	for _, key := range o.layers {
		if !slices.Contains(keys, key) {
			return v, fmt.Errorf("has no layer %q; it has %s", key, strings.Join(keys, ", "))
		}
	}
	return v, nil
}
