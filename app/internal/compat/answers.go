package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// answer is what one call gave.
type answer struct {
	Status int
	Said   string // on standard error, if it failed
	Shape  shape  // nil if it printed no JSON
}

// shape holds the types found at each place of a JSON value, such as ".cases[].run". A list's elements share a place.
type shape map[string][]string

// shapeOf returns nil unless the text is one JSON value.
func shapeOf(text []byte) shape {
	var value any
	if json.Unmarshal(text, &value) != nil {
		return nil
	}
	s := shape{}
	s.add("", value)
	return s
}

func (s shape) add(place string, value any) {
	kind := "null"
	switch value := value.(type) {
	case bool:
		kind = "boolean"
	case float64:
		kind = "number"
	case string:
		kind = "string"
	case []any:
		kind = "list"
		for _, element := range value {
			s.add(place+"[]", element)
		}
	case map[string]any:
		kind = "object"
		for key, member := range value {
			s.add(place+"."+key, member)
		}
	}
	if !slices.Contains(s[place], kind) {
		s[place] = append(s[place], kind)
	}
}

// breaks lists the keys that are gone or have another type. A null may become anything, and a list of plain values,
// such as the warnings, may be empty.
func (was shape) breaks(now shape) (breaks []string) {
	var broken []string
	for _, place := range slices.Sorted(maps.Keys(was)) {
		inside := func(outer string) bool {
			return strings.HasPrefix(place, outer+".") || strings.HasPrefix(place, outer+"[")
		}
		if slices.ContainsFunc(broken, inside) {
			continue
		}
		before, after := was[place], now[place]
		known := without(before, []string{"null"})
		switch {
		case after == nil && !strings.HasSuffix(place, "[]"):
			breaks = append(breaks, fmt.Sprintf("the key %s is gone", place))
		case len(known) > 0 && len(without(after, before)) > 0:
			found := strings.Join(after, " or ")
			promised := strings.Join(before, " or ")
			breaks = append(breaks, fmt.Sprintf("%s is %s, not %s", place, found, promised))
		default:
			continue
		}
		broken = append(broken, place)
	}
	return breaks
}

// answerBreaks says how the current answers would fail a script that reads the released ones.
func answerBreaks(released, current map[string]answer) (breaks []string) {
	for _, call := range slices.Sorted(maps.Keys(released)) {
		was, now := released[call], current[call]
		switch {
		case now.Status != was.Status:
			breaks = append(breaks,
				fmt.Sprintf("%s: exits with %d, not %d: %s", call, now.Status, was.Status, now.Said))
		case now.Shape == nil:
			breaks = append(breaks, call+": does not print one JSON value")
		default:
			for _, change := range was.Shape.breaks(now.Shape) {
				breaks = append(breaks, call+": "+change)
			}
		}
	}
	return breaks
}
