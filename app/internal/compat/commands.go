package main

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// command is how one command may be called.
type command struct {
	ArgumentCounts []int    // that it accepts, up to mostArguments
	Arguments      []string // the words that it chooses among, if it does
	Flags          map[string]flag
}

type flag struct {
	Shorthand string
	Default   string   // empty if it is zero, or depends on the data
	Implied   string   // the value when none follows; empty if one must
	Accepts   []string // its choices, and those of sampleValues that it takes
	Required  bool
	Excludes  []string // flags that may not come with it
	Needs     []string // flags that must come with it
}

const (
	mostArguments = 5
	anyText       = "any text" // A flag that takes this takes every choice too.
)

// sampleValues tell a flag's type and range.
var sampleValues = []string{anyText, "true", "-1", "0", "0.5", "1", "2.5", "1000", "1,2", "1,2,3,4"}

// describeCommands lists the commands, hidden ones too, under their names and their aliases.
func describeCommands(root *cobra.Command) map[string]command {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	root.InitDefaultVersionFlag()
	commands := map[string]command{}
	var visit func(path string, cmd *cobra.Command)
	visit = func(path string, cmd *cobra.Command) {
		commands[path] = describeCommand(cmd)
		for _, child := range cmd.Commands() {
			for _, name := range append([]string{child.Name()}, child.Aliases...) {
				visit(path+" "+name, child)
			}
		}
	}
	visit(root.Name(), root)
	return commands
}

func describeCommand(cmd *cobra.Command) command {
	c := command{Arguments: cmd.ValidArgs, Flags: map[string]flag{}}
	argument := "word"
	if len(cmd.ValidArgs) > 0 {
		argument = cmd.ValidArgs[0]
	}
	for count := range mostArguments + 1 {
		if cmd.ValidateArgs(slices.Repeat([]string{argument}, count)) == nil {
			c.ArgumentCounts = append(c.ArgumentCounts, count)
		}
	}
	cmd.InitDefaultHelpFlag()
	add := func(f *pflag.Flag) { c.Flags[f.Name] = describeFlag(f) }
	cmd.InheritedFlags().VisitAll(add)
	cmd.LocalFlags().VisitAll(add)
	return c
}

func describeFlag(f *pflag.Flag) flag {
	var choices []string
	if strings.Contains(f.Value.Type(), "|") {
		choices = strings.Split(f.Value.Type(), "|")
	}
	group := func(annotation string) []string {
		names := strings.Fields(strings.Join(f.Annotations[annotation], " "))
		return slices.DeleteFunc(names, func(name string) bool { return name == f.Name })
	}
	return flag{
		Shorthand: f.Shorthand,
		Default:   defaultOf(f, choices),
		Implied:   f.NoOptDefVal,
		Accepts: slices.DeleteFunc(slices.Concat(choices, sampleValues),
			func(v string) bool { return f.Value.Set(v) != nil }),
		Required: f.Annotations[cobra.BashCompOneRequiredFlag] != nil,
		Excludes: group("cobra_annotation_mutually_exclusive"),
		Needs:    group("cobra_annotation_required_if_others_set"),
	}
}

var statedDefault = regexp.MustCompile(`\(default(:?) ([^ )]+)\)`)

// defaultOf returns the default that a flag holds, or else the value that its help states, as in "(default 300)".
// What follows "default:" is prose, unless it is one of the choices.
func defaultOf(f *pflag.Flag, choices []string) string {
	zeros := []string{"", "0", "false", "[]"}
	value := f.DefValue
	stated := statedDefault.FindStringSubmatch(f.Usage)
	if slices.Contains(zeros, value) && stated != nil && (stated[1] == "" || slices.Contains(choices, stated[2])) {
		value = strings.Trim(stated[2], `"`)
	}
	if slices.Contains(zeros, value) {
		return ""
	}
	return value
}

// commandBreaks says which calls of the released commands would now be refused, or mean something else.
func commandBreaks(released, current map[string]command) (breaks []string) {
	for _, path := range slices.Sorted(maps.Keys(released)) {
		now, kept := current[path]
		if !kept {
			breaks = append(breaks, path+": the command is gone")
			continue
		}
		for _, change := range released[path].breaks(now) {
			breaks = append(breaks, path+": "+change)
		}
	}
	return breaks
}

func (was command) breaks(now command) (breaks []string) {
	for _, count := range without(was.ArgumentCounts, now.ArgumentCounts) {
		breaks = append(breaks, fmt.Sprintf("no longer takes %d arguments", count))
	}
	if lost := without(was.Arguments, now.Arguments); len(lost) > 0 && len(now.Arguments) > 0 {
		breaks = append(breaks, fmt.Sprintf("no longer takes the arguments %q", lost))
	}
	for _, name := range slices.Sorted(maps.Keys(now.Flags)) {
		if now.Flags[name].Required && !was.Flags[name].Required {
			breaks = append(breaks, fmt.Sprintf("--%s is now required", name))
		}
	}
	names := slices.Sorted(maps.Keys(was.Flags))
	for _, name := range names {
		f, kept := now.Flags[name]
		if !kept {
			breaks = append(breaks, fmt.Sprintf("--%s is gone", name))
			continue
		}
		for _, change := range was.Flags[name].breaks(f, names) {
			breaks = append(breaks, fmt.Sprintf("--%s %s", name, change))
		}
	}
	return breaks
}

// breaks takes the names of the command's released flags: excluding a newer one harms no script.
func (was flag) breaks(now flag, released []string) (breaks []string) {
	if was.Shorthand != "" && now.Shorthand != was.Shorthand {
		breaks = append(breaks, "has lost the shorthand -"+was.Shorthand)
	}
	if now.Default != was.Default {
		breaks = append(breaks, fmt.Sprintf("has the default %q, not %q", now.Default, was.Default))
	}
	if now.Implied != was.Implied {
		breaks = append(breaks, "has changed in whether a value follows it")
	}
	lost := without(was.Accepts, now.Accepts)
	if len(lost) > 0 && !slices.Contains(now.Accepts, anyText) {
		breaks = append(breaks, fmt.Sprintf("no longer takes %q", lost))
	}
	for _, other := range without(now.Excludes, was.Excludes) {
		if slices.Contains(released, other) {
			breaks = append(breaks, "now excludes --"+other)
		}
	}
	for _, other := range without(now.Needs, was.Needs) {
		breaks = append(breaks, "now needs --"+other)
	}
	return breaks
}

// without returns the elements of all that are not among some.
func without[T comparable](all, some []T) []T {
	return slices.DeleteFunc(slices.Clone(all), func(x T) bool { return slices.Contains(some, x) })
}
