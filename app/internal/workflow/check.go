package workflow

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"rodas/app/internal/words"
	"rodas/io/project"
	"rodas/io/project/record"
)

// Checked is the result of verifying a project.
type Checked struct {
	Project  string   `json:"project"`
	OK       bool     `json:"ok"`
	Items    int      `json:"items"`
	Bytes    int64    `json:"bytes"` // of data whose checksums were tested
	Faults   []Fault  `json:"faults"`
	Warnings []string `json:"warnings"`
}

// Fault is one thing that is wrong with a project.
type Fault struct {
	Item    string `json:"item"` // KIND/NAME; empty if the fault lies outside the items
	Message string `json:"message"`
}

func (f Fault) String() string {
	if f.Item == "" {
		return f.Message
	}
	return f.Item + ": " + f.Message
}

// FaultOf returns the fault that an error tells of. One that names no item is put down to the given one.
func FaultOf(err error, item Ref) Fault {
	if f, ok := errors.AsType[*project.Fault](err); ok {
		item, err = f.Ref, f.Err
	}
	f := Fault{Message: strings.ReplaceAll(err.Error(), "\n", "; ")}
	if item != (Ref{}) {
		f.Item = item.String()
	}
	return f
}

// Advice says what to do about a damaged project.
const Advice = "Delete the damaged items and make them again, or go back to a copy of the project."

// Summary returns the result in a sentence.
func (c Checked) Summary() string {
	switch len(c.Faults) {
	case 0:
		return fmt.Sprintf("The project is sound: %d items and %s of data were checked.", c.Items, words.Size(c.Bytes))
	case 1:
		return "The project has 1 fault."
	}
	return fmt.Sprintf("The project has %d faults.", len(c.Faults))
}

// StudyChecker says what is wrong with a stored study. It is study.Verify.
type StudyChecker func(*Project, Item) error

// Check verifies the whole project: every checksum, then every record and its fit with
// its sources. Faults are part of the result, not an error.
func Check(ctx context.Context, p *Project, checkStudy StudyChecker, progress Progress) (Checked, error) {
	stage := progress.Stage("Testing the checksums")
	verdict, err := p.store.Verify(ctx, func(done, total int64) { stage.At(float64(done) / float64(total)) })
	if err != nil {
		return Checked{}, err
	}
	items := p.Items()
	c := Checked{Project: p.Path(), Items: len(items), Bytes: verdict.Bytes}
	faulty := map[string]bool{}
	for _, f := range verdict.Faults {
		fault := FaultOf(&f, f.Ref)
		c.Faults = append(c.Faults, fault)
		faulty[fault.Item] = true
	}
	for _, kind := range []string{record.Cases, record.Meshes} {
		if n := len(p.store.Items(kind)); n != 1 {
			message := fmt.Sprintf("there must be one %s, and there are %d", KindOf(kind).Noun, n)
			c.Faults = append(c.Faults, Fault{Message: message})
		}
	}
	stage = progress.Stage("Checking the items")
	var blocked []string
	for i, it := range items {
		if err := ctx.Err(); err != nil {
			return Checked{}, err
		}
		stage.Count(i, len(items))
		if faulty[it.String()] {
			continue
		}
		err := checkItem(p, it, checkStudy)
		if err == nil {
			continue
		}
		if fault := FaultOf(err, Ref{}); fault.Item == it.String() {
			c.Faults = append(c.Faults, fault)
		} else if errors.Is(err, project.ErrDamaged) {
			blocked = append(blocked, it.String())
		} else {
			return Checked{}, err
		}
	}
	slices.SortStableFunc(c.Faults, func(a, b Fault) int { return strings.Compare(a.Item, b.Item) })
	if blocked != nil {
		const text = "These items need a damaged one, so only their checksums were tested: %s."
		c.Warnings = append(c.Warnings, fmt.Sprintf(text, words.Abridge(blocked)))
	}
	if verdict.Unguarded != nil {
		const text = "These datasets, which another program wrote, could not be tested against a checksum: %s."
		c.Warnings = append(c.Warnings, fmt.Sprintf(text, words.Abridge(verdict.Unguarded)))
	}
	c.OK = len(c.Faults) == 0
	return c, nil
}

// checkItem loads all of an item as an action would. One whose source is gone is
// stale, not damaged, and is checked by itself.
func checkItem(p *Project, it Item, checkStudy StudyChecker) (err error) {
	has := func(kind string) bool {
		_, err := p.Source(it, kind)
		return err == nil
	}
	switch it.Kind {
	case record.Cases:
		var c *Case
		c, err = p.Case()
		if err == nil {
			if d, meshErr := p.Domain(); meshErr == nil {
				err = p.damaged(it.Ref, c.CheckMesh(d.Mesh))
			}
		}
	case record.Meshes:
		_, err = p.Domain()
	case record.Runs:
		_, err = p.run(it)
	case record.Bases:
		_, err = p.Basis(it)
	case record.Measurements:
		_, err = p.Measurement(it)
	case record.Layouts:
		_, err = Read[record.Layout](p, it)
	case record.DMDs:
		_, err = p.Decomposition(it)
		if err == nil && has(record.Measurements) {
			_, err = DMDModes(p, it)
		}
	case record.Reconstructions:
		err = p.store.Load(it.Ref, &record.Reconstruction{})
		if err == nil && has(record.Bases) {
			_, err = p.Reconstruction(it)
		}
	case record.Studies:
		err = checkStudy(p, it)
	}
	return err
}

// Damaged reports whether opening the project showed damage.
func (p *Project) Damaged() bool { return len(p.store.Faults()) > 0 }

// damageNotices tells of the damage that opening the project showed.
func damageNotices(faults []project.Fault) []string {
	var parts []string
	for _, f := range faults {
		parts = append(parts, FaultOf(&f, f.Ref).String())
	}
	if parts == nil {
		return nil
	}
	return []string{fmt.Sprintf("Parts of the project are damaged, and are left out (%s). "+
		"Check the project to find all its faults.", words.Abridge(parts))}
}
