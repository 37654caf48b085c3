package forms

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
)

// named returns an item's kind and name.
func named(it workflow.Item) string {
	return fmt.Sprintf("%s “%s”", workflow.KindOf(it.Kind).Noun, it.Name)
}

// listed names the first few of some items.
func listed(items []workflow.Item) string {
	const most = 5
	var names []string
	for _, it := range items[:min(len(items), most)] {
		names = append(names, named(it))
	}
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(items)-most)
	}
	return strings.Join(names, ", ")
}

// nameAfter suggests a name for what is read from a path, which may still be empty.
func nameAfter(path, otherwise string) string {
	return cmp.Or(strings.Trim(words.Stem(path), "."), otherwise)
}

// freePath joins a folder, a name and an extension, with a number after the name if that path is taken.
func freePath(folder, name, extension string) string {
	name = strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, name)
	path := filepath.Join(folder, name+extension)
	for n := 2; taken(path); n++ {
		path = filepath.Join(folder, fmt.Sprintf("%s-%d%s", name, n, extension))
	}
	return path
}

func taken(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
