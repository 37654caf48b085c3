package whole

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestOnlyTheNamedFileChanges(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a.csv")
	for _, step := range [][2]string{{path + ".part", "the user's"}, {path, "old"}, {path, "new"}} {
		if err := WriteFile(step[0], []byte(step[1])); err != nil {
			t.Fatal(err)
		}
	}
	folder := filepath.Join(dir, "folder")
	if err := os.Mkdir(folder, 0o777); err != nil {
		t.Fatal(err)
	}
	if err := WriteFile(folder, nil); err == nil || !strings.HasPrefix(err.Error(), "write "+folder+": ") {
		t.Errorf("writing over a folder: %v", err)
	}
	written, _ := os.ReadFile(path)
	other, _ := os.ReadFile(path + ".part")
	if entries, _ := os.ReadDir(dir); string(written) != "new" || string(other) != "the user's" || len(entries) != 3 {
		t.Errorf("found %q and %q among %v", written, other, entries)
	}
}

func TestARenameThatRemovesItsTargetLosesNothing(t *testing.T) {
	defer func() { rename = os.Rename }()
	for failures, want := range map[int]string{1: "file", 2: "file.*.part"} {
		path := filepath.Join(t.TempDir(), "file")
		if err := os.WriteFile(path, []byte("old"), 0o666); err != nil {
			t.Fatal(err)
		}
		left := failures
		rename = func(from, to string) error {
			left--
			if left >= 0 {
				return errors.Join(os.RemoveAll(to), fs.ErrNotExist)
			}
			return os.Rename(from, to)
		}
		err := WriteFile(path, []byte("new"))
		found, _ := filepath.Glob(filepath.Join(filepath.Dir(path), want))
		if len(found) != 1 || (err == nil) != (failures == 1) ||
			err != nil && !strings.Contains(err.Error(), found[0]) {
			t.Fatalf("after %d failures there are %q, and the error is %v", failures, found, err)
		}
		if content, _ := os.ReadFile(found[0]); string(content) != "new" {
			t.Errorf("%s holds %q", found[0], content)
		}
	}
}
