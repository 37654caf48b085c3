package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

// value is a flag that checks itself, so that a bad one is a wrong call.
type value struct {
	kind, text string
	set        func(string) error
}

func (v *value) String() string { return v.text }
func (v *value) Type() string   { return v.kind }
func (v *value) Set(s string) error {
	v.text = s
	return v.set(s)
}

// choiceFlag takes one of some words. Its default is what dst holds.
func choiceFlag(cmd *cobra.Command, dst *string, name string, choices []string, usage string) {
	cmd.Flags().Var(&value{strings.Join(choices, "|"), *dst, func(s string) error {
		if *dst = s; !slices.Contains(choices, s) {
			return fmt.Errorf("it must be one of %s", strings.Join(choices, ", "))
		}
		return nil
	}}, name, usage)
	completions := cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
	_ = cmd.RegisterFlagCompletionFunc(name, completions) // the flag exists
}

// countFlag takes a whole number, no smaller than least.
func countFlag(cmd *cobra.Command, dst *int, name string, least int, usage string) {
	const most = 1_000_000
	cmd.Flags().Var(&value{kind: "N", set: func(s string) (err error) {
		if *dst, err = strconv.Atoi(s); err != nil || *dst < least || *dst > most {
			return fmt.Errorf("it must be a whole number from %d to %d", least, most)
		}
		return nil
	}}, name, usage)
}

// A limit says what is wrong with a number, or returns nil.
type limit func(float64) error

func within(ok func(float64) bool, rule string) limit {
	return func(x float64) error {
		if !ok(x) {
			return errors.New("it must be " + rule)
		}
		return nil
	}
}

var positive = within(func(x float64) bool { return x > 0 }, "positive")

func parseNumber(s string) (float64, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%q is not a number", s)
	}
	return x, nil
}

// numberFlag takes a number within a limit.
func numberFlag(cmd *cobra.Command, dst *float64, name string, check limit, usage string) {
	cmd.Flags().Var(&value{kind: "X", set: func(s string) (err error) {
		if *dst, err = parseNumber(s); err != nil {
			return err
		}
		return check(*dst)
	}}, name, usage)
}

// optionalFlag takes any number, and leaves dst nil if it is not given.
func optionalFlag(cmd *cobra.Command, dst **float64, name, usage string) {
	cmd.Flags().Var(&value{kind: "X", set: func(s string) error {
		x, err := parseNumber(s)
		*dst = &x
		return err
	}}, name, usage)
}

// requiredFlag takes a text that must be given.
func requiredFlag(cmd *cobra.Command, dst *string, name, usage string) {
	cmd.Flags().StringVar(dst, name, "", usage)
	_ = cmd.MarkFlagRequired(name) // the flag exists
}

// forceFlag lets an output replace what is not our own.
func forceFlag(cmd *cobra.Command, dst *bool) {
	cmd.Flags().BoolVar(dst, "force", false,
		"replace files that are not an earlier output of this kind; never the project itself")
}
