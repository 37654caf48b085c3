package forms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"rodas/app/internal/correct"
	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/ingest"
	"rodas/app/internal/option"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/solver/observe"
)

// corrector is the state of the dialog that edits a measurement.
type corrector struct {
	host    Host
	item    workflow.Item
	domain  *workflow.Domain
	options *ingest.Correction
	view    *importView

	asked   string // the settings of the latest preview
	preview ingest.Preview
	err     error
	dialog  *kit.Dialog
}

// EditMeasurement loads an imported measurement, and then opens the form that corrects it.
func EditMeasurement(h Host, item workflow.Item) {
	h.start("Loading "+item.Name, func(context.Context, workflow.Progress) (_ Outcome, err error) {
		c := &corrector{host: h, item: item}
		if c.domain, err = h.Project.Domain(); err != nil {
			return Outcome{}, err
		}
		c.options, err = beginCorrection(h, item)
		return Outcome{Then: c.show}, err
	})()
}

func beginCorrection(h Host, item workflow.Item) (*ingest.Correction, error) {
	c, err := correct.Begin(h.Project, item)
	if err == nil {
		c.InForm = true
	}
	return c, err
}

func (c *corrector) show() {
	c.view = newImportView(c.domain)
	d := kit.Show(c.host.Window, kit.Form{
		Title: "Edit the " + named(c.item), Verb: "Apply",
		About: "Corrects how the data were read and placed. " +
			"It needs no files, and the data as they were imported are kept.",
		Tabs: []kit.Tab{
			{Title: "Data", Fields: c.dataFields()},
			{Title: "Placement", Fields: placementFields(&c.options.Measurements)},
			{Title: "Part", Fields: c.partFields()},
		},
		Side: c.view.box, Changed: c.changed, Review: c.review,
		Remarks: func() []kit.Note { return previewNotes(c.preview) },
		Confirm: c.host.start("Correcting", func(context.Context, workflow.Progress) (Outcome, error) {
			r, err := correct.Store(c.host.Project, c.options)
			return measured("Corrected", r, err)
		}),
	})
	if interval := d.Field(c.options.Option(ingest.KeyInterval).Label); interval != nil {
		d.Reveal(interval)
		d.SelectText()
	}
}

func (c *corrector) dataFields() []*kit.Field {
	o := c.options
	field := func(key string) *kit.Field { return importField(o.Option(key)) }
	unit := func(key string, chosen *string, usual string, units []string) *kit.Field {
		*chosen = cmp.Or(*chosen, usual)
		if !slices.Contains(units, *chosen) {
			units = append([]string{*chosen}, units...)
		}
		return kit.Choice(o.Option(key).Label, chosen, units, func(unit string) string { return unit })
	}
	inPixels := func() bool { return strings.HasPrefix(o.LengthUnit, "p") || strings.HasPrefix(o.VelocityUnit, "p") }
	isDisplacement := func() bool { return !strings.HasSuffix(o.VelocityUnit, "/s") }
	return []*kit.Field{
		kit.Flag(o.Option(ingest.KeyUntimed).Label, "The frames are independent snapshots", &o.Untimed),
		field(ingest.KeyInterval).Optional("as imported").When(func() bool { return !o.Untimed }).
			Hint("The usual time from one field to the next, or their rate, such as 24 Hz."),
		unit(ingest.KeyLengthUnit, &o.LengthUnit, "m", lengthUnits).Hint("That the files' positions were in."),
		unit(ingest.KeyVelocityUnit, &o.VelocityUnit, "m/s", velocityUnits),
		field(ingest.KeyScale).Optional("as imported").When(inPixels),
		field(ingest.KeyPulseGap).Optional("as imported").When(isDisplacement),
		field(ingest.KeyCalibration).Hint("A factor on positions and velocities, for a camera's wrong scale."),
	}
}

func (c *corrector) partFields() []*kit.Field {
	o := c.options
	kept := o.Selection.Mask
	browse := func(then func(string)) { pick.Open(c.host.Window, "Choose the mask", nil, then) }
	mask := kit.Text(o.Option(ingest.KeyMask).Label, &o.Selection.Mask).Optional("none").Browse(browse).Hint(maskHint)
	return append(cropFields(&o.Measurements), mask.Check(func() error {
		if o.Selection.Mask == "" || o.Selection.Mask == kept {
			return nil
		}
		o.Selection.Mask = pick.Clean(o.Selection.Mask)
		return pick.CheckFile(o.Selection.Mask)
	}))
}

func (c *corrector) changed(d *kit.Dialog) {
	c.dialog = d
	o := *c.options
	settings := fmt.Sprint(option.Settings(o.Options()...))
	if settings == c.asked {
		return
	}
	c.asked = settings
	d.Background(func(context.Context) func() {
		preview, err := o.Preview(c.domain.Locator)
		return func() {
			c.preview, c.err = preview, err
			c.view.show(preview, "The vectors appear here once the settings are complete.")
		}
	})
}

func (c *corrector) review() (notes []kit.Note, err error) {
	switch {
	case c.dialog.Busy() && c.err != nil:
		return nil, kit.ErrWaiting
	case c.err != nil:
		return nil, errors.New(strings.TrimPrefix(c.err.Error(), c.item.Name+": "))
	}
	if dependents := c.host.Project.Dependents(c.item); len(dependents) > 0 {
		notes = append(notes, kit.Info("What was made from it becomes stale: %s.", listed(dependents)))
	}
	return notes, nil
}

// MoveMeasurement shifts and turns an imported measurement's sensors.
func MoveMeasurement(h Host, item workflow.Item, by observe.Placement) {
	move := func(_ context.Context, c *ingest.Correction, _ workflow.Progress) (observe.Placement, error) {
		return by, correct.Move(h.Project, c, by)
	}
	h.startMoving("Moving the sensors", item, move)
}

// AlignMeasurement moves them to where their data fit the newest basis best.
func AlignMeasurement(h Host, item workflow.Item) {
	align := func(ctx context.Context, c *ingest.Correction, progress workflow.Progress) (observe.Placement, error) {
		return correct.Align(ctx, h.Project, c, progress)
	}
	h.startMoving("Aligning", item, align)
}

// mover changes a correction's placement, and returns by how much.
type mover = func(context.Context, *ingest.Correction, workflow.Progress) (observe.Placement, error)

// startMoving starts the task that stores a measurement at another placement.
func (h Host) startMoving(title string, item workflow.Item, move mover) {
	h.start(title, func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
		c, err := beginCorrection(h, item)
		if err != nil {
			return Outcome{}, err
		}
		by, err := move(ctx, c, progress)
		if err != nil || by == (observe.Placement{}) {
			return Outcome{Message: correct.Moved(by)}, err
		}
		r, err := correct.Store(h.Project, c)
		return made(record.Measurements, item.Name, r.Warnings, err, correct.Moved(by)+" Ctrl+Z takes that back.")
	})()
}
