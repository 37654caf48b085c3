package piv

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// ErrColumns, wrapped, says that [Settings.Columns] would make the file readable.
var ErrColumns = errors.New("the columns must be named")

// role is what a user may say that a column is.
type role struct {
	key      string
	quantity quantity
}

var roles = []role{
	{"t", colT}, {"x", colX}, {"y", colY}, {"u", colU}, {"v", colV}, {"z", colZ}, {"w", colW},
	{"frame", colFrame}, {"probe", colProbe}, {"valid", colIsValid}, {"bad", colIsNaN},
}

// noColumn, as a choice, says that no column holds a quantity, whatever its name.
const noColumn = "none"

// choices holds, for each quantity, the name or the number of the column that the user has chosen, if any.
type choices [quantities]string

var choiceKey = regexp.MustCompile(`(?i)(?:^|,)\s*(t|[xyzuvw]|frame|probe|valid|bad)\s*=`)

// parseChoices reads "u=NAME,v=NAME". A name may itself hold commas.
func parseChoices(text string) (ch choices, err error) {
	keys := choiceKey.FindAllStringSubmatchIndex(text, -1)
	if text != "" && (keys == nil || keys[0][0] > 0) {
		return ch, fmt.Errorf("columns are named as u=NAME,v=NAME, with t, x, y, z, u, v, w, frame, probe, "+
			"valid or bad; not as %.40q", text)
	}
	for i, key := range keys {
		end := len(text)
		if i+1 < len(keys) {
			end = keys[i+1][0]
		}
		word := strings.ToLower(text[key[2]:key[3]])
		name := strings.TrimSpace(text[key[1]:end])
		q := roles[slices.IndexFunc(roles, func(r role) bool { return r.key == word })].quantity
		if name == "" || ch[q] != "" || name != noColumn && slices.Contains(ch[:], name) {
			return ch, fmt.Errorf("%s must be given one column, and no column may serve twice: %.60q", word, text)
		}
		ch[q] = name
	}
	return ch, nil
}

// choices returns those of settings that have been checked.
func (s Settings) choices() choices {
	ch, _ := parseChoices(s.Columns)
	return ch
}

func (ch *choices) any() bool { return *ch != choices{} }

// byNumber reports whether some column is chosen by its place.
func (ch *choices) byNumber() bool {
	return slices.ContainsFunc(ch[:], func(name string) bool {
		_, err := strconv.Atoi(name)
		return err == nil
	})
}

// placeOf returns the place of the label that a name stands for, or −1.
// The name may leave the unit out, or count from one.
func placeOf(name string, labels []string) int {
	withoutUnit := func(label string) bool {
		bare, _ := splitUnit(label)
		return strings.EqualFold(bare, name)
	}
	for _, matches := range []func(string) bool{
		func(label string) bool { return label == name },
		func(label string) bool { return strings.EqualFold(label, name) },
		withoutUnit,
	} {
		if i := slices.IndexFunc(labels, matches); i >= 0 {
			return i
		}
	}
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(labels) {
		return n - 1
	}
	return -1
}

// apply puts the chosen columns in place of those that were found, and fails if the labels lack one.
func (ch *choices) apply(found *candidates, labels []string) error {
	for q, name := range ch {
		if name == "" {
			continue
		}
		found[q] = nil
		if name == noColumn {
			continue
		}
		i := placeOf(name, labels)
		if i < 0 {
			return fmt.Errorf("there is no %.40q among %s, so %w", name, someQuoted(labels), ErrColumns)
		}
		for other := range found {
			found[other] = slices.DeleteFunc(found[other], func(c column) bool { return c.index == i })
		}
		c := column{quantity: quantity(q), index: i, label: labels[i], chosen: true}
		c.name, c.unit = splitUnit(labels[i])
		found[q] = []column{c}
	}
	return nil
}

// someQuoted lists the first names of many.
func someQuoted(names []string) string {
	const few = 12
	var quoted []string
	for _, name := range names[:min(len(names), few)] {
		quoted = append(quoted, fmt.Sprintf("%.40q", name))
	}
	if len(names) > few {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-few)
	}
	return strings.Join(quoted, ", ")
}
