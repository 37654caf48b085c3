package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"rodas/app/internal/option"
	"rodas/io/casefile"
)

// optionFlags gives a command a flag for each option. Their defaults are what the variables hold.
func optionFlags(cmd *cobra.Command, options ...option.Option) {
	for _, o := range options {
		name, usage := o.FlagName(), o.Help
		if _, err := option.ParseNumber(o.Unset); err == nil {
			usage += fmt.Sprintf(" (default %s)", o.Unset) // as the other flags state a value
		} else if o.Unset != "" {
			usage += fmt.Sprintf(" (default: %s)", o.Unset)
		}
		switch v := o.Value.(type) {
		case option.Switch:
			cmd.Flags().BoolVar(v.To, name, *v.To, usage)
		case option.Text:
			cmd.Flags().StringVar(v.To, name, *v.To, usage)
		case option.Choice:
			cmd.Flags().Var(&value{strings.Join(v.Words, "|"), *v.To, v.Set}, name, usage)
			completions := cobra.FixedCompletions(v.Words, cobra.ShellCompDirectiveNoFileComp)
			_ = cmd.RegisterFlagCompletionFunc(name, completions) // the flag exists
		case option.Integer:
			cmd.Flags().IntVar(v.To, name, *v.To, usage)
		case option.Tuple:
			cmd.Flags().Var(&value{kind: v.Syntax, set: o.Set}, name, usage)
		case option.Position:
			cmd.Flags().Var(&value{kind: "X,Y", set: o.Set}, name, o.Help)
		case option.Box:
			cmd.Flags().Var(&value{kind: "X0,X1,Y0,Y1", set: o.Set}, name, o.Help)
		case option.Named:
			cmd.Flags().Var(&value{kind: "NAME=X", set: o.Set}, name, usage)
		case option.Count:
			cmd.Flags().Var(&value{kind: "N", set: o.Set}, name, usage)
		default:
			cmd.Flags().Var(&value{kind: "X", set: o.Set}, name, usage)
		}
	}
}

// parameterFlag takes the value of one of a case's parameters, and adds it to some others.
func parameterFlag(cmd *cobra.Command, values *casefile.Values, p casefile.Parameter, usage string) {
	cmd.Flags().Var(&value{kind: "X", set: func(text string) error {
		v := casefile.Value{Name: p.Name}
		if err := (option.Number{To: &v.Value, Limit: option.Positive}).Set(text); err != nil {
			return err
		}
		*values = slices.Insert(*values, 0, v) // the first of a name counts
		return nil
	}}, strings.ReplaceAll(p.Name, "_", "-"), usage)
}
