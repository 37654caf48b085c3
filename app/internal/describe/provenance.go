package describe

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"rodas/app/internal/option"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

// Settings returns what an item was made with.
func Settings(item workflow.Item) (facts []Fact) {
	options := optionsOf(item.Kind)
	for _, s := range item.Settings {
		if s.Key == workflow.RecipeKey || s.Key == "" {
			continue
		}
		o, _ := option.Find(options, s.Key)
		facts = append(facts, Fact{cmp.Or(o.Title, o.Label, heading(s.Key)), shown(o, s.Value)})
	}
	return facts
}

// optionsOf returns the options that items of a kind are stored with.
func optionsOf(kind string) []option.Option {
	sampling := new(synthetic.Sampling).Options().Stored
	switch kind {
	case record.Runs:
		return []option.Option{{Key: "time_step", Title: "Time step (D/Ū)"}} // the case's, so no action declares it
	case record.Bases:
		return new(workflow.BasisOptions).Options()
	case record.DMDs:
		return new(workflow.DMDOptions).Options()
	case record.Reconstructions, record.Studies:
		return append(new(workflow.Estimator).Options(), sampling...)
	}
	return sampling
}

// shown formats the stored value of an option.
func shown(o option.Option, stored string) string {
	x, err := strconv.ParseFloat(stored, 64)
	_, isShare := o.Value.(option.Share)
	switch {
	case err == nil && isShare:
		return workflow.Percent(x)
	case err == nil && o.Digits > 0:
		return fmt.Sprintf("%.*g", o.Digits, x)
	}
	return stored
}

// heading turns a key, which must not be empty, into words with a capital.
func heading(key string) string {
	words := []rune(strings.ReplaceAll(key, "_", " "))
	return strings.ToUpper(string(words[0])) + string(words[1:])
}

// Origin returns when an item was made, and from what.
func Origin(item workflow.Item) []Fact {
	facts := []Fact{{"Made", item.Created.Local().Format("2 Jan 2006, 15:04")}}
	for _, kind := range workflow.Kinds {
		var names []string
		for _, s := range item.Sources {
			if s.Kind == kind.Name {
				names = append(names, s.Name)
			}
		}
		if len(names) > 2 {
			facts = append(facts,
				Fact{kind.Title, fmt.Sprintf("%d, %s to %s", len(names), names[0], names[len(names)-1])})
		} else if names != nil {
			facts = append(facts, Fact{heading(kind.Noun), strings.Join(names, ", ")})
		}
	}
	return facts
}
