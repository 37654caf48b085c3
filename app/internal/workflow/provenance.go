package workflow

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Settings returns what an item was made with.
func Settings(item Item) (facts []Fact) {
	titles := map[string]string{"per_cycle": "Frames a cycle", "modes": "POD modes", "rank": "DMD rank", "time_step": "Time step (D/Ū)",
		"missing": "Missing vectors", "wild": "Wild vectors", "misplace_x": "Misplaced in x (m)",
		"misplace_y": "Misplaced in y (m)", "misplace_degrees": "Turned by (°)", "misplace_stretch": "Stretched by"}
	shares := []string{"noise", "missing", "wild", "drift", "misplace_stretch"}
	for _, s := range item.Settings {
		if s.Key == recipeKey || s.Key == "" {
			continue
		}
		if x, err := strconv.ParseFloat(s.Value, 64); err == nil && slices.Contains(shares, s.Key) {
			s.Value = Percent(x)
		} else if err == nil && (s.Key == "per_cycle" || s.Key == "cycles") { // those that a study copies have every digit
			s.Value = fmt.Sprintf("%.5g", x)
		}
		facts = append(facts, Fact{cmp.Or(titles[s.Key], heading(s.Key)), s.Value})
	}
	return facts
}

// heading turns a key, which must not be empty, into words with a capital.
func heading(key string) string {
	words := []rune(strings.ReplaceAll(key, "_", " "))
	return strings.ToUpper(string(words[0])) + string(words[1:])
}

// Origin returns when an item was made, and from what.
func Origin(item Item) []Fact {
	facts := []Fact{{"Made", item.Created.Local().Format("2 Jan 2006, 15:04")}}
	for _, kind := range Kinds {
		var names []string
		for _, s := range item.Sources {
			if s.Kind == kind.Name {
				names = append(names, s.Name)
			}
		}
		if len(names) > 2 {
			facts = append(facts, Fact{kind.Title, fmt.Sprintf("%d, %s to %s", len(names), names[0], names[len(names)-1])})
		} else if names != nil {
			facts = append(facts, Fact{heading(kind.Noun), strings.Join(names, ", ")})
		}
	}
	return facts
}
