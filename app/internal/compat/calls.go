package main

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/txtar"
)

//go:embed calls.txtar
var script []byte

// failing ends a call that is meant to fail.
const failing = "# fails"

// makeCalls runs the script in a new folder, and returns the answers of its calls with --json. Both paths are absolute.
func makeCalls(program, source string) (map[string]answer, error) {
	folder, err := os.MkdirTemp("", "rodas-compat-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	archive := txtar.Parse(script)
	for _, file := range archive.Files {
		if err := os.WriteFile(filepath.Join(folder, file.Name), file.Data, 0o700); err != nil {
			return nil, err
		}
	}
	if err := os.Symlink(program, filepath.Join(folder, "rodas")); err != nil {
		return nil, err
	}
	answers := map[string]answer{}
	for line := range strings.SplitSeq(string(archive.Comment), "\n") {
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		if _, again := answers[line]; again {
			return nil, fmt.Errorf("calls.txtar has this line twice: %s", line)
		}
		a, err := makeCall(line, folder, source)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", line, err)
		}
		if strings.Contains(line, " --json") {
			answers[line] = a
		} else if a.Status != 0 {
			return nil, fmt.Errorf("%s: %s", line, a.Said)
		}
	}
	return answers, nil
}

func makeCall(line, folder, source string) (answer, error) {
	var stderr bytes.Buffer
	cmd := exec.Command("sh", "-c", line)
	cmd.Dir, cmd.Stderr = folder, &stderr
	cmd.Env = append(cmd.Environ(), "PATH="+folder+":"+os.Getenv("PATH"), "SOURCE="+source)
	stdout, err := cmd.Output()
	a := answer{Shape: shapeOf(stdout)}
	if exit, failed := errors.AsType[*exec.ExitError](err); failed {
		said, _, _ := strings.Cut(stderr.String(), "\nUsage:")
		a.Status, a.Said = exit.ExitCode(), strings.TrimSpace(said)
		return a, nil
	}
	return a, err
}

// checkCoverage refuses a record of the release that would let a break pass unseen: one in which a call went wrong,
// or a command with --json was never called.
func checkCoverage(released surface) error {
	var faults []error
	var succeeded []string
	for _, call := range slices.Sorted(maps.Keys(released.Answers)) {
		a := released.Answers[call]
		if a.Shape == nil || (a.Status != 0) != strings.HasSuffix(call, failing) {
			fault := fmt.Errorf("the release does not do as calls.txtar expects in %q: status %d: %s",
				call, a.Status, a.Said)
			faults = append(faults, fault)
		} else if a.Status == 0 {
			succeeded = append(succeeded, call)
		}
	}
	for _, path := range slices.Sorted(maps.Keys(released.Commands)) {
		_, takesJSON := released.Commands[path].Flags["json"]
		called := slices.ContainsFunc(succeeded, func(call string) bool { return strings.HasPrefix(call, path+" ") })
		if takesJSON && !called {
			faults = append(faults, fmt.Errorf("calls.txtar has no call of %q with --json that succeeds", path))
		}
	}
	return errors.Join(faults...)
}
