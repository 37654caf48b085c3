package report

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"

	"rodas/app/internal/whole"
)

// opening is how our pages have always begun.
const opening = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'"/>
`

var (
	sourceTag = regexp.MustCompile(`<meta name="rodas-source" content="([0-9a-f]+)"/>`)
	fileLink  = regexp.MustCompile(`<a href="([\w-]+\.(?:csv|svg|png))">(?:CSV|SVG|PNG)</a>`)
)

// SourceDigest is how the page records its source.
func (p Page) SourceDigest() string { return fmt.Sprintf("%.12x", sha256.Sum256([]byte(p.Source))) }

// kind recognises an earlier page of the same source, or one that records none.
func (p Page) kind() whole.Kind {
	return whole.Kind{Noun: "a report of this study", Recognises: func(content io.Reader) bool {
		head := whole.Head(content)
		source := sourceTag.FindSubmatch(head)
		return bytes.HasPrefix(head, []byte(opening)) && (source == nil || string(source[1]) == p.SourceDigest())
	}}
}

// linkedFiles returns the names of the files that belong to the report in a folder, if it has one.
func linkedFiles(folder whole.Output) (names []string) {
	folder.In(Index).Holds(whole.Kind{Recognises: func(content io.Reader) bool {
		html, err := io.ReadAll(io.LimitReader(content, 1<<28))
		if err != nil || !bytes.HasPrefix(html, []byte(opening)) {
			return false
		}
		for _, link := range fileLink.FindAllSubmatch(html, -1) {
			names = append(names, string(link[1]))
		}
		return true
	}})
	return names
}

// Check says why Write would refuse the folder, or returns nil. For a page that is not
// complete yet, toCome matches the names of the files that it may gain; otherwise it is nil.
func Check(folder whole.Output, page Page, toCome *regexp.Regexp) error {
	if err := folder.In(Index).Check(page.kind()); err != nil {
		return err
	}
	var names []string
	for _, f := range newView(page).files {
		names = append(names, f.Name)
	}
	entries, _ := os.ReadDir(folder.Path) // a folder that is missing holds nothing
	for _, entry := range entries {
		if toCome != nil && toCome.MatchString(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	linked := linkedFiles(folder)
	for _, name := range names {
		kind := whole.Kind{
			Noun: "part of a report", Recognises: func(io.Reader) bool { return slices.Contains(linked, name) },
		}
		if err := folder.In(name).Check(kind); err != nil {
			return err
		}
	}
	return nil
}

// removeOlder removes the files of the folder's report, so that none is taken for a part of the next.
func removeOlder(folder whole.Output) error {
	linked := whole.Kind{Recognises: func(io.Reader) bool { return true }}
	for _, name := range linkedFiles(folder) {
		file := folder.In(name)
		if file.Check(linked) != nil {
			continue
		}
		if err := os.Remove(file.Path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
