package workflow

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rodas/app/internal/words"
	"rodas/io/project"
	"rodas/io/project/record"
)

// Item describes something in a project, and Ref names it.
type (
	Item = project.Item
	Ref  = project.Ref
)

// Kind is a kind of item.
type Kind struct {
	Name  string // its group in the file
	Noun  string
	Title string // of the list of them
	maker string // the advice for a project that has none
}

// Kinds lists the kinds of item in the order of the workflow.
var Kinds = []Kind{
	{record.Cases, "case", "Case", ""},
	{record.Meshes, "mesh", "Meshes", ""},
	{record.Runs, "run", "Runs", "simulate first"},
	{record.Bases, "basis", "Bases", "build a basis first"},
	{record.Layouts, "probe layout", "Probe layouts", "place some probes first"},
	{record.Measurements, "measurement", "Measurements", "import or measure some first"},
	{record.DMDs, "DMD result", "DMD results", "run a DMD first"},
	{record.Reconstructions, "reconstruction", "Reconstructions", "assimilate first"},
	{record.Studies, "study", "Studies", "run a study first"},
}

// KindOf returns the kind of that name.
func KindOf(name string) Kind {
	if i := slices.IndexFunc(Kinds, func(k Kind) bool { return k.Name == name }); i >= 0 {
		return Kinds[i]
	}
	return Kind{Name: name, Noun: "item", Title: name}
}

// Items lists the project's items in the order of Kinds. Beside those whose sources
// have changed, it marks as stale a run that the case no longer asks for, a basis
// that lacks some training runs, and all that was made from those.
func (p *Project) Items() []Item {
	items := p.store.Items(absentRuns) // these rest on the mesh alone, which the store has judged
	absent := len(items)
	for _, kind := range Kinds {
		items = append(items, p.store.Items(kind.Name)...)
	}
	planned, stale := plannedRecipes(p), map[string]bool{}
	var training []project.Source
	leftOut := map[string]bool{} // the recipes of absent runs: to simulate one again adds nothing
	for i := range items {
		it := &items[i]
		recipe, simulated := it.Setting(RecipeKey)
		source := slices.IndexFunc(it.Sources, func(s project.Source) bool { return stale[s.ID] })
		switch {
		case it.Stale != "":
		case simulated && planned != nil && !planned[recipe]:
			it.Stale = "the case has changed since it was simulated"
		case source >= 0:
			it.Stale = fmt.Sprintf("its source %s is stale", it.Sources[source].Ref)
		case it.Kind == record.Bases && slices.ContainsFunc(training, func(s project.Source) bool {
			return !slices.Contains(it.Sources, s) && (s.Kind != absentRuns || LacksRunsOf(*it))
		}):
			it.Stale = "training runs have been added since it was built"
		case i < absent && Role(*it) == Training:
			training = append(training, it.AsSource())
			leftOut[recipe] = simulated
		case it.Kind == record.Runs && Role(*it) == Training && !leftOut[recipe]:
			training = append(training, it.AsSource())
		}
		stale[it.ID] = it.Stale != ""
	}
	return items[absent:]
}

// Find returns the item of that name in the first of the kinds that has one.
// A name may also be given as KIND/NAME.
func (p *Project) Find(name string, kinds ...string) (Item, error) {
	items := p.Items()
	var names, nouns []string
	for _, kind := range kinds {
		nouns = append(nouns, KindOf(kind).Noun)
		for _, it := range items {
			if it.Kind != kind {
				continue
			}
			if it.Name == name || it.String() == name {
				return it, nil
			}
			names = append(names, strconv.Quote(it.Name))
		}
	}
	advice := p.advice(kinds[0])
	_, absent := p.store.Find(Ref{Kind: absentRuns, Name: strings.TrimPrefix(name, record.Runs+"/")})
	if absent && slices.Contains(kinds, record.Runs) {
		advice = noSnapshots
	} else if len(names) > 0 {
		advice = "it has " + words.Abridge(names)
	}
	return Item{}, fmt.Errorf("%s has no %s named %q; %s", p.Path(), strings.Join(nouns, " or "), name, advice)
}

// FindOne returns the item of that name, whatever its kind. It refuses a name that several share.
func (p *Project) FindOne(name string) (Item, error) {
	found := slices.DeleteFunc(p.Items(), func(it Item) bool { return it.Name != name && it.String() != name })
	switch len(found) {
	case 0:
		return Item{}, fmt.Errorf("%s has no item named %q", p.Path(), name)
	case 1:
		return found[0], nil
	}
	return Item{}, fmt.Errorf("%s has several items named %q; say which, such as %s or %s",
		p.Path(), name, found[0].Ref, found[1].Ref)
}

// newest returns the latest item of a kind.
func (p *Project) newest(kind string) (Item, error) {
	items := slices.DeleteFunc(p.Items(), func(it Item) bool { return it.Kind != kind })
	if len(items) == 0 {
		return Item{}, fmt.Errorf("%s has no %s; %s", p.Path(), KindOf(kind).Noun, p.advice(kind))
	}
	return slices.MaxFunc(items, func(a, b Item) int { return a.Created.Compare(b.Created) }), nil
}

// Source returns the very item of a kind that another was made from. It fails if there
// was none, or if that one has been deleted or replaced.
func (p *Project) Source(of Item, kind string) (Item, error) {
	for _, s := range of.Sources {
		if s.Kind == absentRuns && kind == record.Runs {
			return Item{}, fmt.Errorf("%s has no run named %q; %s", p.Path(), s.Name, noSnapshots)
		} else if s.Kind != kind {
			continue
		}
		if it, ok := p.store.Find(s.Ref); ok && (it.ID == s.ID || it.Damaged != "") {
			return it, nil
		}
		return Item{}, fmt.Errorf("%s: the %s %q was made from the %s %q, "+
			"which has since been deleted or replaced; make it again",
			p.Path(), KindOf(of.Kind).Noun, of.Name, KindOf(kind).Noun, s.Name)
	}
	return Item{}, fmt.Errorf("%s: the %s %q was not made from a %s",
		p.Path(), KindOf(of.Kind).Noun, of.Name, KindOf(kind).Noun)
}

// meta describes a new item. The settings are keys and values in turn; empty values are left out.
func meta(kind, name string, sources []Item, settings ...string) project.Meta {
	m := project.Meta{Ref: Ref{Kind: kind, Name: name}}
	for _, s := range sources {
		m.Sources = append(m.Sources, s.AsSource())
	}
	for pair := range slices.Chunk(settings, 2) {
		if pair[1] != "" {
			m.Settings = append(m.Settings, project.Setting{Key: pair[0], Value: pair[1]})
		}
	}
	return m
}

// StaleWarnings says which of an action's inputs are stale, or mix versions of the solver.
func StaleWarnings(items ...Item) (warnings []string) {
	for _, it := range items {
		if it.Stale != "" {
			warnings = append(warnings, fmt.Sprintf("The %s %q is stale: %s.", KindOf(it.Kind).Noun, it.Name, it.Stale))
		}
		warnings = append(warnings, MixedBasisWarnings(it)...)
	}
	return warnings
}

// IsImported reports whether an item is a run or a measurement that the project cannot make again.
func IsImported(it Item) bool {
	_, simulated := it.Setting(RecipeKey)
	return it.Kind == record.Runs && !simulated || it.Kind == record.Measurements && len(it.Sources) == 0
}
