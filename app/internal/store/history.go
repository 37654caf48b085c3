package store

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"rodas/app/internal/whole"
	"rodas/io/project"
)

// The limits of the history: steps for each project, and days and bytes for all together.
const (
	mostSteps = 20
	keptDays  = 7
	mostBytes = 2 << 30
)

// step is a change that can be undone. Its folder holds it as JSON, and a file for each item that was lost.
type step struct {
	Title   string
	Lost    []project.Ref
	Made    string          // the ID of the item that took their place, if one did
	Renamed *project.Source // under its former name
}

const stepFile = "step.json"

func keptFile(folder string, i int) string { return filepath.Join(folder, fmt.Sprintf("%d.h5", i)) }

func (s step) write(folder string) error {
	content, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return whole.WriteFile(filepath.Join(folder, stepFile), content)
}

// history is a folder of one project's steps, in the user's cache, so that the project itself gives
// a deleted item's space back. It is empty if the user has no cache.
type history string

func historyOf(path, identity string) history {
	cache, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return history(filepath.Join(cache, "rodas", "undo", fmt.Sprintf("%.12x", sha256.Sum256([]byte(path+identity)))))
}

// begin makes the folder of a new step, whose name sorts after the others.
func (h history) begin() (string, error) {
	if h == "" {
		return "", errors.New("there is no cache folder")
	}
	folder := filepath.Join(string(h), fmt.Sprintf("%020d", time.Now().UnixNano()))
	return folder, os.MkdirAll(folder, 0o700)
}

// subfolders returns the paths in a folder, in the order of their names.
func subfolders(folder string) (paths []string) {
	entries, _ := os.ReadDir(folder) // one that cannot be read holds no steps
	for _, e := range entries {
		paths = append(paths, filepath.Join(folder, e.Name()))
	}
	return paths
}

// last returns the newest step that was written whole.
func (h history) last() (s step, folder string, found bool) {
	for _, folder := range slices.Backward(subfolders(string(h))) {
		content, err := os.ReadFile(filepath.Join(folder, stepFile))
		if err == nil && json.Unmarshal(content, &s) == nil {
			return s, folder, true
		}
	}
	return step{}, "", false
}

// prune discards the oldest steps, of any project, until the rest are within the limits.
func (h history) prune() {
	if h == "" {
		return
	}
	var all []string
	for _, one := range subfolders(filepath.Dir(string(h))) {
		all = append(all, subfolders(one)...)
	}
	slices.SortFunc(all, func(a, b string) int { return strings.Compare(filepath.Base(b), filepath.Base(a)) })
	oldest := fmt.Sprintf("%020d", time.Now().AddDate(0, 0, -keptDays).UnixNano())
	bytes, steps := int64(0), map[string]int{}
	for _, folder := range all {
		owner := filepath.Dir(folder)
		bytes += sizeOf(folder)
		steps[owner]++
		if bytes > mostBytes || steps[owner] > mostSteps || filepath.Base(folder) < oldest {
			discard(folder)
		}
	}
}

func sizeOf(folder string) (bytes int64) {
	// what cannot be read counts as nothing
	_ = filepath.Walk(folder, func(_ string, info fs.FileInfo, err error) error {
		if err == nil {
			bytes += info.Size()
		}
		return err
	})
	return bytes
}

// discard removes a folder, and its parent if that is then empty. What stays is pruned later.
func discard(folder string) {
	if folder != "" {
		_ = os.RemoveAll(folder)
		_ = os.Remove(filepath.Dir(folder))
	}
}
