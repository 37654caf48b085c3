// Command compat finds what would break a script that was written for the release. See .ci/compat, which builds it
// twice: in this tree, and in the release's. So it may import only what the release has.
//
//	compat record PROGRAM SOURCE   prints this tree's commands and what PROGRAM answers, with the samples under SOURCE
//	compat compare OLD NEW         lists the breaks between two such records, and fails if there are any
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"rodas/app/internal/cli"
)

// surface is what a script can rely on.
type surface struct {
	Commands map[string]command // by path, such as "rodas import"
	Answers  map[string]answer  // by call
}

func main() {
	err := errors.New("usage: compat record PROGRAM SOURCE, or compat compare OLD NEW")
	if len(os.Args) == 4 {
		switch os.Args[1] {
		case "record":
			err = record(os.Args[2], os.Args[3])
		case "compare":
			err = compare(os.Args[2], os.Args[3])
		}
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "compat:", err)
		os.Exit(1)
	}
}

func record(program, source string) error {
	answers, err := makeCalls(program, source)
	if err != nil {
		return err
	}
	out := json.NewEncoder(os.Stdout)
	out.SetIndent("", "\t")
	return out.Encode(surface{describeCommands(cli.Tree()), answers})
}

func compare(releasedPath, currentPath string) error {
	released, err := readSurface(releasedPath)
	if err != nil {
		return err
	}
	current, err := readSurface(currentPath)
	if err != nil {
		return err
	}
	if err := checkCoverage(released); err != nil {
		return err
	}
	breaks := slices.Concat(commandBreaks(released.Commands, current.Commands),
		answerBreaks(released.Answers, current.Answers))
	if len(breaks) > 0 {
		return fmt.Errorf("the command line breaks with the release:\n- %s", strings.Join(breaks, "\n- "))
	}
	fmt.Printf("The release's %d commands and the JSON of %d calls are kept.\n",
		len(released.Commands), len(released.Answers))
	return nil
}

func readSurface(path string) (s surface, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return s, err
	}
	if err := json.Unmarshal(text, &s); err != nil {
		return s, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}
