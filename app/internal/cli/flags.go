package cli

import (
	"github.com/spf13/cobra"

	"rodas/app/internal/option"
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
	optionFlags(cmd, option.Option{Flag: name, Help: usage, Value: option.Choice{To: dst, Words: choices}})
}

// countFlag takes a whole number, no smaller than least.
func countFlag(cmd *cobra.Command, dst *int, name string, least int, usage string) {
	optionFlags(cmd, option.Option{
		Flag: name, Help: usage, Value: option.Count{To: dst, Least: least, Most: option.MostCount},
	})
}

// numberFlag takes a number within a limit.
func numberFlag(cmd *cobra.Command, dst *float64, name string, limit option.Limit, usage string) {
	optionFlags(cmd, option.Option{Flag: name, Help: usage, Value: option.Number{To: dst, Limit: limit}})
}

// timeFlag takes any time, and leaves dst nil if it is not given.
func timeFlag(cmd *cobra.Command, dst **float64, name, usage string) {
	optionFlags(cmd, option.Option{Flag: name, Help: usage, Unit: "s", Value: option.Instant{To: dst}})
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

// outFlag takes the file to write, which must be given.
func outFlag(cmd *cobra.Command, dst *string, usage string, check func(name string) error) {
	cmd.Flags().Var(&value{kind: "FILE", set: func(name string) error {
		*dst = name
		return check(name)
	}}, "out", usage)
	_ = cmd.MarkFlagRequired("out") // the flag exists
}
