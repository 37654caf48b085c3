package main

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"rodas/app/internal/cli"
)

// expect wants one break that holds the words, or none if there are no words.
func expect(t *testing.T, breaks []string, words string) {
	t.Helper()
	if words == "" && len(breaks) > 0 || words != "" && (len(breaks) == 0 || !strings.Contains(breaks[0], words)) {
		t.Errorf("the breaks are %q; want %q", breaks, words)
	}
}

// narrowed is a flag's value that refuses one word.
type narrowed struct {
	pflag.Value
	refused string
}

func (n narrowed) Set(word string) error {
	if word == n.refused {
		return pflag.ErrHelp
	}
	return n.Value.Set(word)
}

func TestCommandBreaks(t *testing.T) {
	// retype gives a flag the value of another of the same command.
	retype := func(name, like string) func(*cobra.Command) {
		return func(c *cobra.Command) { c.Flag(name).Value = c.Flag(like).Value }
	}
	refuse := func(name, word string) func(*cobra.Command) {
		return func(c *cobra.Command) { c.Flag(name).Value = narrowed{c.Flag(name).Value, word} }
	}
	for name, test := range map[string]struct {
		command string
		change  func(*cobra.Command)
		want    string
	}{
		"nothing":       {"dmd", func(*cobra.Command) {}, ""},
		"new command":   {"dmd", func(c *cobra.Command) { c.Root().AddCommand(&cobra.Command{Use: "fresh"}) }, ""},
		"new flag":      {"dmd", func(c *cobra.Command) { c.Flags().BoolP("fresh", "f", false, "") }, ""},
		"new shorthand": {"dmd", func(c *cobra.Command) { c.Flag("rank").Shorthand = "r" }, ""},
		"alias":         {"dmd", func(c *cobra.Command) { c.Use, c.Aliases = "modes", []string{"dmd"} }, ""},
		"free text":     {"dmd", retype("method", "name"), ""},
		"reworded": {"simulate", func(c *cobra.Command) {
			c.Flag("workers").Usage = "cores (default: every one)"
		}, ""},
		"new exclusion": {"dmd", func(c *cobra.Command) {
			c.Flags().Bool("fresh", false, "")
			c.MarkFlagsMutuallyExclusive("fresh", "rank")
		}, ""},

		"command": {
			"dmd", func(c *cobra.Command) { c.Root().RemoveCommand(c) }, "rodas dmd: the command is gone",
		},
		"flag": {"dmd", func(c *cobra.Command) { c.Flag("rank").Name = "order" }, "--rank is gone"},
		"shorthand": {"dmd", func(c *cobra.Command) {
			c.Flags().Bool("help", false, "")
		}, "lost the shorthand -h"},
		"choice": {"dmd", refuse("method", "tls"), `--method no longer takes ["tls"]`},
		"range":  {"dmd", refuse("delays", "1000"), `--delays no longer takes ["1000"]`},
		"type":   {"dmd", retype("name", "rank"), "--name no longer takes"},
		"default": {"dmd", func(c *cobra.Command) {
			c.Flag("method").DefValue = "tls"
		}, `the default "tls", not "exact"`},
		"stated default": {"basis", func(c *cobra.Command) {
			c.Flag("modes").Usage = "(default 7)"
		}, `the default "7"`},
		"switch": {"dmd", func(c *cobra.Command) {
			c.Flag("json").NoOptDefVal = ""
		}, "whether a value follows"},
		"required": {"dmd", func(c *cobra.Command) { _ = c.MarkFlagRequired("rank") }, "--rank is now required"},
		"exclusion": {"dmd", func(c *cobra.Command) {
			c.MarkFlagsMutuallyExclusive("rank", "name")
		}, "now excludes"},
		"together": {"dmd", func(c *cobra.Command) { c.MarkFlagsRequiredTogether("rank", "name") }, "now needs"},
		"argument count": {
			"dmd", func(c *cobra.Command) { c.Args = cobra.ExactArgs(3) }, "no longer takes 2 arguments",
		},
		"argument": {
			"validate", func(c *cobra.Command) { c.ValidArgs = c.ValidArgs[1:] }, "no longer takes the arguments",
		},
		"new and required": {"dmd", func(c *cobra.Command) {
			c.Flags().Bool("fresh", false, "")
			_ = c.MarkFlagRequired("fresh")
		}, "--fresh is now required"},
	} {
		t.Run(name, func(t *testing.T) {
			root := cli.Tree()
			cmd, _, err := root.Find([]string{test.command})
			if err != nil {
				t.Fatal(err)
			}
			test.change(cmd)
			expect(t, commandBreaks(describeCommands(cli.Tree()), describeCommands(root)), test.want)
		})
	}
}

func TestAnswerBreaks(t *testing.T) {
	for _, test := range []struct{ was, now, want string }{
		{`{"a":1}`, `{"a":2.5,"b":"new"}`, ""},
		{`{"a":null}`, `{"a":["x"]}`, ""},
		{`{"a":["x"]}`, `{"a":[]}`, ""},
		{`{"a":[]}`, `{"a":[{"b":1}]}`, ""},
		{`{"a":[{"b":1},{"b":null}]}`, `{"a":[{"b":null,"c":1}]}`, ""},

		{`{"a":1,"b":1}`, `{"a":1}`, "the key .b is gone"},
		{`{"a":null}`, `{}`, "the key .a is gone"},
		{`{"a":{"b":1}}`, `{"a":{"c":1}}`, "the key .a.b is gone"},
		{`{"a":[{"b":1}]}`, `{"a":[{"c":1}]}`, "the key .a[].b is gone"},
		{`{"a":[{"b":1}]}`, `{"a":[]}`, "the key .a[].b is gone"},
		{`{"a":1}`, `{"a":"1"}`, ".a is string, not number"},
		{`{"a":1}`, `{"a":null}`, ".a is null, not number"},
		{`{"a":{"b":1}}`, `{"a":[1]}`, ".a is list, not object"},
		{`{"a":[[1,2]]}`, `{"a":[[1,true]]}`, ".a[][] is number or boolean, not number"},
		{`{"a":1}`, `Done. {"a":1}`, "does not print one JSON value"},
	} {
		was := map[string]answer{"call": {Shape: shapeOf([]byte(test.was))}}
		now := map[string]answer{"call": {Shape: shapeOf([]byte(test.now))}}
		expect(t, answerBreaks(was, now), test.want)
	}
	empty := shapeOf([]byte("{}"))
	failed := map[string]answer{"call": {Status: 1, Said: "why", Shape: empty}}
	expect(t, answerBreaks(map[string]answer{"call": {Shape: empty}}, failed), "exits with 1, not 0: why")
}

func TestCoverage(t *testing.T) {
	commands := map[string]command{"rodas info": {Flags: map[string]flag{"json": {}}}, "rodas sample": {}}
	good, bad := answer{Shape: shape{}}, answer{Status: 1, Shape: shape{}}
	for _, test := range []struct {
		answers map[string]answer
		want    string
	}{
		{map[string]answer{"rodas info --json": good, "rodas info --json # fails": bad}, ""},
		{map[string]answer{"rodas info --json # fails": bad}, `no call of "rodas info"`},
		{map[string]answer{"rodas info --json": bad}, "does not do as calls.txtar expects"},
		{map[string]answer{"rodas info --json": {}}, "does not do as calls.txtar expects"},
	} {
		var faults []string
		if err := checkCoverage(surface{commands, test.answers}); err != nil {
			faults = append(faults, err.Error())
		}
		expect(t, faults, test.want)
	}
}
